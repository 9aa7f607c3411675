/* The rules' findings, the tightest first. */
#ifndef CCDTC_REPORT_MARGINS_H
#define CCDTC_REPORT_MARGINS_H

#include "report/summary.h"

typedef struct Margin {
    const Rule *rule;
    Finding finding;

    /*
     * The margin over the size of the bound's nearest end, so that times and voltages compare. If
     * that end is 0, over the largest of the ends and measurements. NULL where there is no margin.
     */
    Rat share;
    size_t place; /* in the order of the description */
} Margin;
typedef VEC(Margin) Margins;

/* Of all but the `measure`s: what fails, what is uncertain, the rest by share, what has none. */
Margins ranked_margins(Arena *arena, const Outcomes *outcomes);

#endif
