/* Expressions and predicates over params as text, in the description's notation or in another. */
#ifndef CCDTC_TREE_PARAM_TEXT_H
#define CCDTC_TREE_PARAM_TEXT_H

#include "tree/params.h"

/* The parts in which notations differ. Arithmetic, comparisons and `!` are written as in C. */
typedef struct Notation {
    const char *const *params; /* how each param is written; NULL for its own name */
    const char *min, *max;     /* the names of these functions */
    const char *both, *either; /* the operators "and" and "or" */
    const char *yes, *no;
} Notation;

/* "2 * rows + 1", "2504 - min(rows, 10)" */
const char *param_expr_text(Arena *arena, const Param *params, const ParamExpr *expr);

/* "rows <= 2504", "(rows >= 1) && (first + rows <= 2504)" */
const char *predicate_text(Arena *arena, const Param *params, const Predicate *predicate);

const char *param_expr_text_in(Arena *arena, const Notation *notation, const Param *params,
                               const ParamExpr *expr);
const char *predicate_text_in(Arena *arena, const Notation *notation, const Param *params,
                              const Predicate *predicate);

#endif
