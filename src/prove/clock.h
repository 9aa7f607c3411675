/*
 * The clock as the prover sees it: how long a number of ticks can take (tree/clock_error.h).
 *
 * All ticks of a run have one length, so the tolerance is one error symbol. The duty-cycle error
 * moves every odd tick by one amount. It cancels between edges that are an even number of ticks
 * apart, and adds to any other time with either sign, since a frame may start in any tick.
 *
 * The duty-cycle error is less than a tick. So the shortest and the longest time both grow with the
 * number of ticks, and the extreme numbers of ticks give the extreme times.
 */
#ifndef CCDTC_PROVE_CLOCK_H
#define CCDTC_PROVE_CLOCK_H

#include "tree/outcome.h"

/* Both are times, and each has at most one error symbol. The nominal `duty` is 0. */
typedef struct TickClock {
    Value tick, duty;
} TickClock;

const TickClock *clock_new(Arena *arena, Rat tick, ClockError error);

/* The clock over which a rule is proved. */
const TickClock *rule_clock(Arena *arena, const Design *design, const Rule *rule);

bool clock_is_exact(const TickClock *clock);

/* The time between two edges that are a whole number of ticks apart, which may be negative. */
Value clock_time(Arena *arena, const TickClock *clock, Rat ticks);

/* The most ticks whose longest time, or else whose shortest time, is at most `seconds`. */
Rat clock_most_ticks(Arena *arena, const TickClock *clock, Rat seconds, bool at_longest);

/* The fewest ticks whose longest time, or else whose shortest time, is at least `seconds`. */
Rat clock_fewest_ticks(Arena *arena, const TickClock *clock, Rat seconds, bool at_longest);

/* A whole number of ticks, brought to within MAX_TICKS of 0. */
int64_t ticks_clamped(Rat ticks);

/* The clock at which a time is highest, or else lowest. The setting has no delays. */
TimingSetting clock_at_extreme(Arena *arena, const TickClock *clock, Value time, bool highest);

#endif
