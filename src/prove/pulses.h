/*
 * Checks that every pin reaches each level that it is set to, whether or not a rule reads the pin.
 *
 * Each ramp is centred on its edge, so a level needs half of the ramp that brings it and half of
 * the ramp that ends it. With a rise of 80 ns and a fall of 160 ns, whose whole ramps take 100 ns
 * and 200 ns, a pulse must last 150 ns. The check of ratings along the ramps relies on this, since
 * it takes a pin to be on only one ramp at a time.
 */
#ifndef CCDTC_PROVE_PULSES_H
#define CCDTC_PROVE_PULSES_H

#include "prove/context.h"

/* Uses only the part of the context that all rules share. */
void check_pulses(const ProofContext *proof, size_t pin);

#endif
