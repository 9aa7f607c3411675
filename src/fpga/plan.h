/* Checks that a `board` section says enough for a bitstream, and fills in what it may leave out. */
#ifndef CCDTC_FPGA_PLAN_H
#define CCDTC_FPGA_PLAN_H

#include "fpga/family.h"

/* A `gear` of 0 asks for the board's own gear. Returns NULL after an error. */
const FpgaTarget *fpga_plan(Diagnostics *diags, const Design *design, unsigned gear);

/* Two of its steps, for a design that has a board. The first leaves `family` NULL if it is unknown.
 */
FpgaTarget *fpga_new_target(Arena *arena, const Design *design, unsigned gear);
void fpga_plan_ports(Diagnostics *diags, FpgaTarget *target);

#endif
