/* A polynomial to maximise over the integer points that meet some constraints. */
#ifndef CCDTC_SOLVE_PROBLEM_H
#define CCDTC_SOLVE_PROBLEM_H

#include "solve/guard.h"

/* None of its polynomials may contain a symbol. */
typedef struct Problem {
    const Guard *guard;
    const int64_t *params; /* the only values that the params may take; NULL for their ranges */
    VEC(int64_t) extras;   /* further unknowns, each from 0 up to this */
    VEC(Poly) not_negative;
    Poly objective;
    bool accept_any; /* stop at the first solution; the objective only steers the search */
} Problem;

typedef struct Solution {
    const int64_t *point; /* the params, then the extras; NULL if no point meets the constraints */
    int64_t value;
    bool is_uncertain; /* the search was cut short: there may be a better point, or any */
} Solution;

/* The values that a param or an extra may take. */
static inline Interval problem_range(const Algebra *algebra, const Problem *problem,
                                     size_t unknown) {
    const Design *design = algebra->design;
    if (unknown >= design->params.count)
        return (Interval){0, problem->extras.items[unknown - design->params.count]};
    if (problem->params)
        return (Interval){problem->params[unknown], problem->params[unknown]};
    return (Interval){design->params.items[unknown].low, design->params.items[unknown].high};
}

#endif
