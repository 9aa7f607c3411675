/* Writes the guard, and the module that puts the sequencer behind it. */
#ifndef CCDTC_GUARD_GUARD_H
#define CCDTC_GUARD_GUARD_H

#include "synth/circuit.h"

/*
 * DEVICE.v and, if the design is guarded, DEVICE_guarded.v. If the outputs go straight to package
 * pins, synthesis is told to keep equal output registers apart.
 */
Sources sequencer_sources(Arena *arena, const Circuit *circuit, bool drives_pins);

#endif
