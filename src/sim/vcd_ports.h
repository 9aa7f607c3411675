/* Writes the RTL's ports to a VCD. The functions that declare wires return the first's number. */
#ifndef CCDTC_SIM_VCD_PORTS_H
#define CCDTC_SIM_VCD_PORTS_H

#include "sim/wiring.h"
#include "trace/vcd.h"

/* `rst` and the input ports. */
size_t declare_inputs(Vcd *vcd, const char *scope, const Wiring *wiring);
void write_inputs(Vcd *vcd, size_t first, const Wiring *wiring, int64_t tick,
                  const StimulusStep *step);

/* The status ports, and also the ports of the pins if `pins` is true. */
size_t declare_outputs(Vcd *vcd, const char *scope, const Wiring *wiring, bool pins);
void write_outputs(Vcd *vcd, size_t first, const Wiring *wiring, bool pins, int64_t tick,
                   const ModelOutputs *outputs);

#endif
