/*
 * Puts a sequencer behind registers on a processor's bus. docs/registers.md describes the result.
 *
 * The logic is fixed, in rtl_templates/ccdtc_bus_*.v. What is generated is a top module that joins
 * it to the sequencer, and the firmware's header.
 */
#ifndef CCDTC_BUS_BUS_H
#define CCDTC_BUS_BUS_H

#include "synth/circuit.h"

#define BUS_NAMES "apb|axi-lite|wishbone"

typedef struct BusFiles {
    const char *module; /* the top one, as in DEVICE_axi_lite; it needs DEVICE.v too */
    const char *clock;  /* the bus's port */
    const char *verilog_name, *verilog;
    const char *header_name, *header;
} BusFiles;

/* `bus` is one of BUS_NAMES. NULL after a located error. */
const BusFiles *bus_write(Diagnostics *diags, const Circuit *circuit, const char *bus);

#endif
