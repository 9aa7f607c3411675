/* What an expression evaluates to, and what each operator and function makes of its operands. */
#ifndef CCDTC_ELABORATE_OPERATORS_H
#define CCDTC_ELABORATE_OPERATORS_H

#include "base/diag.h"
#include "syntax/ast.h"
#include "tree/design.h"

typedef enum DatumKind {
    DATUM_ERROR, /* was reported; whatever uses it stays silent */
    DATUM_VALUE,
    DATUM_SUM,   /* an integer that depends on params */
    DATUM_TRUTH, /* true, false, or a test on params */
} DatumKind;

typedef struct Datum {
    DatumKind kind;
    Value value;
    const ParamExpr *sum;
    const Predicate *predicate;
} Datum;

#define NO_DATUM ((Datum){.kind = DATUM_ERROR})

Datum datum_value(Value value);
Datum datum_sum(Arena *arena, const ParamExpr *sum);
Datum datum_truth(const Predicate *predicate);

/* "a time", "a condition" */
const char *datum_noun(Arena *arena, Datum datum);

/* One application of an operator or function. */
typedef struct Operation {
    Arena *arena;
    Diagnostics *diags;
    const Param *params;
    const Expr *expr;
    Rat tick; /* only for a function that rounds a time */

    /* Where tolerances leave a choice open, take the nominal values instead of failing. */
    bool follows_nominal;
} Operation;

/* Conversions, which report an error at `span` and return NULL where there is none. */
const ParamExpr *datum_as_sum(const Operation *operation, Datum datum, Span span);
const Predicate *datum_as_test(const Operation *operation, Datum datum, Span span);

/* The operands are not errors. `&&`, `||` and `?:` are not here: they may skip an operand. */
Datum apply_unary(const Operation *operation, Datum a);
Datum apply_binary(const Operation *operation, Datum a, Datum b);

/* A function of two operands that takes more, like min, is applied to each in turn. */
typedef struct Function {
    const char *name;
    Datum (*of_one)(const Operation *operation, Datum a);
    Datum (*of_two)(const Operation *operation, Datum a, Datum b);
    bool takes_more, rounds;
} Function;

/* Ends with a NULL name. */
extern const Function functions[];

/* The datum, or an error if it has grown past the limits on numbers and expressions. */
Datum within_limits(const Operation *operation, Datum datum);

#endif
