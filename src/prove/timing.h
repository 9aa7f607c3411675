/* Checks `width`, `period`, `delay`, `skew`, `count` and `crossover` against their bounds. */
#ifndef CCDTC_PROVE_TIMING_H
#define CCDTC_PROVE_TIMING_H

#include "prove/context.h"

/* Decides the bound or, if the context `seeks_figures`, finds the exact range and margin. */
void check_timing(const ProofContext *proof);

#endif
