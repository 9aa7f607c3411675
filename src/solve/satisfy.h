/* Decides whether some values of the params pass a test. */
#ifndef CCDTC_SOLVE_SATISFY_H
#define CCDTC_SOLVE_SATISFY_H

#include "tree/design.h"

typedef enum Satisfiability { SAT_NO, SAT_YES, SAT_UNKNOWN } Satisfiability;

/*
 * Exact over the integers within the params' ranges; UNKNOWN where the work passes a fixed budget.
 * On YES, `example` gets one passing value for each param.
 */
Satisfiability satisfy(const Design *design, const Predicate *predicate, int64_t *example);

#endif
