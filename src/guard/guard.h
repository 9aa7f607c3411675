/* Writes the guard, and the module that puts the sequencer behind it. */
#ifndef CCDTC_GUARD_GUARD_H
#define CCDTC_GUARD_GUARD_H

#include "synth/circuit.h"

/*
 * The whole of DEVICE_guarded.v, which needs DEVICE.v. The circuit's design must be guarded. If
 * the outputs go straight to package pins, synthesis is told to keep equal registers apart.
 */
const char *guard_verilog(Arena *arena, const Circuit *circuit, bool drives_pins);

#endif
