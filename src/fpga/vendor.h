/*
 * Decides what `build` makes of the `board` section, for a part that a vendor's tools program.
 * docs/vendors.md has the table of cases.
 */
#ifndef CCDTC_FPGA_VENDOR_H
#define CCDTC_FPGA_VENDOR_H

#include "fpga/family.h"

/*
 * Returns the target if a top level is to be written, and otherwise NULL. It warns of what the
 * board asks for and only a top level could do, and adds an error if the oscillator is unusable.
 */
const FpgaTarget *vendor_plan(Diagnostics *diags, const Design *design, unsigned gear,
                              bool has_bus);

/* False without a board, and for a family that has another format for its pins. */
bool vendor_takes_xdc_pins(const Design *design);

#endif
