/* Lowers the timing tree to the state machine. */
#ifndef CCDTC_SYNTH_LOWER_H
#define CCDTC_SYNTH_LOWER_H

#include "base/diag.h"
#include "synth/fsm.h"

/* NULL after a located error: more than MAX_OPS ops, or a loop that is too short for the gear. */
const Fsm *lower_to_fsm(const Design *design, unsigned gear, Diagnostics *diags);

#endif
