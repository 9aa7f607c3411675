/*
 * How far apart the edges of pins can be at the ports, over all runs.
 *
 * An edge here goes from one given level to another, so a pin with three levels has six kinds. The
 * checks of ramps ask many small questions about them, such as "how soon after V1 goes from low to
 * high can V2 go from high to mid?". Each question is one search with an OBSERVE_EDGES observer,
 * and both the graphs and the answers are kept.
 */
#ifndef CCDTC_PROVE_EDGE_TIMES_H
#define CCDTC_PROVE_EDGE_TIMES_H

#include "prove/context.h"

typedef struct PinEdge {
    size_t pin, from, to;
} PinEdge;

/* Stands for the reset, as the first edge of a pair. */
#define RESET_EDGE ((PinEdge){.pin = MAX_PINS})

/* From each `first` edge to every `second` edge in the same tick or later. */
typedef struct EdgePair {
    PinEdge first, second;

    /*
     * Unless `held_levels` is 0, this pin must stay at those levels, one bit for each, from the
     * first edge to the second. Only the second edge itself may take it away.
     */
    size_t held_pin, held_levels;
} EdgePair;

/* The runs to search, and the frame that must send one edge of the pair. */
typedef struct EdgeScope {
    size_t frame;
    bool at_defaults;
    bool sends_second; /* the frame sends the second edge, and not the first */
} EdgeScope;

typedef struct EdgeTimes {
    const ProofContext *proof; /* only what all rules share is used */
    Arena *arena;
    Map graphs, subgraphs, answers;
} EdgeTimes;

EdgeTimes edge_times_new(Arena *arena, const ProofContext *proof);

/* The least or the greatest number of ticks within the window. */
const SearchResult *edge_distance(EdgeTimes *times, EdgePair pair, EdgeScope scope, bool greatest,
                                  Interval window);

/* The greatest number of ticks, which is UNBOUNDED if the second edge may never come. */
const SearchResult *edge_longest_wait(EdgeTimes *times, EdgePair pair, EdgeScope scope);

/* One place at which the edge occurs. */
const SearchResult *edge_occurrence(EdgeTimes *times, PinEdge edge, EdgeScope scope);

/* The whole time that a driver's ramp takes, at a frame's voltages. It is 0 if none is given. */
Value ramp_seconds(Arena *arena, const Design *design, const Frame *frame, PinEdge edge);

#endif
