#include "fpga/top.h"

#include <inttypes.h>

#include "base/unreachable.h"
#include "fpga/family.h"
#include "verilog/verilog.h"

typedef struct TopWriter {
    Arena *arena;
    Text out;
    const FpgaTarget *target;
    const TopCells *cells;
    unsigned output_bits; /* how many bits of the outputs are placed on package pins */
} TopWriter;

static bool is_placed_output(const FpgaTarget *target, size_t port) {
    return target->ports.items[port].is_output && target->bindings[port].package_pins;
}

/* The sequencer synchronises its inputs itself, but takes a request to be synchronous. */
static bool needs_synchroniser(const FpgaTarget *target, size_t port) {
    switch (target->ports.items[port].role) {
    case ROLE_RUN:
    case ROLE_MODE:
    case ROLE_PARAM:
        return target->bindings[port].package_pins != NULL;
    case ROLE_INPUT:
    case ROLE_BUSY:
    case ROLE_FRAME_START:
    case ROLE_ERROR:
    case ROLE_PIN:
    case ROLE_TRIPPED:
        return false;
    }
    UNREACHABLE();
}

/* The DDR registers take two ticks at a time, so a higher gear needs a serializer before them. */
static bool has_serializer(const FpgaTarget *target) {
    return target->gear > 2;
}

/* An instance of rtl_templates/ccdtc_TEMPLATE.v. */
static ModuleInstance instance_of(const TopWriter *writer, const char *template, const char *name) {
    const char *device = writer->target->design->device;
    return (ModuleInstance){format(writer->arena, "%s_ccdtc_%s", device, template), .name = name};
}

void top_set_parameter(Arena *arena, NamedConnections *parameters, const char *name,
                       unsigned value) {
    verilog_connect(arena, parameters, name, format(arena, "%u", value));
}

static void write_heading(TopWriter *writer) {
    Arena *arena = writer->arena;
    const FpgaTarget *target = writer->target;
    text_printf(&writer->out,
                "// %s on the %s %s. Written by ccdtc: change the description, not this file.\n"
                "//\n"
                "// The oscillator runs at %s, and the sequencer at %s with %s in each clock.\n"
                "// In reset, and while the PLL is not locked, the outputs are off. The board "
                "must\n// then hold them at their initial levels:\n//\n",
                target->design->device, target->family->name, target->part,
                quantity_text(arena, target->design->board->oscillator, DIM_FREQUENCY),
                quantity_text(arena, target->core_clock, DIM_FREQUENCY),
                plural(arena, target->gear, "tick"));
    target_list_pulls(&writer->out, target, "//     ");
}

static void write_ports(TopWriter *writer) {
    Arena *arena = writer->arena;
    const FpgaTarget *target = writer->target;
    ModulePorts ports = {0};
    if (!target->design->board->is_clock_internal)
        verilog_add_port(arena, &ports, MODULE_INPUT, "clk", 1);
    if (target->design->board->rst.package_pins)
        verilog_add_port(arena, &ports, MODULE_INPUT, "rst", 1);
    for (size_t i = 0; i < target->ports.count; i++) {
        const DevicePort *port = &target->ports.items[i];
        if (target->bindings[i].package_pins)
            verilog_add_port(arena, &ports, port->is_output ? MODULE_OUTPUT : MODULE_INPUT,
                             verilog_name(arena, port->name), port->width);
    }
    verilog_begin_module(&writer->out, target->top, &ports);
}

static const char *active_high_reset(const Board *board) {
    if (!board->rst.package_pins)
        return "1'b0";
    return board->is_rst_active_low ? "~rst" : "rst";
}

static void write_clocks(TopWriter *writer) {
    Arena *arena = writer->arena;
    const Board *board = writer->target->design->board;
    ModuleInstance clocks = instance_of(writer, writer->cells->clocks, "the$clocks");
    clocks.parameters = writer->cells->clock_parameters;
    verilog_connect(arena, &clocks.ports, "oscillator", board->is_clock_internal ? "1'b0" : "clk");
    if (writer->cells->clocks_take_reset)
        verilog_connect(arena, &clocks.ports, "rst", active_high_reset(board));
    verilog_connect(arena, &clocks.ports, "fast", "clock$fast");
    verilog_connect(arena, &clocks.ports, "slow", "clock$slow");
    verilog_connect(arena, &clocks.ports, "ready", "clock$ready");
    text_add(&writer->out, "    wire clock$fast, clock$slow, clock$ready;\n\n");
    verilog_write_instance(&writer->out, &clocks);
}

