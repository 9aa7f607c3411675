/*
 * The drivers' delays as one measure sees them, and the orders in which they can put edges.
 *
 * Pins with the same delay form a group. Each tolerance of a delay is an error symbol, and all
 * settings of those symbols form a box. The box is cut into regions, within each of which all edges
 * arrive in the same order, and the measure is checked once for each region.
 *
 * The cuts are made on demand. Suppose that V1 and H2 change in the same tick, with delays of 20 +-
 * 10 ns and 25 ns. V1's edge may arrive before, with or after H2's. The first time that the order
 * is asked for, the current region shrinks to the settings for which V1 is first, and the two other
 * parts are kept for later. Earlier answers stay true in the smaller region, so the work done so
 * far stays valid, and only the orders that a measure really meets cost anything.
 */
#ifndef CCDTC_PROVE_DELAYS_H
#define CCDTC_PROVE_DELAYS_H

#include "solve/poly.h"
#include "tree/rule_pins.h"

/* When an edge reaches the sensor, seen from some tick: it left `age` ticks ago through `group`. */
typedef struct ArrivalTime {
    uint16_t group; /* from 1; 0 means that there is no such edge */
    uint16_t age;
} ArrivalTime;

typedef struct DelayRegions {
    Arena *arena;
    Algebra *algebra;
    DelayGroups groups;
    uint16_t *lags; /* for each group: the age at which no later edge can overtake or meet one */
    uint16_t longest_lag;
    VEC(const ErrorSymbol *) symbols;
    const struct SignConstraint *constraints; /* these cut the current region out of the box */
    VEC(const struct SignConstraint *) pending;
    size_t regions;
    Map orders;
} DelayRegions;

/*
 * Starts in the first region. Returns NULL if all the pins are in one group, because the delays
 * then change nothing.
 */
DelayRegions *delays_new(Arena *arena, Algebra *algebra, const Rule *rule, const Measure *measure);

/* Moves on to the next region. Returns false if none is left. */
bool delays_next_region(DelayRegions *delays);

/* Negative, 0 or positive as `a` arrives before, with or after `b`. May shrink the region. */
int delays_order(DelayRegions *delays, ArrivalTime a, ArrivalTime b);

/* The time from `a` to `b`, both seen from the same tick, in seconds. */
Value delays_between(const DelayRegions *delays, ArrivalTime a, ArrivalTime b);

/* The whole ticks in a time, rounded down. May shrink the region. */
int64_t delays_floor(DelayRegions *delays, Value time);

/* The least upper, or the greatest lower, bound of a time in the region. */
Rat delays_extreme(const DelayRegions *delays, Value time, bool highest);

/*
 * False if the time comes arbitrarily close to that bound within the region, but never equals it.
 */
bool delays_reach_extreme(const DelayRegions *delays, Value time, bool highest);

/*
 * These give a delay for each pin of the design, with NULL for a pin that has none or does not
 * matter. The first gives the delays at which the time has its extreme, which may lie on the
 * boundary of the region. The second gives delays inside the region: very near to `boundary` if
 * that is given, and otherwise the nominal ones if the region contains them.
 */
const Rat *delays_at_extreme(Arena *arena, const DelayRegions *delays, Value time, bool highest);
const Rat *delays_inside(Arena *arena, const DelayRegions *delays, const Rat *boundary);

#endif
