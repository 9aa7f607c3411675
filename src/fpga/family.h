/*
 * All that is particular to one family of FPGAs, as a row of the table in families.c.
 *
 * The rest of this folder reaches a family only through its row. To add a family, write its row
 * and its top level, as ice40.c and ice40_top.c do, and list the row in that table.
 *
 * If only a vendor's tools make the bitstream, the row has `part_prefixes` in place of `parts`, and
 * leaves out `advise_clocks`, `check_pins` and everything from `routed_suffix` on.
 */
#ifndef CCDTC_FPGA_FAMILY_H
#define CCDTC_FPGA_FAMILY_H

#include "base/process.h"
#include "fpga/target.h"

typedef struct FpgaTool {
    const char *program;
    const char *debian_package; /* named in the error if the program is missing */
} FpgaTool;

/* The names of the files that the tools hand to each other, in the folder where they run. */
typedef struct FlowFiles {
    const char *constraints; /* the pin constraints, which nextpnr reads */
    const char *routed;      /* nextpnr's result, which the packer reads */
    const char *bitstream;
} FlowFiles;

typedef struct FpgaFamily {
    const char *name;         /* "iCE40"; a board may also write it before the name of a part */
    const char *const *parts; /* as nextpnr names them; ends with NULL */
    const char *const *part_prefixes; /* in lower case and without hyphens; ends with NULL */

    /*
     * Sets `output_clock` and `clock_error`, and adds an error if the oscillator cannot give the
     * target's clocks.
     */
    void (*plan_clocks)(Diagnostics *diags, FpgaTarget *target);

    /*
     * Adds help that names a tick and a gear that should work. The figures are the nominal clocks
     * that the sequencer and the DDR outputs were found to allow, each 0 if it was not measured.
     */
    void (*advise_clocks)(Diag *diag, const FpgaTarget *target, double core_mhz, double ddr_mhz);

    /* Checks the package and the placed pins. It runs after plan_clocks, even if that failed. */
    void (*check_pins)(Diagnostics *diags, const FpgaTarget *target);

    /* These write the top module, with its clock generator and I/O cells, and its constraints. */
    const char *(*top_verilog)(Arena *arena, const FpgaTarget *target);
    const char *(*constraints)(Arena *arena, const FpgaTarget *target);
    const char *constraints_suffix, *routed_suffix, *bitstream_suffix; /* without the dot */

    const char *synth_command; /* of Yosys; it must take the options -top and -json */
    FpgaTool nextpnr, packer;

    /* These add the arguments that depend on the family. The flow adds nextpnr's common ones. */
    void (*add_nextpnr_arguments)(Arena *arena, ProcessSpec *spec, const FpgaTarget *target,
                                  const FlowFiles *files);
    void (*add_packer_arguments)(Arena *arena, ProcessSpec *spec, const FlowFiles *files);

    const char *logic_cell; /* its name in nextpnr's utilization report */
} FpgaFamily;

#endif
