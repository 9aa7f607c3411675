/*
 * Puts a sequencer behind registers on a processor's bus. docs/registers.md describes the result.
 *
 * This module generates the top module, which joins three hand-written modules to the sequencer:
 *
 *     processor -> adapter -> registers -> clock crossing -> sequencer
 *
 * Only the adapter depends on the bus. To add a bus, add its name to BUS_NAMES, and its adapter to
 * rtl_templates/ccdtc_bus_adapters/ and to local.mk.
 */
#ifndef CCDTC_BUS_BUS_H
#define CCDTC_BUS_BUS_H

#include "synth/circuit.h"

#define BUS_NAMES "apb|axi-lite|wishbone"

typedef struct BusFiles {
    const char *module; /* the top module, such as DEVICE_axi_lite; it needs DEVICE.v too */
    const char *clock;  /* the name of the bus's clock port */
    const char *verilog_name, *verilog;
    const char *header_name, *header;
} BusFiles;

/* `bus` is one of BUS_NAMES. Returns NULL after a located error. */
const BusFiles *bus_write(Diagnostics *diags, const Circuit *circuit, const char *bus);

#endif
