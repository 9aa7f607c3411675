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

#endif
