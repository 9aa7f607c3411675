/* The table of the FPGA families for which ccdtc can make a bitstream. */
#ifndef CCDTC_FPGA_FAMILIES_H
#define CCDTC_FPGA_FAMILIES_H

#include "fpga/family.h"

typedef struct FpgaPart {
    const FpgaFamily *family; /* NULL if no family has the part */
    const char *name;         /* as nextpnr names it */
} FpgaPart;

/* Case is ignored, and the family's name may come first: "hx8k", "iCE40HX8K" or "ice40-hx8k". */
FpgaPart fpga_find_part(const char *name);

/* Adds an error that lists the parts of every family. */
void fpga_report_unknown_part(Diagnostics *diags, BoardName part);

#endif
