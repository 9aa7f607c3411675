/*
 * From a design to its circuit. docs/verilog.md describes the result.
 *
 * The timing tree is first lowered to a state machine (lower.h, fsm.h). Then the builders add their
 * logic to one netlist, in this order: the request pipeline, the states with their loop counters
 * (control.h), the patterns and outputs (outputs.h), and the timer (timer.h). The length of the
 * request pipeline is known only after that, so the builders are finished in a second step.
 */
#ifndef CCDTC_SYNTH_CIRCUIT_H
#define CCDTC_SYNTH_CIRCUIT_H

#include "base/diag.h"
#include "synth/netlist.h"
#include "tree/design.h"

typedef struct Circuit {
    const Design *design;
    unsigned gear; /* ticks a clock: 1, 2, 4 or 8 */

    /*
     * L of docs/interface.md, in ticks, at the ports of design_module() and at the sequencer's own.
     * Both are multiples of `gear`, below MAX_LATENCY.
     */
    unsigned latency, core_latency;

    const struct Controller *control;
    const Netlist *netlist;
    Nets inputs;      /* the ports after clk and rst, in order */
    Nets outputs;     /* the register of each output port, in order */
    const Net *fault; /* in a guarded design, the last of those: see self_check.h */
} Circuit;

enum { MAX_LATENCY = 1024, GUARD_LATENCY_CLOCKS = 2 };

/* Whether Verilog tools misread this name even when it is escaped. */
bool tools_misread_name(const char *name);

/* NULL after a located error: a name that a port already has, or a circuit past the limits. */
const Circuit *circuit_of_design(Arena *arena, const Design *design, unsigned gear,
                                 Diagnostics *diags);

/* Prints each state's name, length and call site, what it sets and what follows it. */
void fsm_dump(Text *out, const Circuit *circuit);

/* The same table, with each line as a Verilog comment. */
void fsm_write_comment(Text *out, const Circuit *circuit);

#endif
