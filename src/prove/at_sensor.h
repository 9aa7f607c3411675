/* Runs one step of the check of ramps or of reset under the drivers' delays, whatever they are. */
#ifndef CCDTC_PROVE_AT_SENSOR_H
#define CCDTC_PROVE_AT_SENSOR_H

#include "prove/context.h"

/*
 * Calls `step` in each region of the delays, with `argument` in the context. Gives up if the
 * regions cannot all be covered.
 */
void run_at_sensor(const ProofContext *proof, void (*step)(const ProofContext *), void *argument);

#endif
