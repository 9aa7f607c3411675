/* Linear programs over the rationals, solved exactly. */
#ifndef CCDTC_SOLVE_SIMPLEX_H
#define CCDTC_SOLVE_SIMPLEX_H

#include "base/rational.h"

typedef struct LinearTerm {
    size_t column;
    Rat weight;
} LinearTerm;

/* `constant` plus each entry's weight times its column. A column may occur more than once. */
typedef struct Linear {
    Rat constant;
    size_t count;
    const LinearTerm *terms;
} Linear;

Linear linear_constant(Rat constant);
Linear linear_column(Arena *arena, size_t column);

/* a + factor * b */
Linear linear_add(Arena *arena, Linear a, Rat factor, Linear b);
Linear linear_negate(Arena *arena, Linear a);
Rat linear_value(Arena *arena, Linear a, const Rat *point);

/* Both ends are included. */
typedef struct RatRange {
    Rat low, high;
} RatRange;

/* The points within the columns' limits at which no row is negative. All numbers are integers. */
typedef struct Polytope {
    VEC(RatRange) columns;
    VEC(Linear) rows;
} Polytope;

/*
 * A vertex at which the objective is greatest, or NULL if the polytope is empty. Takes its work
 * from `*budget`, and also returns NULL once that is negative.
 */
const Rat *simplex_maximise(Arena *arena, const Polytope *polytope, Linear objective,
                            int64_t *budget);

#endif
