/*
 * The drivers' delays as one measure sees them, and the orders in which they can put edges.
 *
 * Pins with the same delay share a lane. The tolerances span a box of settings, which is cut into
 * regions, in each of which all edges arrive in one order. The cuts are made on demand: where a
 * comparison could go several ways, the present region shrinks to one of them and the others are
 * left for later. So a measure is judged once for each order that really differs.
 */
#ifndef CCDTC_PROVE_DELAYS_H
#define CCDTC_PROVE_DELAYS_H

#include "solve/poly.h"
#include "tree/rule_pins.h"

/* An edge's arrival at the sensor, seen from a tick: its lane, and how many ticks ago it left. */
typedef struct Moment {
    uint16_t lane; /* from 1; 0 is no moment at all */
    uint16_t age;
} Moment;

typedef struct Delays {
    Arena *arena;
    Algebra *algebra;
    DelayGroups lanes;
    uint16_t *lags; /* for each lane: the age from which no later edge can overtake or meet one */
    uint16_t longest_lag;
    VEC(const ErrorSymbol *) symbols;
    const struct Fact *facts; /* what cuts the present region out of the box */
    VEC(const struct Fact *) later;
    size_t regions;
    Map orders;
} Delays;

/* Starts in the first region. NULL if all the pins share one lane, so that delays change nothing.
 */
Delays *delays_new(Arena *arena, Algebra *algebra, const Rule *rule, const Measure *measure);

/* False when every region has had its turn. */
bool delays_next_region(Delays *delays);

/* Negative, 0 or positive as `a` arrives before, with or after `b`. */
int delays_order(Delays *delays, Moment a, Moment b);

/* The time from `a` to `b`, both seen from the same tick, in seconds. */
Value delays_between(const Delays *delays, Moment a, Moment b);

/* The whole ticks in a time, rounded down. */
int64_t delays_floor(Delays *delays, Value time);

/* The least upper, or the greatest lower, bound of a time in the region. */
Rat delays_extreme(const Delays *delays, Value time, bool highest);

/* False if the time only comes as near to that bound as one likes. */
bool delays_reach_extreme(const Delays *delays, Value time, bool highest);

/*
 * A delay for each pin of the design, or NULL for one that has none or does not matter. The first
 * gives those with which the time has that extreme, which may lie on the region's very edge. The
 * second gives some inside the region: the nominal ones if they are, else those nearest `edge`.
 */
const Rat *delays_at_extreme(Arena *arena, const Delays *delays, Value time, bool highest);
const Rat *delays_inside(Arena *arena, const Delays *delays, const Rat *edge);

#endif
