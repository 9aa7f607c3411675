/* The generated C model, compiled and loaded into this program, and played through a stimulus. */
#ifndef CCDTC_SIM_REFERENCE_H
#define CCDTC_SIM_REFERENCE_H

#include "model/model.h"
#include "sim/build_dir.h"
#include "sim/glue.h"
#include "sim/stimulus.h"
#include "synth/circuit.h"

typedef struct ReferenceModel {
    const Design *design;
    int64_t latency, gear;
    const Glue *glue;
} ReferenceModel;

/* NULL after an error. Optimising pays only for long runs. */
const ReferenceModel *reference_load(const BuildDir *dir, const Circuit *circuit,
                                     const ModelFiles *files, bool optimise);

/* The frame that the model says is running. */
const Frame *running_frame(const Design *design, const ModelOutputs *outputs);

/* A model that is playing a stimulus, and has reached `tick`. */
typedef struct Playback {
    const Glue *glue;
    void *instance;
    const ModelOutputs *outputs; /* the outputs in this tick */
    int64_t tick;
    const StimulusStep *step, *end; /* equal once the stimulus is over */
    int64_t left;                   /* the ticks left in the step, including this one */
} Playback;

Playback playback_new(Arena *arena, const ReferenceModel *reference, const Stimulus *stimulus);

/* Advances to the next change or step, but by at most `limit` ticks. Returns the ticks advanced. */
int64_t playback_next(Playback *playback, int64_t limit);

/* Advances to a tick, or to the end. The time taken does not grow with the changes on the way. */
void playback_seek(Playback *playback, int64_t tick);

#endif
