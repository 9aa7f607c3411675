/*
 * Reads conditions on pins, and events, as rules and ties write them. NULL or false means an error.
 */
#ifndef CCDTC_ELABORATE_CONDITIONS_H
#define CCDTC_ELABORATE_CONDITIONS_H

#include "elaborate/evaluate.h"

/* The pin that the expression is the bare name of, or NULL. */
const Symbol *expr_pin(const Symbols *symbols, const Expr *expr);

/* With `constants`, a part that names no pin is evaluated there; with NULL it is an error. */
const Condition *condition_of(const Symbols *symbols, Scope *constants, const Expr *expr);

/* A condition as text, the same for any spacing: "V1 == mid && !H1". */
const char *condition_text(Arena *arena, const Expr *expr);

/* `rise(c)` or `fall(c)`. */
bool event_of(const Symbols *symbols, const Expr *expr, Event *event);

/* The rise, or else the fall, of a condition that was made from `expr`. */
Event edge_of(Arena *arena, const Condition *condition, const Expr *expr, bool rises);

#endif
