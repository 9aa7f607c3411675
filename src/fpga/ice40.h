/* How a design goes onto its board's iCE40: the clocks, and what becomes of each port. */
#ifndef CCDTC_FPGA_ICE40_H
#define CCDTC_FPGA_ICE40_H

#include "base/diag.h"
#include "fpga/pll.h"
#include "tree/ports.h"

typedef struct Ice40 {
    const Design *design;
    const char *part; /* as nextpnr names it: "hx8k" */
    const char *top;  /* the top module's name */
    unsigned gear;

    Rat core_clock, pin_clock; /* Hz; the second is faster with a gear above 2 */
    Pll pll;                   /* its output is NULL where the oscillator is the clock */

    DevicePorts ports;
    const PortBinding *links; /* for each port. Every input is placed or fixed */
} Ice40;

/* The part as nextpnr names it, or NULL if it is no iCE40. Takes "hx8k" and "iCE40HX8K" alike. */
const char *ice40_part(const char *name);

/* NULL after an error. A `gear` of 0 asks for the board's. */
const Ice40 *ice40_plan(Diagnostics *diags, const Design *design, unsigned gear);

/* "name" or "name[2]": one bit of a port, as constraint files name it. */
const char *port_bit_name(Arena *arena, const char *name, unsigned width, unsigned bit);

/* A line for each placed output, after `prefix`: the resistor that holds it while it is off. */
void ice40_list_pulls(Text *out, const Ice40 *ice40, const char *prefix);

#endif
