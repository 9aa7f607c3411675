/*
 * Run-time params, and the integer expressions over them that counts and conditions may use.
 *
 * No expression, and no part of one, passes MAX_PARAM_EXPR in size while the params are within
 * their ranges, so 64-bit arithmetic on them is safe.
 */
#ifndef CCDTC_TREE_PARAMS_H
#define CCDTC_TREE_PARAMS_H

#include <stdint.h>

#include "base/source.h"

#define MAX_PARAM_EXPR (INT64_C(1) << 60)

typedef struct Param {
    const char *name;
    Span span;
    int64_t low, high;     /* 0 <= low <= high */
    int64_t default_value; /* outside the range only after an error */
} Param;

typedef enum ParamTermKind { TERM_PARAM, TERM_MIN, TERM_MAX } ParamTermKind;

/* `coefficient` times a param, or times the min or max of two expressions. */
typedef struct ParamTerm {
    ParamTermKind kind;
    int64_t coefficient; /* never 0 */
    size_t param;
    const struct ParamExpr *left, *right;
} ParamTerm;

/* `constant` plus the terms. Params come first, in order, each at most once. */
typedef struct ParamExpr {
    int64_t constant;
    size_t count; /* 0 in a constant */
    const ParamTerm *terms;
    int64_t low, high; /* safe bounds from the params' ranges alone; not always reached */
    size_t size;       /* how many terms it has, those inside min and max too */
} ParamExpr;

/* Those that compute return NULL where the result could pass MAX_PARAM_EXPR. */
const ParamExpr *param_expr_constant(Arena *arena, int64_t constant);
const ParamExpr *param_expr_of_param(Arena *arena, const Param *params, size_t param);

/* a + factor * b */
const ParamExpr *param_expr_add(Arena *arena, const Param *params, const ParamExpr *a,
                                int64_t factor, const ParamExpr *b);

/* NULL unless every coefficient, and the constant, is a multiple of `divisor`, which is above 0. */
const ParamExpr *param_expr_divide(Arena *arena, const Param *params, const ParamExpr *a,
                                   int64_t divisor);

/* The min or the max. */
const ParamExpr *param_expr_min_max(Arena *arena, const Param *params, ParamTermKind kind,
                                    const ParamExpr *a, const ParamExpr *b);

bool param_expr_equal(const ParamExpr *a, const ParamExpr *b);

/* `values` has one entry for each param, within its range. */
int64_t param_expr_value(const ParamExpr *expr, const int64_t *values);

typedef enum PredicateKind {
    PREDICATE_TRUE,
    PREDICATE_FALSE,
    PREDICATE_NOT_NEGATIVE, /* `expr` >= 0 */
    PREDICATE_NOT,          /* of `left` */
    PREDICATE_AND,
    PREDICATE_OR,
} PredicateKind;

/* A condition on params, such as `rows >= 1 && rows <= 2504`. */
typedef struct Predicate {
    PredicateKind kind;
    const ParamExpr *expr;
    const struct Predicate *left, *right;
    size_t size; /* how many predicates and terms it has when written out */
} Predicate;

/* These fold what the ranges alone decide, so TRUE and FALSE occur only as a whole predicate. */
const Predicate *predicate_constant(bool truth);
const Predicate *predicate_not_negative(Arena *arena, const ParamExpr *expr);
const Predicate *predicate_not(Arena *arena, const Predicate *a);
const Predicate *predicate_and(Arena *arena, const Predicate *a, const Predicate *b);
const Predicate *predicate_or(Arena *arena, const Predicate *a, const Predicate *b);

bool predicate_equal(const Predicate *a, const Predicate *b);
bool predicate_holds(const Predicate *predicate, const int64_t *values);

#endif
