/* What the judges of the three families of rules share: the prover's state, and a rule's tally. */
#ifndef CCDTC_PROVE_VERDICT_H
#define CCDTC_PROVE_VERDICT_H

#include "base/diag.h"
#include "prove/panorama.h"

/* The least or the greatest so far. */
typedef struct Record {
    Rat value;
    bool is_unbounded;
} Record;

typedef struct Records {
    Record min, max;
} Records;

/* One rule in one frame, while its measures are being judged. */
typedef struct Verdict {
    bool is_used, is_broken, is_doubtful, is_unchecked;
    Records all, at_defaults;
    Record margin;
    const Witness *witness;
} Verdict;

/* One measure of one rule, being judged in all frames. */
typedef struct Trial {
    Arena *arena;   /* for results */
    Arena *scratch; /* cleared after this measure */
    Arena *work;    /* cleared after this region of the delays */
    const Design *design;
    Diagnostics *diags;
    struct Docket *docket;
    Algebra *algebra;
    Lengths *lengths;
    const Guard *const *requirements; /* for each frame */
    const Panorama *panorama;         /* of all pins; NULL if that is too large */
    size_t rule_index, measure_index;
    const Rule *rule;
    const Measure *measure;
    Delays *delays;    /* NULL where they change nothing */
    Verdict *verdicts; /* for each frame */
} Trial;

const RuleBounds *trial_terms(const Trial *trial, size_t frame);
const Graph *trial_graph(const Trial *trial, WatchKind kind, const Grade *const *grades);

/* One that covers the pins of the measure and of the `while`. */
const Panorama *trial_panorama(const Trial *trial);

/* What the delays add to the ticks of a group's measurements, in seconds. */
typedef struct Offset {
    Value time;
    Rat low, high; /* in the present region */
} Offset;

Offset trial_offset(const Trial *trial, const Surveys *surveys);

/* A NULL value is without bound. */
void record_least(Record *record, Rat value);
void record_greatest(Record *record, Rat value);

/* The witness may be NULL; the first real one is kept. */
void trial_break(const Trial *trial, size_t frame, Witness *witness);

#endif
