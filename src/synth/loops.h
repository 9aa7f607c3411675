/* The counters of the loops. Loops that hold equally deep nests never overlap, and share one. */
#ifndef CCDTC_SYNTH_LOOPS_H
#define CCDTC_SYNTH_LOOPS_H

#include "synth/token.h"

typedef struct Loops Loops;

Loops *loops_new(Pace *pace, const Design *design, const Plan *plan);

/* Whether a loop that this token reaches runs at least so many times. */
Flow loop_runs(Loops *loops, const Part *loop, const Token *token, int64_t times);

/* Notes that the token begins the first turn. */
void loop_enter(Loops *loops, const Part *part, const Token *token);

/* For the flow that ends a turn, once for each loop: whether that turn was the last. */
Net *loop_is_over(Loops *loops, const Part *part, Flow end);

/* Connects the counters, once every way into the loops is known. */
void loops_finish(Loops *loops);

#endif
