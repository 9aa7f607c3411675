/* Plays a mode from the generated C model into a virtual sensor, with no simulator. */
#ifndef CCDTC_SIM_MODEL_IMAGE_H
#define CCDTC_SIM_MODEL_IMAGE_H

#include "base/diag.h"
#include "sensor/sensor.h"
#include "sim/plan.h"

/* Has the sensor keep the frame that the plan runs of its first mode, if it has a mode. */
void keep_planned_frame(Sensor *sensor, const Plan *plan);

/* Once the plan has been played. No picture unless that frame was whole, at the default params. */
Readout planned_readout(Sensor *sensor, const Plan *plan);

/* The design has one mode. False, with an error, if the model could not be written or compiled. */
bool image_from_model(Diagnostics *diags, const Design *design, int64_t warm_up,
                      SensorOptions options, Readout *readout);

#endif
