/* Writes a circuit as Verilog-2005. docs/verilog.md describes the result. */
#ifndef CCDTC_VERILOG_VERILOG_H
#define CCDTC_VERILOG_VERILOG_H

#include "synth/circuit.h"
#include "verilog/keywords.h"

/*
 * Appends the whole of DEVICE.v. The ports come in this order: clk, rst, run, mode, the params,
 * the inputs, busy, frame_start, error, the pins that are not internal, and in a guarded
 * design, fault. If the outputs go straight to package pins, synthesis is told to keep equal output
 * registers apart.
 */
void verilog_write(Text *out, const Circuit *circuit, bool drives_pins);

/*
 * Appends rtl_templates/ccdtc_MODULE.v. The device's name goes before the module's, so that one
 * project can hold several sequencers.
 */
void verilog_write_fixed(Text *out, const Design *design, const char *module);

#endif
