/* Sorts the rules' results so that the one with the least margin comes first. */
#ifndef CCDTC_REPORT_MARGINS_H
#define CCDTC_REPORT_MARGINS_H

#include "report/summary.h"

typedef struct RankedResult {
    const Rule *rule;
    RuleResult result;

    /*
     * The margin divided by the bound's nearest end, so that times and voltages can be compared: 12
     * us against `>= 10 us` gives 0.2. If that end is 0, the divisor is the largest of the ends and
     * the measurements. It is NULL if there is no margin.
     */
    Rat relative;
    size_t order_in_source; /* breaks ties */
} RankedResult;
typedef VEC(RankedResult) RankedResults;

/*
 * Failures come first, then uncertain results, then those that pass or are waived, then the rest.
 * Each group is sorted by its relative margin. A `measure` has no bound, and is left out.
 */
RankedResults results_by_margin(Arena *arena, const Outcomes *outcomes);

#endif
