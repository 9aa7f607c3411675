/*
 * Writes the top level around the sequencer, for any family. docs/bitstream.md describes it.
 *
 *     oscillator -> clock generator -> output clock and core clock
 *     input pins -> synchronisers -> sequencer -> serializer -> I/O cells -> output pins
 *
 * The serializer is present only with a gear above 2. Every name that the top level adds has a '$'
 * in it, so it cannot clash with a user's name.
 */
#ifndef CCDTC_FPGA_TOP_H
#define CCDTC_FPGA_TOP_H

#include "fpga/target.h"
#include "verilog/module.h"

/*
 * The two modules that hold a family's primitives. Each is the NAME of rtl_templates/ccdtc_NAME.v,
 * and has the same ports in every family.
 */
typedef struct TopCells {
    const char *clocks; /* from `oscillator`, makes `fast`, `slow` and `ready` */
    const char *output; /* for one `pad`, from `clk`, `enable`, `first` and `second`; takes DDR */
    NamedConnections clock_parameters;
    bool clocks_take_reset; /* that module also has the input `rst` */
    unsigned reset_clocks;  /* from the end of a reset until the outputs are turned on */
} TopCells;

const char *top_level_verilog(Arena *arena, const FpgaTarget *target, const TopCells *cells);

void top_set_parameter(Arena *arena, NamedConnections *parameters, const char *name,
                       unsigned value);

/* The name of the instance that drives this bit of a port. */
const char *top_output_cell_name(Arena *arena, const DevicePort *port, unsigned bit);

#endif
