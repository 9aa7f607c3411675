/*
 * Sets of param values, as decision diagrams over linear comparisons.
 *
 * Guards are canonical as formulas, so the parts of a set that was split join up again into the
 * very same guard. Comparisons of one sum with different numbers are related; those of different
 * sums are not, so a guard other than NEVER may still be empty. solve/maximise.h decides that.
 */
#ifndef CCDTC_SOLVE_GUARD_H
#define CCDTC_SOLVE_GUARD_H

#include "solve/poly.h"

/* `form` >= `threshold` ? `above` : `below`. The two constant guards have no form. */
typedef struct Guard {
    const Monomials *form;
    int64_t threshold;
    const struct Guard *below, *above;
} Guard;

extern const Guard guard_constants[2];
#define NEVER (&guard_constants[0])
#define ALWAYS (&guard_constants[1])

/* `sum` >= `least`, for a linear polynomial in params and extremes. */
const Guard *guard_at_least(Algebra *algebra, Poly sum, int64_t least);
const Guard *guard_of_predicate(Algebra *algebra, const Predicate *predicate);

const Guard *guard_not(Algebra *algebra, const Guard *a);
const Guard *guard_and(Algebra *algebra, const Guard *a, const Guard *b);
const Guard *guard_or(Algebra *algebra, const Guard *a, const Guard *b);

bool guard_holds(Algebra *algebra, const Guard *guard, const int64_t *params);

#endif
