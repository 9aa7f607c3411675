/*
 * Co-simulation: the RTL against the C model, with the rule monitors watching its pins.
 *
 * The model is compiled and loaded (reference.h), a stimulus is planned with its help (plan.h), a
 * simulator plays that into the RTL (simulator.h), and its outputs are compared (compare.h).
 */
#ifndef CCDTC_SIM_SIM_H
#define CCDTC_SIM_SIM_H

#include "monitor/monitor.h"
#include "sensor/sensor.h"
#include "sim/mismatch.h"
#include "synth/circuit.h"

typedef struct SimOptions {
    const Simulator *simulator;
    unsigned gear;
    PlanOptions plan;
    RtlFiles rtl;             /* none for the generated Verilog */
    const char *vcd;          /* of the whole run; may be NULL */
    const char *mismatch_vcd; /* written only if there is one */
    Sensor *sensor; /* gets the RTL's pins, and keeps the first mode's frame; may be NULL */
} SimOptions;

typedef enum SimVerdict {
    SIM_PASSED,
    SIM_FAILED,
    SIM_TROUBLE, /* a tool is missing or failed, or a file cannot be written */
} SimVerdict;

typedef struct SimResult {
    SimVerdict verdict;
    const Design *design;
    const SimOptions *options;
    unsigned latency;

    /* The rest is empty unless the simulator was started. */
    const Plan *plan;
    int64_t agreed;           /* ticks */
    const Mismatch *mismatch; /* or NULL */
    const Diag *stop;         /* why not all of the plan agreed, or NULL */
    const Monitors *monitors;
} SimResult;

/* All that goes wrong is added to `diags`. */
SimResult simulate(Diagnostics *diags, const Outcomes *proved, const SimOptions *options);

#endif
