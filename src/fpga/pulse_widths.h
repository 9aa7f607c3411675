/* How fast an output of the sequencer really toggles, over all modes, params and inputs. */
#ifndef CCDTC_FPGA_PULSE_WIDTHS_H
#define CCDTC_FPGA_PULSE_WIDTHS_H

#include "tree/ports.h"

/*
 * The fewest ticks between two changes of one bit of an output port, or 0 if the bit never changes
 * twice. It errs on the short side: the answer is 1 wherever the prover cannot tell.
 */
int64_t shortest_pulse(Arena *arena, const Design *design, const DevicePort *port, unsigned bit);

#endif
