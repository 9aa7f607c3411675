/* Decides whether some values of the params satisfy a predicate. */
#ifndef CCDTC_SOLVE_SATISFY_H
#define CCDTC_SOLVE_SATISFY_H

#include "tree/design.h"

typedef enum Satisfiability { SAT_NO, SAT_YES, SAT_UNKNOWN } Satisfiability;

/*
 * The answer is exact over the integers within the params' ranges, or SAT_UNKNOWN if the work
 * exceeds a fixed budget. With SAT_YES, `example` gets a satisfying value for each param.
 */
Satisfiability satisfy(const Design *design, const Predicate *predicate, int64_t *example);

#endif
