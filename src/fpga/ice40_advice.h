/*
 * Says which tick and gear would work on an iCE40, where the present ones cannot be made or miss
 * their timing. Whether a tick can be made is exact. Whether it meets its timing is an estimate.
 */
#ifndef CCDTC_FPGA_ICE40_ADVICE_H
#define CCDTC_FPGA_ICE40_ADVICE_H

#include "base/diag.h"
#include "fpga/target.h"

/* This is FpgaFamily.advise_clocks. */
void ice40_advise_clocks(Diag *diag, const FpgaTarget *target, double core_mhz, double ddr_mhz);

#endif
