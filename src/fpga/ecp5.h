/* The Lattice ECP5 family: its parts, its PLL, its top level and its LPF constraints. */
#ifndef CCDTC_FPGA_ECP5_H
#define CCDTC_FPGA_ECP5_H

#include "fpga/family.h"

extern const FpgaFamily ecp5_family;

#endif
