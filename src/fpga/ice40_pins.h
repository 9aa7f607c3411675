/* Checks that an iCE40's package has the pins that the board places, and that each is safe. */
#ifndef CCDTC_FPGA_ICE40_PINS_H
#define CCDTC_FPGA_ICE40_PINS_H

#include "base/diag.h"
#include "fpga/target.h"

/*
 * This is FpgaFamily.check_pins. An unsafe pad is an error for a sensor's clock pin, and the
 * warning `unsafe-pad` for any other port.
 */
void ice40_check_pins(Diagnostics *diags, const FpgaTarget *target);

#endif
