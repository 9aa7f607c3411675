/*
 * What the sequencer's ports would have to show to break one measure of a rating.
 *
 * The guard does not know the mode, so the answer covers every frame in which the rating applies,
 * each with its own ties, voltages and bounds. Every port is free, even one that the sequencer
 * ties to another. An internal pin follows its tie, and if it has none, may be at any level.
 */
#ifndef CCDTC_GUARD_BREACHES_H
#define CCDTC_GUARD_BREACHES_H

#include "tree/design.h"

typedef struct Breaches {
    const Condition *forbidden; /* must never hold; FALSE if there is nothing to forbid */
    const Condition *limited;   /* may hold only for `seconds` at a stretch; likewise */
    Rat seconds, most_seconds;  /* in the strictest frame, and in the most lenient */
    const char *uncovered;      /* a sentence on why those two do not cover the measure, or NULL */
} Breaches;

Breaches breaches_of(Arena *arena, const Design *design, size_t rule, size_t measure);

#endif
