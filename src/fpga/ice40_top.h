/*
 * Writes the iCE40 top level around the sequencer. docs/bitstream.md describes it.
 *
 *     oscillator -> PLL -> output clock -> divider -> core clock
 *     input pins -> synchronisers -> sequencer -> serializer -> I/O cells -> output pins
 *
 * The divider and the serializer are present only with a gear above 2. Every name that the top
 * level adds has a '$' in it, so it cannot clash with a user's name.
 */
#ifndef CCDTC_FPGA_ICE40_TOP_H
#define CCDTC_FPGA_ICE40_TOP_H

#include "fpga/target.h"

const char *ice40_top_verilog(Arena *arena, const FpgaTarget *target);

#endif
