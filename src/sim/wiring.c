#include "sim/wiring.h"

#include <inttypes.h>
#include <string.h>

#include "base/minmax.h"
#include "base/unreachable.h"
#include "verilog/module.h"
#include "verilog/verilog.h"

enum { WORD_BITS = 32 };

static unsigned bits_used(const PortVector *vector) {
    if (!vector->ports.count)
        return 0;
    const PackedPort *last = &vector->ports.items[vector->ports.count - 1];
    return last->offset + last->width;
}

/*
 * A vector is never given exactly two words. Verilator would store those as one 64-bit number, in
 * which the order of the words depends on the machine.
 */
static size_t words_of(const PortVector *vector, size_t copies) {
    size_t words = (bits_used(vector) + WORD_BITS - 1) / WORD_BITS;
    return words + (words * copies == 2);
}

const Wiring *wiring_of(Arena *arena, const Design *design, unsigned gear) {
    Wiring *wiring = NEW(arena, Wiring);
    wiring->design = design;
    wiring->gear = gear;
    wiring->wrapper = same(design->device, "ccdtc_wrapper") ? "ccdtc_wrapper_2" : "ccdtc_wrapper";

    DevicePorts ports = design_ports(arena, design);
    for (size_t i = 0; i < ports.count; i++) {
        const DevicePort *from = &ports.items[i];
        PortVector *vector = from->is_output ? &wiring->response : &wiring->stimulus;
        const Pin *pin = from->role == ROLE_PIN ? &design->pins.items[from->index] : NULL;
        PackedPort port = {from->role, from->index,       pin,
                           from->name, bits_used(vector), from->width};
        PUSH(arena, &vector->ports, port);
    }
    wiring->stimulus.words = words_of(&wiring->stimulus, 1);
    wiring->response.words = words_of(&wiring->response, gear);
    return wiring;
}

/* With gearing, a port gets one slice from each copy of the vector, the latest tick highest. */
static void connect_ports(Arena *arena, NamedConnections *connections, const PortVector *vector,
                          const char *vector_name, size_t copies) {
    for (size_t i = 0; i < vector->ports.count; i++) {
        const PackedPort *port = &vector->ports.items[i];
        Text slices = text_new(arena);
        text_add(&slices, "{");
        for (size_t copy = copies; copy-- > 0;)
            text_printf(&slices, "%s[%zu +: %u]%s", vector_name,
                        copy * vector->words * WORD_BITS + port->offset, port->width,
                        copy ? ", " : "}");
        verilog_connect(arena, connections, verilog_name(arena, port->name), slices.data);
    }
}

const char *wrapper_text(Arena *arena, const Wiring *wiring) {
    size_t bits = wiring->response.words * WORD_BITS;
    size_t used = bits_used(&wiring->response);
    ModulePorts ports = verilog_clock_and_reset(arena);
    verilog_add_port(arena, &ports, MODULE_INPUT, "stimulus", wiring->stimulus.words * WORD_BITS);
    verilog_add_port(arena, &ports, MODULE_OUTPUT, "responses", wiring->gear * bits);

    ModuleInstance tested = {.module = verilog_name(arena, design_module(arena, wiring->design)),
                             .name = "tested"};
    verilog_connect(arena, &tested.ports, "clk", "clk");
    verilog_connect(arena, &tested.ports, "rst", "rst");
    connect_ports(arena, &tested.ports, &wiring->stimulus, "stimulus", 1);
    connect_ports(arena, &tested.ports, &wiring->response, "responses", wiring->gear);

    Text out = text_new(arena);
    verilog_begin_module(&out, wiring->wrapper, &ports);
    verilog_write_instance(&out, &tested);
    for (size_t tick = 0; tick < wiring->gear && used < bits; tick++)
        text_printf(&out, "    assign responses[%zu +: %zu] = 0;\n", tick * bits + used,
                    bits - used);
    text_add(&out, "endmodule\n");
    return out.data;
}

uint64_t input_port_value(const PackedPort *port, const StimulusStep *step) {
    switch (port->role) {
    case ROLE_RUN:
        return step->request->run;
    case ROLE_MODE:
        return step->request->mode;
    case ROLE_PARAM:
        return (uint64_t)step->request->params[port->index];
    case ROLE_INPUT:
        return step->inputs[port->index];
    case ROLE_BUSY:
    case ROLE_FRAME_START:
    case ROLE_ERROR:
    case ROLE_PIN:
    case ROLE_TRIPPED:
        break;
    }
    UNREACHABLE();
}

uint64_t output_port_value(const PackedPort *port, const ModelOutputs *outputs) {
    switch (port->role) {
    case ROLE_BUSY:
        return outputs->busy;
    case ROLE_FRAME_START:
        return outputs->frame_start;
    case ROLE_ERROR:
        return outputs->error;
    case ROLE_PIN:
        return pin_code(port->pin, outputs->pin[port->index]);
    case ROLE_TRIPPED:
        return 0;
    case ROLE_RUN:
    case ROLE_MODE:
    case ROLE_PARAM:
    case ROLE_INPUT:
        break;
    }
    UNREACHABLE();
}

void port_put(const PackedPort *port, uint32_t *words, size_t stride, uint64_t value) {
    for (unsigned i = 0, bit = port->offset; i < port->width; i++, bit++)
        words[bit / WORD_BITS * stride] |= (uint32_t)(value >> i & 1) << bit % WORD_BITS;
}

uint64_t port_get(const PackedPort *port, const uint32_t *words, size_t stride) {
    uint64_t value = 0;
    for (unsigned i = 0, bit = port->offset; i < port->width; i++, bit++)
        value |= (uint64_t)(words[bit / WORD_BITS * stride] >> bit % WORD_BITS & 1) << i;
    return value;
}

void stimulus_write(Arena *arena, FILE *file, const Wiring *wiring, const Stimulus *stimulus,
                    int64_t longest_step) {
    const PortVector *vector = &wiring->stimulus;
    uint32_t *words = NEW_ARRAY(arena, uint32_t, vector->words);
    for (size_t i = 0; i < stimulus->count; i++) {
        const StimulusStep *step = &stimulus->items[i];
        memset(words, 0, vector->words * sizeof *words);
        for (size_t port = 0; port < vector->ports.count; port++)
            port_put(&vector->ports.items[port], words, 1,
                     input_port_value(&vector->ports.items[port], step));

        for (int64_t left = step->ticks; left > 0; left -= longest_step) {
            int64_t clocks = MIN_OF(left, longest_step) / wiring->gear;
            fprintf(file, "%" PRIx64 " %d", (uint64_t)clocks, step->reset);
            for (size_t word = 0; word < vector->words; word++)
                fprintf(file, " %" PRIx32, words[word]);
            fputc('\n', file);
        }
    }
}