static void write_reset(TopWriter *writer) {
    Arena *arena = writer->arena;
    ModuleInstance reset = instance_of(writer, "reset", "the$reset");
    top_set_parameter(arena, &reset.parameters, "CLOCKS", writer->cells->reset_clocks);
    verilog_connect(arena, &reset.ports, "clk", "clock$slow");
    verilog_connect(arena, &reset.ports, "rst", active_high_reset(writer->target->design->board));
    verilog_connect(arena, &reset.ports, "ready", "clock$ready");
    verilog_connect(arena, &reset.ports, "started", "clock$started");
    verilog_connect(arena, &reset.ports, "running", "clock$running");
    verilog_connect(arena, &reset.ports, "stopped", "clock$stopped");
    text_add(&writer->out, "\n    wire clock$started, clock$running, clock$stopped;\n\n");
    verilog_write_instance(&writer->out, &reset);
}

/* The port's value, delayed by this many clocks. */
static const char *synchroniser_stage(Arena *arena, const DevicePort *port, int clocks) {
    return format(arena, "sync$%s_d%d", port->name, clocks);
}

static void write_synchronisers(TopWriter *writer) {
    Arena *arena = writer->arena;
    const FpgaTarget *target = writer->target;
    text_add(&writer->out,
             "\n    // The pins of run, mode and the params each go through two registers.\n");
    for (size_t i = 0; i < target->ports.count; i++) {
        const DevicePort *port = &target->ports.items[i];
        if (!needs_synchroniser(target, i))
            continue;
        const char *first = synchroniser_stage(arena, port, 1);
        const char *second = synchroniser_stage(arena, port, 2);
        text_printf(&writer->out,
                    "    (* ASYNC_REG = \"TRUE\" *) reg %s%s, %s;\n"
                    "    always @(posedge clock$slow) {%s, %s} <= {%s, %s};\n",
                    verilog_range(arena, port->width), first, second, second, first, first,
                    verilog_name(arena, port->name));
    }
}

/* What a port of the sequencer is connected to, or "" for an output that is not placed. */
static const char *core_connection(const TopWriter *writer, size_t index) {
    Arena *arena = writer->arena;
    const DevicePort *port = &writer->target->ports.items[index];
    const PortBinding *binding = &writer->target->bindings[index];
    if (binding->is_fixed)
        return format(arena, "%u'd%" PRIu64, port->width, binding->value);
    if (port->is_output)
        return binding->package_pins ? format(arena, "core$%s", port->name) : "";
    return needs_synchroniser(writer->target, index) ? synchroniser_stage(arena, port, 2)
                                                     : verilog_name(arena, port->name);
}

static void write_core(TopWriter *writer) {
    Arena *arena = writer->arena;
    const FpgaTarget *target = writer->target;
    ModuleInstance core = {verilog_name(arena, design_module(arena, target->design)),
                           .name = "the$core"};
    verilog_connect(arena, &core.ports, "clk", "clock$slow");
    verilog_connect(arena, &core.ports, "rst", "clock$stopped");
    text_add(&writer->out, "\n");
    for (size_t i = 0; i < target->ports.count; i++) {
        const DevicePort *port = &target->ports.items[i];
        const char *connection = core_connection(writer, i);
        if (is_placed_output(target, i))
            text_printf(&writer->out, "    wire %s%s;\n",
                        verilog_range(arena, (size_t)port->width * target->gear), connection);
        verilog_connect(arena, &core.ports, verilog_name(arena, port->name), connection);
    }
    text_add(&writer->out, "\n");
    verilog_write_instance(&writer->out, &core);
}

/* The placed outputs of one tick, as the members of a concatenation. */
static void write_tick(TopWriter *writer, unsigned tick) {
    const FpgaTarget *target = writer->target;
    const char *separator = "";
    for (size_t i = target->ports.count; i--;) {
        const DevicePort *port = &target->ports.items[i];
        if (!is_placed_output(target, i))
            continue;
        text_printf(&writer->out, "%s\n        %s", separator, core_connection(writer, i));
        if (target->gear > 1)
            text_printf(&writer->out, "[%u+:%u]", tick * port->width, port->width);
        separator = ",";
    }
}

static void write_ticks(TopWriter *writer) {
    unsigned gear = writer->target->gear;
    text_printf(&writer->out,
                "\n    // The placed outputs, grouped by tick, with the earliest tick in the low "
                "bits.\n    wire [%u:0] ticks$slow = {",
                gear * writer->output_bits - 1);
    for (unsigned tick = gear; tick--;) {
        write_tick(writer, tick);
        text_add(&writer->out, tick ? "," : "\n    };\n");
    }
}

