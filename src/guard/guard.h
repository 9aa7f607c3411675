/* Writes the guard, and the module that puts the sequencer behind it. */
#ifndef CCDTC_GUARD_GUARD_H
#define CCDTC_GUARD_GUARD_H

#include "guard/checks.h"
#include "synth/circuit.h"

/*
 * The whole of DEVICE_guarded.v, which needs DEVICE.v. The circuit's design must be guarded. Only
 * its ports and its gear are used.
 */
const char *guard_verilog(Arena *arena, const Circuit *circuit, const GuardChecks *checks);

#endif
