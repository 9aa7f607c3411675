/* Counts, tests and ties as C expressions, over the arrays `param` and `pin`. */
#ifndef CCDTC_MODEL_EXPRESSIONS_H
#define CCDTC_MODEL_EXPRESSIONS_H

#include "base/text.h"
#include "tree/design.h"

const char *param_expr_in_c(Arena *arena, const Design *design, const ParamExpr *sum);
const char *predicate_in_c(Arena *arena, const Design *design, const Predicate *predicate);

/* Defines those of the functions for min and max that `code`, made of the above, calls. */
void add_extreme_functions(Text *out, const Design *design, const char *code);

/* The level that the tie gives its pin. */
const char *tie_in_c(Arena *arena, const Design *design, const Tie *tie);

#endif
