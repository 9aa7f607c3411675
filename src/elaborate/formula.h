/* Turns the subject of a rule over levels into a Formula, which also holds between the levels. */
#ifndef CCDTC_ELABORATE_FORMULA_H
#define CCDTC_ELABORATE_FORMULA_H

#include "elaborate/evaluate.h"

/* An expression's value at each combination of the measure's levels. NULL after an error, which
 * includes a value of another dimension, if one is given. */
const Value *level_values(Scope *scope, const Measure *measure, const Expr *expr,
                          const Dimension *dimension);

/*
 * NULL unless the pins' voltages go only through sums, multiples, abs, min and max. The subject
 * must have been evaluated without an error.
 */
const Formula *formula_of(Scope *scope, const Measure *measure, const Expr *subject);

#endif
