/* What a simulation puts on the input ports, tick by tick. */
#ifndef CCDTC_SIM_STIMULUS_H
#define CCDTC_SIM_STIMULUS_H

#include "tree/design.h"

/* The values on `run`, `mode` and the params. Each fits its port, but need not be valid. */
typedef struct Request {
    bool run;
    uint32_t mode;
    const int64_t *params;
} Request;

/* The values that the input ports keep for one or more whole clock periods. */
typedef struct StimulusStep {
    int64_t ticks;
    bool reset;
    const Request *request;
    const bool *inputs;
} StimulusStep;

/* Starts with a reset. Ticks count from its start, and go on counting through later resets. */
typedef VEC(StimulusStep) Stimulus;

#endif
