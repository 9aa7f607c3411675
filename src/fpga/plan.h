/* Checks that a `board` section says enough for a bitstream, and fills in what it may leave out. */
#ifndef CCDTC_FPGA_PLAN_H
#define CCDTC_FPGA_PLAN_H

#include "fpga/family.h"

/* A `gear` of 0 asks for the board's own gear. Returns NULL after an error. */
const FpgaTarget *fpga_plan(Diagnostics *diags, const Design *design, unsigned gear);

#endif
