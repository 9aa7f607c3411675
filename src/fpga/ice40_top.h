/* The iCE40's top level: the one that top.h describes, with this family's PLL and I/O cells. */
#ifndef CCDTC_FPGA_ICE40_TOP_H
#define CCDTC_FPGA_ICE40_TOP_H

#include "fpga/target.h"

const char *ice40_top_verilog(Arena *arena, const FpgaTarget *target);

#endif
