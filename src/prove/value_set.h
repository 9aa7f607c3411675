/*
 * Lists the weights of all walks in a distance table, up to a cap.
 *
 * The least and the greatest weight settle most rules. A bound with a gap, such as "0, or at least
 * 3100", and the nearest edge of a skew may depend on which values lie between the two.
 */
#ifndef CCDTC_PROVE_VALUE_SET_H
#define CCDTC_PROVE_VALUE_SET_H

#include "prove/distances.h"

/* Some weights of walks from a vertex, and how to rebuild those walks. */
typedef struct ValueSetEntry {
    size_t vertex;
    Progression values;
    WalkEdge self_loop; /* the self-loop that makes the steps, if it is at this vertex */
    WalkEdge taken;     /* the edge that follows, if any */
    const struct ValueSetEntry *rest; /* from the far end of that edge */
} ValueSetEntry;

typedef struct ValueSet {
    int64_t cap;
    bool is_complete; /* false if there were too many to list; those listed are real */
    VEC(const ValueSetEntry *) entries;
} ValueSet;

const ValueSet *value_set_of(DistanceTable *table, int64_t cap);

/* The walk whose weight is `value`, which is one of the entry's values. */
GraphWalk value_set_walk(const DistanceTable *table, const ValueSetEntry *entry, int64_t value);

#endif
