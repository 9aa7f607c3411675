/*
 * Compares what a simulator sends with the C model, on every output and in every tick.
 *
 * Neither side is stepped tick by tick here. The model skips to its next change, and so says that
 * the outputs keep one value for, say, 960 ticks. The simulator sends records of the same form: a
 * value, and the number of ticks for which it lasted. The comparison takes records until they cover
 * those 960 ticks, and requires each of them to have the model's value. So the work grows with the
 * number of changes, not with the number of ticks. The simulator is a separate process, and goes
 * on with the next ticks in the meantime.
 */
#ifndef CCDTC_SIM_COMPARE_H
#define CCDTC_SIM_COMPARE_H

#include "sim/plan.h"
#include "sim/progress.h"
#include "sim/simulator.h"
#include "trace/vcd.h"

typedef struct Comparison {
    const ReferenceModel *reference;
    const Wiring *wiring;
    const Plan *plan;
    Responses *responses;
    Progress *progress;

    /* Gets the RTL's pins for as long as they agree, with the internal pins from the model. */
    Sink sink;
    Vcd *vcd; /* gets the same pins, and the other ports; may be NULL */
} Comparison;

typedef enum CompareResult {
    COMPARE_AGREED,
    COMPARE_MISMATCH,        /* `responses` is left at the tick that differs */
    COMPARE_SIMULATOR_ENDED, /* the simulator stopped early */
    COMPARE_SINK_STOPPED,    /* the sink or the VCD refused further changes */
} CompareResult;

/* `*tick` gets the number of ticks that agreed. */
CompareResult compare(Arena *arena, const Comparison *comparison, int64_t *tick);

#endif
