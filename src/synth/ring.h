/* Plays the patterns: adds to the events of each pin, and stamps the registers that they read. */
#ifndef CCDTC_SYNTH_RING_H
#define CCDTC_SYNTH_RING_H

#include "synth/pin_events.h"

/*
 * One ring of registers holds the phase for all the patterns. It only has to be told which pattern
 * plays: states last whole periods, so each state finds the ring at phase 0.
 */
void ring_build(Controller *control, Pipeline *pipeline, PinEvents *events);

/* With gearing, several patterns may play in one clock, so each pattern has its own ring. */
void geared_rings_build(Controller *control, Pipeline *pipeline, PinEvents *events);

#endif
