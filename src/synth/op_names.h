/* Names the states, loops, branches and calls after the description's own words. */
#ifndef CCDTC_SYNTH_OP_NAMES_H
#define CCDTC_SYNTH_OP_NAMES_H

#include "synth/fsm.h"

/*
 * Gives every op except a SET a name that no other op has, and whose register no port has. Names
 * the patterns too.
 */
void name_ops(Arena *arena, const Design *design, const Fsm *fsm);

#endif
