/* The asynchronous inputs, as the `until` loops see them. */
#ifndef CCDTC_SYNTH_INPUTS_H
#define CCDTC_SYNTH_INPUTS_H

#include "synth/flow.h"

typedef struct Inputs Inputs;

/* Appends their ports. */
Inputs *inputs_new(Pace *pace, const Design *design, Nets *ports);

/* For the flow that ends the body of an UNTIL, inner ones first: whether it leaves. */
Flow input_is_seen(Inputs *inputs, const Part *until, Flow end);

/* The fewest clocks from the ports to a test. */
unsigned inputs_least_delay(const Inputs *inputs);

void inputs_finish(Inputs *inputs, unsigned delay);

#endif
