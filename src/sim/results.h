/* The result of a co-simulation as text and as JUnit XML. report/simulation.h has the JSON. */
#ifndef CCDTC_SIM_RESULTS_H
#define CCDTC_SIM_RESULTS_H

#include "base/junit.h"
#include "sim/sim.h"

/* A trial is skipped if no ticks were left for it, or if the simulation stopped before it. */
JunitResult trial_result(const SimResult *result, const SimTrial *trial);

/* A rule fails if an error names it, and is skipped if it measured nothing on the RTL's pins. */
JunitResult rule_result(const SimResult *result, const Diagnostics *diags, size_t rule);

/* Warns of each mode that the plan never enters. */
void warn_of_missed_modes(const SimResult *result, Diagnostics *diags);

/* A line for each trial, with what was shortened or left out, and a last line with the verdict. */
const char *results_text(Arena *arena, const SimResult *result, bool ok);

/* A case for the description, for each trial and for each rule. `result` may have no plan. */
const char *results_junit(const SimResult *result, const Diagnostics *diags, const char *suite);

#endif
