/*
 * Finds the integer directions in which a polytope is thin.
 *
 * Branching on one column at a time is very slow in a long, slanted polytope such as 1 <= 1000 a -
 * 1000 b + c <= 5, because each branch removes only a small piece. Branching on the form a - b
 * leaves only one or two slices.
 */
#ifndef CCDTC_SOLVE_LATTICE_H
#define CCDTC_SOLVE_LATTICE_H

#include "solve/simplex.h"

typedef struct LatticeDirection {
    Linear form;
    RatRange range; /* the least and greatest value of the form on the polytope */
} LatticeDirection;

/*
 * `count` forms over the given columns, which are all integers exactly where those columns are.
 * NULL if the polytope is empty or the budget runs out.
 */
const LatticeDirection *lattice_directions(Arena *arena, const Polytope *polytope,
                                           const size_t *columns, size_t count, int64_t *budget);

#endif
