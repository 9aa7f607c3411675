/* The Lattice iCE40 family: its parts, its clocks, its PCF constraints and its tools. */
#ifndef CCDTC_FPGA_ICE40_H
#define CCDTC_FPGA_ICE40_H

#include "fpga/family.h"

extern const FpgaFamily ice40_family;

#endif
