/* The voltage at which a rising pin passes a falling one, taking both edges as straight ramps. */
#ifndef CCDTC_PROVE_CROSSOVER_H
#define CCDTC_PROVE_CROSSOVER_H

#include "tree/design.h"

/*
 * The highest or the lowest over the tolerances of the levels and of the edges' times. `values` are
 * the measure's, from its RuleBounds. `skew` is the time from the middle of the rise to the middle
 * of the fall; NULL is as far apart as can be, in the direction asked for.
 */
Rat crossover_extreme(Arena *arena, const Value *values, Rat skew, bool highest);

/* A skew, in ticks, at which the two ramps are sure to miss each other. */
int64_t crossover_reach(Arena *arena, const Value *values, Rat tick);

#endif
