/*
 * Warnings about levels that are not where their names suggest.
 *
 * The compiler knows a pin's levels by position: the first is the level in reset and has code 0,
 * and `tie P = Q;` and `P == Q` pair the first level of P with the first level of Q. A reader goes
 * by the names instead, and expects `low`, `mid` and `high` to rise in that order.
 */
#ifndef CCDTC_ELABORATE_LEVEL_LINT_H
#define CCDTC_ELABORATE_LEVEL_LINT_H

#include "elaborate/scope.h"

/* Warns of `level-order`: `low`, `mid` and `high` are declared in another order. */
void lint_level_order(const Symbols *symbols);

/*
 * Warns of `level-voltage`: their nominal voltages fall from `low` to `high`. For a mode's scope,
 * it leaves out what is already so at the top level.
 */
void lint_level_voltages(Scope *scope);

/* Warns of `unlike-levels`, for each of Symbols.pairings. */
void lint_level_pairings(Scope *top);

#endif
