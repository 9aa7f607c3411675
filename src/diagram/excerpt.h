/* The part of a mode that a diagram shows: the frame, a line, a pixel or a wave, as it really runs.
 */
#ifndef CCDTC_DIAGRAM_EXCERPT_H
#define CCDTC_DIAGRAM_EXCERPT_H

#include "base/diag.h"
#include "trace/player.h"

typedef struct Excerpt {
    const Design *design;
    const Frame *frame;
    const int64_t *params; /* the defaults, unless it does not run with them */
    Scenario scenario;     /* from reset, and on past the end of the passage */
    const Node *node;
    int64_t rounds;       /* of `node` in a row */
    int64_t start, ticks; /* in the scenario, and of all the rounds */
    int64_t frame_start;  /* in the scenario */
    const char *name;     /* "wave line", "one line"; NULL for the whole frame */
} Excerpt;

typedef enum Scale { SCALE_FRAME, SCALE_LINE, SCALE_PIXEL } Scale;

/*
 * A pixel is a round of the innermost of the loops that do most of the frame's work, and a line a
 * round of the loop around it. Where there is no such loop, the next larger scale stands in.
 * False, with an error, if no params were found with which the frame runs.
 */
bool excerpt_at_scale(Diagnostics *diags, const Design *design, const Frame *frame, Scale scale,
                      Excerpt *excerpt);

/* The wave's first run in the first mode that has one, or else in `idle` or `startup`. */
bool excerpt_of_wave(Diagnostics *diags, const Design *design, const char *name, Excerpt *excerpt);

/* "camera, mode full: wave line" */
const char *excerpt_title(Arena *arena, const Excerpt *excerpt);

/* "rows = 4, gain = 2": the params that are not at their defaults; "" if there are none. */
const char *changed_params_text(Arena *arena, const Design *design, const int64_t *params);

/* "wave line", "one line", or else "mode full". */
const char *excerpt_noun(Arena *arena, const Excerpt *excerpt);

#endif
