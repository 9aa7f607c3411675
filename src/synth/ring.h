/* Plays the patterns: adds to the events of each pin, and stamps the registers that they read. */
#ifndef CCDTC_SYNTH_RING_H
#define CCDTC_SYNTH_RING_H

#include "synth/pin_events.h"

/*
 * One ring of registers holds the phase for all the patterns. It only has to be told which one
 * runs: states last whole periods, so it stays in state by itself.
 */
void ring_build(Controller *control, Pipeline *pipeline, PinEvents *events);

/* Several patterns may play in one clock, so each has a ring, round which a state sends a pulse. */
void geared_rings_build(Controller *control, Pipeline *pipeline, PinEvents *events);

#endif
