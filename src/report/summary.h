/* A design and its outcomes as a reader wants them: in words, and once for frames that agree. */
#ifndef CCDTC_REPORT_SUMMARY_H
#define CCDTC_REPORT_SUMMARY_H

#include "tree/outcome.h"

typedef VEC(const Frame *) FrameList;

/* Every frame, in the order of reports: the modes, `idle`, then `startup`. */
FrameList reported_frames(Arena *arena, const Design *design);

/* "nominal, idle", or "all modes" for several that are all there is; "" in a design with none. */
const char *frame_list_text(Arena *arena, const Design *design, FrameList frames);

/* A frame's length at the default params, each `until` running once. False if it refuses them. */
bool frame_default_ticks(Arena *arena, const Design *design, const Frame *frame, int64_t *ticks);

/* What one rule came to in some frames. */
typedef struct Finding {
    FrameList frames;
    Outcome outcome;   /* `all` covers every one of the frames, and `margin` is the least */
    const char *bound; /* in words, with the exception; "" where nothing is asked */
} Finding;
typedef VEC(Finding) Findings;

/*
 * Frames share a finding if they have the same status, bound and margin or, for a `measure`, the
 * same values. `idle` and `startup` also join one whose range covers theirs. Frames in which the
 * rule measures nothing are left out; if that is all of them, one finding with no frames says so.
 */
Findings rule_findings(Arena *arena, const Outcomes *outcomes, size_t rule);

/* "250 ns", "10 us to 20 us", "1 us or more"; "" where neither end is known. */
const char *extent_text(Arena *arena, Extent extent, Dimension dimension);

/* What was measured: the extent, or for an `always` whether it holds. */
const char *measured_text(Arena *arena, const Rule *rule, const Outcome *outcome);

/* The gravest of a rule's statuses in all frames. */
Status rule_status(const Outcomes *outcomes, size_t rule);

/* A rounding, and the frames that make it. */
typedef struct SharedRounding {
    Rounding rounding;
    FrameList frames;
} SharedRounding;
typedef VEC(SharedRounding *) SharedRoundings;

/* In the order of the source text. */
SharedRoundings design_roundings(Arena *arena, const Design *design);

#endif
