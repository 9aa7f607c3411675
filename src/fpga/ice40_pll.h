/* The iCE40's PLL, with simple feedback: out = in * (DIVF + 1) / ((DIVR + 1) * 2^DIVQ). */
#ifndef CCDTC_FPGA_ICE40_PLL_H
#define CCDTC_FPGA_ICE40_PLL_H

#include "base/rational.h"

enum { PLL_MIN_INPUT_MHZ = 10, PLL_MAX_INPUT_MHZ = 133, PLL_MAX_OUTPUT_MHZ = 275 };

typedef struct Ice40Pll {
    unsigned divr, divf, divq, filter_range;
    Rat output; /* in Hz; NULL if the input is outside the PLL's range */
} Ice40Pll;

/* An oscillator that already has the wanted frequency is used directly. */
bool ice40_needs_pll(Rat input, Rat wanted);

/* Tries every setting, and gives the one whose output is nearest. Both frequencies are in Hz. */
Ice40Pll ice40_nearest_pll(Arena *arena, Rat input, Rat wanted);

#endif
