/* Runs one step of the check of ramps or of reset under the drivers' delays, whatever they are. */
#ifndef CCDTC_PROVE_AT_SENSOR_H
#define CCDTC_PROVE_AT_SENSOR_H

#include "prove/context.h"

/*
 * Calls `step` as check_under_delays() does, with `argument` in the context. What the calls add to
 * the argument covers all that the sensor can see, and perhaps more, unless the algebra gives up.
 */
void run_at_sensor(const ProofContext *proof, void (*step)(const ProofContext *), void *argument);

#endif
