/* Plays a mode from the generated C model into a virtual sensor, with no simulator. */
#ifndef CCDTC_SIM_MODEL_IMAGE_H
#define CCDTC_SIM_MODEL_IMAGE_H

#include "base/diag.h"
#include "sensor/sensor.h"
#include "sim/plan.h"

/* Tells the sensor to keep the planned frame of the first mode, if the plan has a mode. */
void keep_planned_frame(Sensor *sensor, const Plan *plan);

/* Call it after the run. It has a picture only if that frame ran whole, with the default params. */
Readout planned_readout(Sensor *sensor, const Plan *plan);

/* For a design with one mode. False, with an error, if its model cannot be written or compiled. */
bool image_from_model(Diagnostics *diags, const Design *design, int64_t warm_up,
                      SensorOptions options, Readout *readout);

#endif
