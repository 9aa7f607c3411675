/* Reads the clocks' timing from nextpnr's report, and judges it with allowance for their errors. */
#ifndef CCDTC_FPGA_TIMING_H
#define CCDTC_FPGA_TIMING_H

#include <jansson.h>

#include "fpga/family.h"

/* The frequencies of a clock, in MHz. */
typedef struct ClockTiming {
    const char *name; /* "core clock", "output clock" or "falling edge" */
    double nominal;
    double needed;  /* with the allowance for FpgaTarget.clock_error */
    double reached; /* the highest that nextpnr allows it */
} ClockTiming;

/*
 * The core clock, then the output clock if that is another. With DDR outputs, the last is the
 * output clock once more, for only the paths from its rising edge to its falling edge.
 */
typedef VEC(ClockTiming) ClockTimings;

/* Empty if the report lacks a clock. With DDR outputs, it should have the detailed net timings. */
ClockTimings timing_read(Arena *arena, const FpgaTarget *target, const json_t *report);

/* The least `reached` / `needed` of the clocks. The timing is met if this is at least 1. */
double timing_fraction_met(ClockTimings clocks);

/* Adds the error for the best of so many placements, with a tick and a gear that should work. */
void timing_report_missed(Diagnostics *diags, const FpgaTarget *target, ClockTimings clocks,
                          unsigned placements);

#endif
