/* Explains the first tick in which the RTL and the model differ. */
#ifndef CCDTC_SIM_MISMATCH_H
#define CCDTC_SIM_MISMATCH_H

#include "sim/compare.h"

typedef struct Mismatch {
    int64_t tick;
    const char *signal;
    const char *expected, *actual; /* a level's name, a number, or bits such as X */
    Span span;                     /* what set the signal in the model */
    const char *vcd;               /* NULL if it could not be written */
    Diag *diag;
} Mismatch;

/* After COMPARE_MISMATCH: adds an error, and writes the ticks around it to a VCD. */
const Mismatch *explain_mismatch(Diagnostics *diags, const Comparison *comparison, int64_t tick,
                                 const char *vcd_path);

#endif
