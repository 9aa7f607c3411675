/* Control at some place in the FSM, with the levels that were set on its way there. */
#ifndef CCDTC_SYNTH_TOKEN_H
#define CCDTC_SYNTH_TOKEN_H

#include "synth/transition.h"

/* A SET, as one token passed it. */
typedef struct PinWrite {
    const Op *set;
    Transition transition;
    Transitions overrides; /* of the SETs to other levels that may follow in the same instant */
    size_t states;         /* scratch for the outputs: how many show it */
    bool needs_pulse, has_pulse;
} PinWrite;

/* A level that shows once a state begins. */
typedef struct PendingLevel {
    size_t pin;
    Level level;
    bool always; /* set last on every way here */
    VEC(PinWrite *) writes;
} PendingLevel;

/* Tokens are values: no function here changes one. */
typedef struct ControlToken {
    Transition transition;
    Modes modes;  /* in which it can be here */
    int deadline; /* for the conditions that it meets: see request.h and transition.h */
    VEC(PendingLevel) pending;
} ControlToken;
typedef VEC(ControlToken) ControlTokens;

ControlToken token_none(Netlist *list);
bool token_is_none(const ControlToken *token);
ControlToken token_if(Netlist *list, ControlToken token, Transition condition);
ControlToken token_unless(Netlist *list, ControlToken token, Transition condition);
ControlToken token_join(Netlist *list, const ControlToken *tokens, size_t count);

/* After a SET that is only made if `condition` holds. */
ControlToken token_set(Netlist *list, const ControlToken *token, const Op *set,
                       Transition condition);

#endif
