/* Draws the test chart, which is the scene unless the user gives one. */
#ifndef CCDTC_SENSOR_CHART_H
#define CCDTC_SENSOR_CHART_H

#include "sensor/picture.h"

/* No pixel is 0, so black in a read-out is charge that did not arrive. */
Picture chart_of(Arena *arena, size_t width, size_t height);

#endif
