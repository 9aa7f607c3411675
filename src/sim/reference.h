/* The generated C model, compiled and loaded into this program, and played through a stimulus. */
#ifndef CCDTC_SIM_REFERENCE_H
#define CCDTC_SIM_REFERENCE_H

#include "model/model.h"
#include "sim/glue.h"
#include "sim/stimulus.h"
#include "sim/workshop.h"
#include "synth/circuit.h"

typedef struct Reference {
    const Design *design;
    int64_t latency, gear;
    const Glue *glue;
} Reference;

/* NULL after an error. Optimising pays only for long runs. */
const Reference *reference_load(const Workshop *workshop, const Circuit *circuit,
                                const ModelFiles *files, bool optimise);

/* The frame that the model says is running. */
const Frame *frame_shown(const Design *design, const Shown *shown);

/* A model that stands at one tick of a stimulus. */
typedef struct Playback {
    const Glue *glue;
    void *unit;
    const Shown *shown; /* in this tick */
    int64_t tick;
    const Step *step, *end; /* equal once the stimulus is over */
    int64_t left;           /* of the step, this tick included */
} Playback;

Playback playback_new(Arena *arena, const Reference *reference, const Stimulus *stimulus);

/* Goes on to the next change or step, or for `limit` ticks, and returns how many passed. */
int64_t playback_next(Playback *playback, int64_t limit);

/* Goes on to a tick, or the end, in a time that does not grow with the changes on the way. */
void playback_seek(Playback *playback, int64_t tick);

#endif
