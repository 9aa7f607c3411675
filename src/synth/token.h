/* Control at some place in the plan, with the levels that were set on its way there. */
#ifndef CCDTC_SYNTH_TOKEN_H
#define CCDTC_SYNTH_TOKEN_H

#include "synth/flow.h"

/* A SET, as one token passed it. */
typedef struct Assignment {
    Flow flow;
    Flows overrides; /* of the SETs to other levels that may follow in the same instant */
    size_t steps;    /* scratch for the outputs: how many show it */
    bool needs_pulse, has_pulse;
} Assignment;

/* A level that shows once a step begins. */
typedef struct Pending {
    size_t pin;
    Level level;
    bool always; /* set last on every way here */
    VEC(Assignment *) assignments;
} Pending;

/* Tokens are values: no function here changes one. */
typedef struct Token {
    Flow flow;
    Modes modes;  /* in which it can be here */
    int deadline; /* for the facts that steer it: see request.h and flow.h */
    VEC(Pending) pending;
} Token;
typedef VEC(Token) Tokens;

Token token_none(Netlist *list);
bool token_is_none(const Token *token);
Token token_if(Netlist *list, Token token, Flow condition);
Token token_unless(Netlist *list, Token token, Flow condition);
Token token_join(Netlist *list, const Token *tokens, size_t count);

/* After a SET that is only made if `condition` holds. */
Token token_set(Netlist *list, const Token *token, size_t pin, Level level, Flow condition);

#endif
