/* The asynchronous inputs, as the `until` loops see them. */
#ifndef CCDTC_SYNTH_INPUTS_H
#define CCDTC_SYNTH_INPUTS_H

#include "synth/transition.h"

typedef struct InputLogic InputLogic;

/* Appends their ports. */
InputLogic *inputs_new(Strobes *strobes, const Design *design, Nets *ports);

/* For the transition that ends the body of an UNTIL, inner ones first: whether it leaves. */
Transition input_is_seen(InputLogic *inputs, const Op *until, Transition end);

/* The fewest clocks from the ports to a test. */
unsigned inputs_least_delay(const InputLogic *inputs);

void inputs_finish(InputLogic *inputs, unsigned delay);

#endif
