/*
 * The counters of the loops. Two loops with equally deep nests of loops inside them can never run
 * at the same time, so they share a counter if their bodies allow the same speed.
 */
#ifndef CCDTC_SYNTH_LOOPS_H
#define CCDTC_SYNTH_LOOPS_H

#include "synth/token.h"

typedef struct LoopCounters LoopCounters;

LoopCounters *loops_new(Strobes *strobes, const Design *design, const Fsm *fsm);

/* Whether a loop that this token reaches runs at least so many times. */
Transition loop_runs(LoopCounters *loops, const Op *loop, const ControlToken *token, int64_t times);

/* Notes that the token begins the first iteration. */
void loop_enter(LoopCounters *loops, const Op *op, const ControlToken *token);

/* Whether the iteration that `end` ends was the last. This is called once for each loop. */
Net *loop_is_last(LoopCounters *loops, const Op *op, Transition end);

/* Connects the counters, once every way into the loops is known. */
void loops_finish(LoopCounters *loops);

/* After that, in a guarded design: high once a counter has wrapped round. */
Net *loops_overflow(const LoopCounters *loops);

#endif
