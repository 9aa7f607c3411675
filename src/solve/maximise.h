/* The greatest value of a polynomial over the integer points that meet some constraints. */
#ifndef CCDTC_SOLVE_MAXIMISE_H
#define CCDTC_SOLVE_MAXIMISE_H

#include "solve/problem.h"

/* Adds an extra unknown. */
Poly problem_unknown(Algebra *algebra, Problem *problem, int64_t most);

/* What one search may cost, in updates of a simplex cell. */
enum { SEARCH_BUDGET = 40000000 };

/* Exact, unless the work uses up `*budget`. */
Solution maximise_within(Algebra *algebra, const Problem *problem, int64_t *budget);

/* The same by linear programs alone, without any attempt on boxes (solve/box.h). */
Solution relaxation_maximise(Algebra *algebra, const Problem *problem, int64_t *budget);

/* Exact, unless the work exceeds SEARCH_BUDGET, in which case the algebra gives up. */
Solution maximise(Algebra *algebra, const Problem *problem);

/* Params that satisfy the guard, which are the defaults if possible. NULL if there are none. */
const int64_t *guard_example(Algebra *algebra, const Guard *guard);

#endif
