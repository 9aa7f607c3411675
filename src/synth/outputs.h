/* The output registers: the pins with their ties, and busy, frame_start and error. */
#ifndef CCDTC_SYNTH_OUTPUTS_H
#define CCDTC_SYNTH_OUTPUTS_H

#include "synth/control.h"

/* Appends the register of each output port. Returns by how many clocks they lag the states. */
unsigned outputs_build(Controller *control, Nets *ports);

#endif
