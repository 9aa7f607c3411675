/* The iCE40's PLL, with simple feedback: out = in * (DIVF + 1) / ((DIVR + 1) * 2^DIVQ). */
#ifndef CCDTC_FPGA_ICE40_PLL_H
#define CCDTC_FPGA_ICE40_PLL_H

#include "base/rational.h"

enum { PLL_MIN_INPUT_MHZ = 10, PLL_MAX_INPUT_MHZ = 133 };

typedef struct Ice40Pll {
    unsigned divr, divf, divq, filter_range;
    Rat output; /* in Hz */
} Ice40Pll;
typedef VEC(Ice40Pll) Ice40Plls;

/*
 * Every setting that keeps the PLL within its limits, lowest DIVR first, while the input is off by
 * up to the fraction `tolerance`. That is below 1, or NULL. The input is in Hz.
 */
Ice40Plls ice40_pll_settings(Arena *arena, Rat input, Rat tolerance);

#endif
