/* The result of a co-simulation as JSON. docs/simulation.md lists the keys. */
#ifndef CCDTC_REPORT_SIMULATION_H
#define CCDTC_REPORT_SIMULATION_H

#include <jansson.h>

#include "sim/sim.h"

/* Adds the keys to the object from verdict_json. `result` must have a plan. */
void add_simulation_json(json_t *root, const SimResult *result, const Diagnostics *diags);

#endif
