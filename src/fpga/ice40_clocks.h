/*
 * The clock of an iCE40's output cells: which frequencies the board can make, and how exact they
 * are. The clock is the oscillator itself if possible, and otherwise comes from the PLL.
 */
#ifndef CCDTC_FPGA_ICE40_CLOCKS_H
#define CCDTC_FPGA_ICE40_CLOCKS_H

#include "base/diag.h"
#include "fpga/ice40_pll.h"
#include "fpga/target.h"

typedef struct Ice40Clock {
    Rat output;                   /* in Hz; NULL if there is no such clock */
    const Ice40Pll *pll;          /* NULL if the oscillator is used directly */
    unsigned oscillator_halvings; /* how often the internal oscillator's 48 MHz is halved */
} Ice40Clock;

/* The clock that is nearest to `wanted`, of those that are not above `ceiling`, if one is given. */
Ice40Clock ice40_nearest_clock(Arena *arena, const FpgaTarget *target, Rat wanted, Rat ceiling);

/*
 * FpgaFamily.plan_clocks, without the advice. Returns the error that a tick cannot be made, if that
 * is the case, and otherwise NULL. It does not depend on where the ports are placed.
 */
Diag *ice40_plan_clocks(Diagnostics *diags, FpgaTarget *target);

#endif
