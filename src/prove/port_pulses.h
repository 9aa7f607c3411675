/* How long a condition stays true at the sequencer's ports, over all modes, params and inputs. */
#ifndef CCDTC_PROVE_PORT_PULSES_H
#define CCDTC_PROVE_PORT_PULSES_H

#include "tree/design.h"

/* In ticks. Where the prover cannot tell, `shortest` is 1 and `longest` is INT64_MAX. */
typedef struct PulseTicks {
    int64_t shortest; /* of the pulses that have both edges; 0 if there is none */
    int64_t longest;  /* 0 if the condition is never true, and INT64_MAX if it may stay true */
} PulseTicks;

PulseTicks port_pulse_ticks(Arena *arena, const Design *design, const Condition *condition);

#endif
