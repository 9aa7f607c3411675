/* The errors of the clock that a board gives its outputs, which the proof must take in. */
#ifndef CCDTC_FPGA_CLOCK_ERROR_H
#define CCDTC_FPGA_CLOCK_ERROR_H

#include "base/diag.h"
#include "tree/design.h"

/*
 * A `gear` of 0 asks for the board's own gear. A design without a board has no errors, and a part
 * that no family has adds none to the oscillator's tolerance. Whether the board can make the
 * clock at all matters only to the commands that build for it, and is not reported here. The one
 * error is a duty-cycle error that can take up a whole tick, which is then left out.
 */
ClockError board_clock_error(Diagnostics *diags, const Design *design, unsigned gear);

#endif
