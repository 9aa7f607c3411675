/* The table of the FPGA families for which ccdtc can write a top level. */
#ifndef CCDTC_FPGA_FAMILIES_H
#define CCDTC_FPGA_FAMILIES_H

#include "fpga/family.h"

typedef struct FpgaPart {
    const FpgaFamily *family; /* NULL if no family has the part */
    const char *name;         /* for a bitstream, as nextpnr names it */
} FpgaPart;

/* Case is ignored, and the family's name may come first: "hx8k", "iCE40HX8K" or "ice40-hx8k". */
FpgaPart fpga_find_part(const char *name);

/* Adds an error for a part that can have no bitstream, and says which parts can. */
void fpga_report_unknown_part(Diagnostics *diags, BoardName part);

#endif
