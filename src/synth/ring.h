/* Plays the patterns: adds to the settings of each pin, and stamps the registers that they read. */
#ifndef CCDTC_SYNTH_RING_H
#define CCDTC_SYNTH_RING_H

#include "synth/settings.h"

/*
 * One ring of registers holds the phase for all the patterns. It only has to be told which one
 * runs: steps last whole periods, so it stays in step by itself.
 */
void ring_build(Control *control, Pipeline *pipeline, Settings *settings);

/* Several patterns may play in one clock, so each has a ring, round which a step sends a pulse. */
void geared_rings_build(Control *control, Pipeline *pipeline, Settings *settings);

#endif
