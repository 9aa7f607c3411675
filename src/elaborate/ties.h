/*
 * The ties that hold in a frame. A tie makes a pin's level follow other pins, as in `tie H2 =
 * !H1;`. It is turned into one condition for each level of the tied pin: here H2 is low when H1 is
 * high, and high when H1 is low.
 */
#ifndef CCDTC_ELABORATE_TIES_H
#define CCDTC_ELABORATE_TIES_H

#include "elaborate/scope.h"

/* The top level's ties, with the mode's own in their place; `mode` may be NULL. Reports cycles. */
Ties ties_of(Scope *scope, const Symbol *mode);

/* Reports each statement under `body` that sets a tied pin. */
void ties_check_body(const Symbols *symbols, const Ties *ties, const Node *body);

/* The levels in reset, given the top level's ties. */
const Level *initial_levels(Scope *top, const Ties *ties);

#endif
