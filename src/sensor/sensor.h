/*
 * The virtual sensor and its frame grabber: a sink that turns a stream of pin changes into a
 * picture. It knows the structure and the pins' levels, and nothing of modes, waves or counts.
 *
 * The scene falls on the array (array.h), rows enter the horizontal register (serial.h), packets
 * reach the outputs (output.h), and the grabber samples those (grabber.h). phases.h turns clock
 * edges into steps, and account.h puts the result into words.
 */
#ifndef CCDTC_SENSOR_SENSOR_H
#define CCDTC_SENSOR_SENSOR_H

#include "sensor/readout.h"
#include "trace/player.h"

typedef struct SensorOptions {
    const Picture *scene; /* stretched over the active area; NULL for the built-in chart */
    bool is_raw;          /* keep every sample, not only the active ones */

    /*
     * For a stream whose frames are not known beforehand: keep what is read from the end of the
     * first exposure to the end of the next. That of a second field counts as neither.
     */
    bool one_frame;

    /*
     * The time, in the stream's unit, in which the light brings the scene's own values. With 0,
     * every exposure brings exactly those, and there is no smear.
     */
    double scene_time;
} SensorOptions;

typedef struct Sensor Sensor;

/* NULL if the design can be imaged, and otherwise a clause that says why not. */
const char *sensor_unsupported_reason(Arena *arena, const Design *design);

Sensor *sensor_new(Arena *arena, const Design *design, SensorOptions options);

/*
 * Keeps only what is read after `from` and up to `to`, inclusive: the edges that end a frame come
 * in the tick after it. Earlier changes still move charge. Without this call, all is kept.
 */
void sensor_keep(Sensor *sensor, Window window);

/* It never asks to stop, so others may share the stream. */
Sink sensor_sink(Sensor *sensor);

/* All that it reads. */
PinSet sensor_pins(const Sensor *sensor);

/* Once the stream has ended. */
Readout sensor_readout(Sensor *sensor);

#endif
