/*
 * Lists the situations (situation.h) that the ramps of a measure's pins can bring about.
 *
 * Every situation is found from one edge that is under way, called its anchor. Each other pin is
 * then placed in time by its distance from that edge at the ports (edge_times.h).
 *
 * - If the other pin is on a ramp too, the two edges are some whole number of ticks apart. The few
 *   distances at which the ramps overlap are listed, and each fixes one coordinate from the other.
 * - If the other pin holds its level, the instant lies after the ramp that brought the level and
 *   before the ramp that ends it. The farthest of each that occurs is used.
 *
 * The pins are compared two at a time, and the two ends of a hold are found apart. Both can only
 * add situations, so the list is safe.
 */
#ifndef CCDTC_PROVE_OVERLAPS_H
#define CCDTC_PROVE_OVERLAPS_H

#include "prove/situation.h"

typedef struct Overlap {
    Situation situation;
    size_t state;                /* its number in the model */
    size_t anchor;               /* the position of the anchor's pin in the model */
    const SearchResult *example; /* a run with the anchor, and if possible another of the edges */
} Overlap;

typedef VEC(Overlap) Overlaps;

/* Those whose anchor is in the scope. `frame` gives the voltages that tell a rise from a fall. */
Overlaps overlaps_of(Arena *arena, SensorModel *model, size_t frame, EdgeScope scope);

/* Sets `is_settled` in each of the model's states. */
void find_settled_states(SensorModel *model);

#endif
