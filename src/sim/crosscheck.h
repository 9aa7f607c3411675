/* Checks what the monitors measured against the ranges that the prover calculated. */
#ifndef CCDTC_SIM_CROSSCHECK_H
#define CCDTC_SIM_CROSSCHECK_H

#include "base/diag.h"
#include "tree/outcome.h"

/* Adds an error for each rule that was measured outside its proved range: a bug in ccdtc. */
void crosscheck(Diagnostics *diags, const Outcomes *proved, const Outcomes *measured);

#endif
