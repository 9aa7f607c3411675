/*
 * Runs Yosys, nextpnr and the family's bitstream packer, in a scratch folder.
 *
 * Synthesis runs once. Place and route then runs with the seeds 1, 2, 3 and so on until a result
 * meets timing, and that result is packed.
 */
#ifndef CCDTC_FPGA_FLOW_H
#define CCDTC_FPGA_FLOW_H

#include "fpga/family.h"

typedef struct FlowInputs {
    const char *core, *top, *constraints; /* the files' texts */
    unsigned seeds; /* how many placements to try before giving up on the timing */
} FlowInputs;

/* The frequency that a clock must have, and the highest that nextpnr allows it, in MHz. */
typedef struct ClockTiming {
    double needed, reached;
} ClockTiming;

typedef struct Bitstream {
    Text bytes, netlist;
    unsigned seed;
    long long cells, cells_available;
    VEC(ClockTiming) clocks; /* the core clock, then the output clock if that is another */
} Bitstream;

typedef enum FlowResult {
    FLOW_DONE,
    FLOW_REFUSED, /* the design does not fit, uses a pin that is absent, or misses timing */
    FLOW_BROKEN,  /* a tool is missing or failed, or a file could not be written */
} FlowResult;

FlowResult flow_run(Diagnostics *diags, const FpgaTarget *target, const FlowInputs *inputs,
                    Bitstream *bitstream);

#endif
