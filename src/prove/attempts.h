/*
 * Checks a measure under its drivers' delays, within a budget of work and memory.
 *
 * If no group of pins is slow, the exact regions (delays.h) are cheap, and are all that is used.
 * Otherwise these attempts are made in turn, until one decides the measure:
 *
 *   1. The exact regions, with the lags that overtaking.h leaves, and a small budget.
 *   2. DELAYS_WINDOWED, which allows more than the drivers do. A frame that passes is proved.
 *      A skew first tries DELAYS_EITHER_B, which needs no region for each tick of a tolerance.
 *      If the windows give up, DELAYS_UNRELATED may still prove a rule that any levels would meet.
 *   3. DELAYS_SAMPLED at some corners of the tolerances. A frame that fails has a real witness.
 *   4. The exact regions again, with a large budget.
 *
 * Each attempt has an Algebra of its own, so one that gives up spoils nothing for the next.
 */
#ifndef CCDTC_PROVE_ATTEMPTS_H
#define CCDTC_PROVE_ATTEMPTS_H

#include "prove/context.h"

/* For all the measures of a design. As it runs low, each attempt gets less. See WorkBudget. */
#define ATTEMPTS_BUDGET INT64_C(2000000000)

/* Checks the measure within the current region of the context's delays. */
typedef void MeasureCheck(const ProofContext *proof);

/*
 * Adds to the context's results and to its log. Where the delays change nothing, it calls `check`
 * just once. It gives up unless the calls have covered all that the sensor can see.
 */
void check_under_delays(const ProofContext *proof, MeasureCheck *check);

/* The same, for a check that finds `argument` in its context. */
void run_at_sensor(const ProofContext *proof, MeasureCheck *check, void *argument);

#endif
