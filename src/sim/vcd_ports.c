#include "sim/vcd_ports.h"

#include "base/minmax.h"

size_t declare_inputs(Vcd *vcd, const char *scope, const Wiring *wiring) {
    size_t first = vcd_wire(vcd, scope, "rst", 1);
    for (size_t i = 0; i < wiring->stimulus.ports.count; i++) {
        const PackedPort *port = &wiring->stimulus.ports.items[i];
        vcd_wire(vcd, scope, port->name, port->width);
    }
    return first;
}

void write_inputs(Vcd *vcd, size_t first, const Wiring *wiring, int64_t tick,
                  const StimulusStep *step) {
    vcd_set(vcd, tick, first, step->reset, 0);
    for (size_t i = 0; i < wiring->stimulus.ports.count; i++)
        vcd_set(vcd, tick, first + 1 + i, input_port_value(&wiring->stimulus.ports.items[i], step),
                0);
}

size_t declare_outputs(Vcd *vcd, const char *scope, const Wiring *wiring, bool pins) {
    size_t first = SIZE_MAX;
    for (size_t i = 0; i < wiring->response.ports.count; i++) {
        const PackedPort *port = &wiring->response.ports.items[i];
        if (pins || port->role != ROLE_PIN) {
            size_t wire = vcd_wire(vcd, scope, port->name, port->width);
            first = MIN_OF(first, wire);
        }
    }
    return first;
}

void write_outputs(Vcd *vcd, size_t first, const Wiring *wiring, bool pins, int64_t tick,
                   const ModelOutputs *outputs) {
    for (size_t i = 0, wire = first; i < wiring->response.ports.count; i++) {
        const PackedPort *port = &wiring->response.ports.items[i];
        if (pins || port->role != ROLE_PIN)
            vcd_set(vcd, tick, wire++, output_port_value(port, outputs), 0);
    }
}
