/* The names made here hold a '$', which a user's name cannot. */
#include "fpga/top.h"

#include <inttypes.h>

#include "verilog/verilog.h"

typedef struct TopWriter {
    Arena *arena;
    Text out;
    const Ice40 *ice40;
    const char *device;
    unsigned output_bits; /* that are placed */
} TopWriter;

static const char *range(const TopWriter *writer, unsigned width) {
    return width > 1 ? format(writer->arena, "[%u:0] ", width - 1) : "";
}

static bool is_shown(const Ice40 *ice40, size_t port) {
    return ice40->ports.items[port].is_output && ice40->links[port].balls;
}

static void write_header(TopWriter *writer) {
    const Ice40 *ice40 = writer->ice40;
    const Board *board = ice40->design->board;
    text_printf(
        &writer->out,
        "// %s on an iCE40 %s. Written by ccdtc: change the description, not this file.\n"
        "//\n"
        "// From the %s oscillator the sequencer runs at %s, %s a clock.\n"
        "// In reset, and while the PLL is not locked, the outputs are off. The board must\n"
        "// then hold them at their initial levels:\n//\n",
        writer->device, ice40->part, quantity_text(writer->arena, board->oscillator, DIM_FREQUENCY),
        quantity_text(writer->arena, ice40->core_clock, DIM_FREQUENCY),
        plural(writer->arena, ice40->gear, "tick"));
    ice40_list_pulls(&writer->out, ice40, "//     ");
    text_printf(&writer->out, "\n`default_nettype none\n\nmodule %s (\n    input  wire clk%s",
                ice40->top, board->rst.balls ? ",\n    input  wire rst" : "");
    for (size_t i = 0; i < ice40->ports.count; i++) {
        const DevicePort *port = &ice40->ports.items[i];
        if (ice40->links[i].balls)
            text_printf(&writer->out, ",\n    %s wire %s%s", port->is_output ? "output" : "input ",
                        range(writer, port->width), verilog_name(writer->arena, port->name));
    }
    text_add(&writer->out, "\n);\n");
}

static void write_clocks(TopWriter *writer) {
    const Ice40 *ice40 = writer->ice40;
    const Pll *pll = &ice40->pll;
    text_printf(&writer->out,
                "    wire clock$fast, clock$slow, clock$started, clock$running;\n\n"
                "    %s_ccdtc_ice40_clocks #(\n        .USE_PLL(%d),\n",
                writer->device, pll->output != NULL);
    if (pll->output)
        text_printf(&writer->out,
                    "        .DIVR(4'd%u), .DIVF(7'd%u), .DIVQ(3'd%u), .FILTER_RANGE(3'd%u),\n",
                    pll->divr, pll->divf, pll->divq, pll->filter_range);
    text_printf(&writer->out,
                "        .HALVINGS(%u)\n    ) the$clocks (\n"
                "        .oscillator(clk), .rst(%s),\n"
                "        .fast(clock$fast), .slow(clock$slow),\n"
                "        .started(clock$started), .running(clock$running)\n    );\n",
                ice40->gear / 4, ice40->design->board->rst.balls ? "rst" : "1'b0");
}

static bool needs_sampling(const Ice40 *ice40, size_t port) {
    return ice40->ports.items[port].role < ROLE_INPUT && ice40->links[port].balls;
}

static void write_wires(TopWriter *writer) {
    const Ice40 *ice40 = writer->ice40;
    text_add(&writer->out,
             "\n    // Package pins are not synchronous, so a request passes two registers.\n");
    for (size_t i = 0; i < ice40->ports.count; i++) {
        const DevicePort *port = &ice40->ports.items[i];
        const char *name = port->name;
        if (needs_sampling(ice40, i))
            text_printf(&writer->out,
                        "    reg %sraw$%s, core$%s;\n"
                        "    always @(posedge clock$slow) {core$%s, raw$%s} <= {raw$%s, %s};\n",
                        range(writer, port->width), name, name, name, name, name,
                        verilog_name(writer->arena, name));
    }
    text_add(&writer->out, "\n");
    for (size_t i = 0; i < ice40->ports.count; i++) {
        const DevicePort *port = &ice40->ports.items[i];
        if (is_shown(ice40, i))
            text_printf(&writer->out, "    wire %score$%s;\n",
                        range(writer, port->width * ice40->gear), port->name);
    }
}

