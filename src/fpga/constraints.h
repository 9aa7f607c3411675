/* Writes the SDC and XDC files with which the sequencer is built in a vendor's own tools. */
#ifndef CCDTC_FPGA_CONSTRAINTS_H
#define CCDTC_FPGA_CONSTRAINTS_H

#include "fpga/target.h"

/* The module that is constrained as the top level: the sequencer, or its register block. */
typedef struct Constrained {
    const Design *design;
    unsigned gear;
    const char *module;
    const char *bus_clock; /* the bus's clock port, or NULL if there is no register block */
    bool takes_xdc_pins;
} Constrained;

const char *sdc_text(Arena *arena, const Constrained *top);
const char *xdc_text(Arena *arena, const Constrained *top);

/* Only the clocks, because nextpnr refuses most other commands of SDC. */
const char *nextpnr_sdc_text(Arena *arena, const Constrained *top);

/* For the top level that xilinx.c writes. */
const char *top_xdc_text(Arena *arena, const FpgaTarget *target);

#endif
