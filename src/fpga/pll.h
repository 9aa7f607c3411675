/* The iCE40's PLL, with simple feedback: out = in * (DIVF + 1) / ((DIVR + 1) * 2^DIVQ). */
#ifndef CCDTC_FPGA_PLL_H
#define CCDTC_FPGA_PLL_H

#include "base/rational.h"

enum { PLL_MIN_INPUT_MHZ = 10, PLL_MAX_INPUT_MHZ = 133, PLL_MAX_OUTPUT_MHZ = 275 };

typedef struct Pll {
    unsigned divr, divf, divq, filter_range;
    Rat output; /* Hz; NULL if the PLL cannot work from the input at all */
} Pll;

/* The setting whose output is nearest to `wanted`. Both frequencies are in Hz. */
Pll pll_nearest(Arena *arena, Rat input, Rat wanted);

#endif
