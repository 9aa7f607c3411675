/* Which states can follow a place in the state machine, in words, for the table of states. */
#ifndef CCDTC_SYNTH_SUCCESSORS_H
#define CCDTC_SYNTH_SUCCESSORS_H

#include "synth/fsm.h"

/* Lines such as "in_expose if exposure_ms >= 1". The first one whose condition holds is taken. */
typedef VEC(const char *) SuccessorLines;

/* After a state ends, or after a call returns. */
SuccessorLines successors_after(Arena *arena, const Design *design, const Fsm *fsm, const Op *op);

SuccessorLines successors_of_reset(Arena *arena, const Design *design, const Fsm *fsm);
SuccessorLines successors_of_boundary(Arena *arena, const Design *design, const Fsm *fsm);

#endif
