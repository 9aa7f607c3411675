/* The Xilinx 7 series: its parts, its MMCM and its top level. A vendor's tools do the rest. */
#ifndef CCDTC_FPGA_XILINX_H
#define CCDTC_FPGA_XILINX_H

#include "fpga/family.h"

extern const FpgaFamily xilinx_family;

#endif