/* One tick of the placed outputs at their initial levels, with `tripped` high. */
static const char *stopped_tick(const TopWriter *writer) {
    const FpgaTarget *target = writer->target;
    Text bits = text_new(writer->arena);
    text_printf(&bits, "%u'b", writer->output_bits);
    for (size_t i = target->ports.count; i--;) {
        const DevicePort *port = &target->ports.items[i];
        uint64_t value = port->role == ROLE_TRIPPED ? 1 : port_in_reset(target->design, port);
        for (unsigned bit = port->width; is_placed_output(target, i) && bit--;)
            text_add(&bits, value >> bit & 1U ? "1" : "0");
    }
    return bits.data;
}

static void write_serializer(TopWriter *writer) {
    Arena *arena = writer->arena;
    ModuleInstance serializer = instance_of(writer, "serializer", "the$serializer");
    top_set_parameter(arena, &serializer.parameters, "BITS", writer->output_bits);
    top_set_parameter(arena, &serializer.parameters, "GEAR", writer->target->gear);
    verilog_connect(arena, &serializer.parameters, "STOPPED", stopped_tick(writer));
    verilog_connect(arena, &serializer.ports, "slow", "clock$slow");
    verilog_connect(arena, &serializer.ports, "fast", "clock$fast");
    verilog_connect(arena, &serializer.ports, "rst", "~clock$started");
    verilog_connect(arena, &serializer.ports, "word", "ticks$slow");
    verilog_connect(arena, &serializer.ports, "pair", "ticks$fast");
    text_printf(&writer->out, "    wire [%u:0] ticks$fast;\n\n", 2 * writer->output_bits - 1);
    verilog_write_instance(&writer->out, &serializer);
}

const char *top_output_cell_name(Arena *arena, const DevicePort *port, unsigned bit) {
    return port->width > 1 ? format(arena, "pad$%s$bit%u", port->name, bit)
                           : format(arena, "pad$%s", port->name);
}

/* `position` is the bit's place among all the placed output bits of one tick. */
static void write_output_cell(TopWriter *writer, const DevicePort *port, unsigned bit,
                              unsigned position) {
    Arena *arena = writer->arena;
    const char *ticks = has_serializer(writer->target) ? "ticks$fast" : "ticks$slow";
    bool is_ddr = writer->target->gear > 1;
    unsigned second_position = position + (is_ddr ? writer->output_bits : 0);
    ModuleInstance cell =
        instance_of(writer, writer->cells->output, top_output_cell_name(arena, port, bit));
    top_set_parameter(arena, &cell.parameters, "DDR", is_ddr);
    verilog_connect(arena, &cell.ports, "clk", "clock$fast");
    verilog_connect(arena, &cell.ports, "enable", "clock$running");
    verilog_connect(arena, &cell.ports, "first", format(arena, "%s[%u]", ticks, position));
    verilog_connect(arena, &cell.ports, "second", format(arena, "%s[%u]", ticks, second_position));
    verilog_connect(arena, &cell.ports, "pad",
                    port_bit_name(arena, verilog_name(arena, port->name), port->width, bit));
    verilog_write_instance(&writer->out, &cell);
}

static void write_output_cells(TopWriter *writer) {
    const FpgaTarget *target = writer->target;
    unsigned position = 0;
    text_add(&writer->out, "\n");
    for (size_t i = 0; i < target->ports.count; i++) {
        const DevicePort *port = &target->ports.items[i];
        for (unsigned bit = 0; is_placed_output(target, i) && bit < port->width; bit++)
            write_output_cell(writer, port, bit, position++);
    }
}

const char *top_level_verilog(Arena *arena, const FpgaTarget *target, const TopCells *cells) {
    TopWriter writer = {arena, text_new(arena), target, .cells = cells};
    for (size_t i = 0; i < target->ports.count; i++)
        writer.output_bits += is_placed_output(target, i) ? target->ports.items[i].width : 0;
    write_heading(&writer);
    verilog_begin_file(&writer.out);
    write_ports(&writer);
    write_clocks(&writer);
    write_reset(&writer);
    write_synchronisers(&writer);
    write_core(&writer);
    write_ticks(&writer);
    if (has_serializer(target))
        write_serializer(&writer);
    write_output_cells(&writer);
    text_add(&writer.out, "endmodule\n");
    verilog_write_fixed(&writer.out, target->design, cells->clocks);
    verilog_write_fixed(&writer.out, target->design, "reset");
    verilog_write_fixed(&writer.out, target->design, cells->output);
    if (has_serializer(target))
        verilog_write_fixed(&writer.out, target->design, "serializer");
    verilog_end_file(&writer.out);
    return writer.out.data;
}