static const char *connection(const TopWriter *writer, size_t index) {
    const DevicePort *port = &writer->ice40->ports.items[index];
    const PortBinding *link = &writer->ice40->links[index];
    if (link->is_fixed)
        return format(writer->arena, "%u'd%" PRIu64, port->width, link->value);
    if (!link->balls)
        return "";
    return port->role == ROLE_INPUT ? verilog_name(writer->arena, port->name)
                                    : format(writer->arena, "core$%s", port->name);
}

static void write_core(TopWriter *writer) {
    const Ice40 *ice40 = writer->ice40;
    text_printf(&writer->out,
                "\n    %s the$core (\n        .clk(clock$slow),\n        .rst(~clock$running)",
                verilog_name(writer->arena, writer->device));
    for (size_t i = 0; i < ice40->ports.count; i++)
        text_printf(&writer->out, ",\n        .%s(%s)",
                    verilog_name(writer->arena, ice40->ports.items[i].name), connection(writer, i));
    text_add(&writer->out, "\n    );\n");
}

/* The placed outputs of one tick, as the members of a concatenation. */
static void write_tick(TopWriter *writer, unsigned tick) {
    const Ice40 *ice40 = writer->ice40;
    const char *separator = "";
    for (size_t i = ice40->ports.count; i--;) {
        const DevicePort *port = &ice40->ports.items[i];
        if (!is_shown(ice40, i))
            continue;
        text_printf(&writer->out, "%s\n        core$%s", separator, port->name);
        if (ice40->gear > 1)
            text_printf(&writer->out, "[%u+:%u]", tick * port->width, port->width);
        separator = ",";
    }
}

static void write_ticks(TopWriter *writer) {
    unsigned gear = writer->ice40->gear;
    unsigned bits = writer->output_bits;
    text_printf(&writer->out,
                "\n    // Every placed output, tick by tick, the earliest lowest.\n"
                "    wire [%u:0] ticks$slow = {",
                gear * bits - 1);
    for (unsigned tick = gear; tick--;) {
        write_tick(writer, tick);
        text_add(&writer->out, tick ? "," : "\n    };\n");
    }
    if (gear > 2)
        text_printf(&writer->out,
                    "    wire [%u:0] ticks$fast;\n\n"
                    "    %s_ccdtc_serializer #(.BITS(%u), .GEAR(%u)) the$serializer (\n"
                    "        .slow(clock$slow), .fast(clock$fast), .rst(~clock$started),\n"
                    "        .word(ticks$slow), .pair(ticks$fast)\n    );\n",
                    2 * bits - 1, writer->device, bits, gear);
}

static void write_cells(TopWriter *writer) {
    const Ice40 *ice40 = writer->ice40;
    const char *ticks = ice40->gear > 2 ? "ticks$fast" : "ticks$slow";
    bool is_ddr = ice40->gear > 1;
    unsigned position = 0;
    text_add(&writer->out, "\n");
    for (size_t i = 0; i < ice40->ports.count; i++) {
        const DevicePort *port = &ice40->ports.items[i];
        for (unsigned bit = 0; is_shown(ice40, i) && bit < port->width; bit++, position++)
            text_printf(&writer->out,
                        "    %s_ccdtc_ice40_output #(.DDR(%d)) pad$%s$%u (\n"
                        "        .clk(clock$fast), .enable(clock$running),\n"
                        "        .first(%s[%u]), .second(%s[%u]), .pad(%s)\n    );\n",
                        writer->device, is_ddr, port->name, bit, ticks, position, ticks,
                        position + (is_ddr ? writer->output_bits : 0),
                        port_bit_name(writer->arena, verilog_name(writer->arena, port->name),
                                      port->width, bit));
    }
}

const char *top_verilog(Arena *arena, const Ice40 *ice40) {
    TopWriter writer = {arena, text_new(arena), ice40, .device = ice40->design->device};
    for (size_t i = 0; i < ice40->ports.count; i++)
        writer.output_bits += is_shown(ice40, i) ? ice40->ports.items[i].width : 0;
    write_header(&writer);
    write_clocks(&writer);
    write_wires(&writer);
    write_core(&writer);
    write_ticks(&writer);
    write_cells(&writer);
    text_add(&writer.out, "endmodule\n");
    verilog_write_fixed(&writer.out, ice40->design, "ice40_clocks");
    verilog_write_fixed(&writer.out, ice40->design, "ice40_output");
    if (ice40->gear > 2)
        verilog_write_fixed(&writer.out, ice40->design, "serializer");
    text_add(&writer.out, "\n`default_nettype wire\n");
    return writer.out.data;
}
