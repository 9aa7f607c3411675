/* The state machine as a table, which heads the Verilog and which `--dump fsm` prints. */
#ifndef CCDTC_SYNTH_STATE_TABLE_H
#define CCDTC_SYNTH_STATE_TABLE_H

#include "synth/control.h"

/* Puts `margin` before each line. No line goes on from there with text that the user wrote. */
void state_table_write(Text *out, const Controller *control, const char *margin);

#endif
