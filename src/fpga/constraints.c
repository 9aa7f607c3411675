#include "fpga/constraints.h"

const char *megahertz(Arena *arena, Rat hertz) {
    return rat_text(arena, rat_div(arena, hertz, rat_power_of_ten(arena, 6)), 9);
}

/* Rounded down to a picosecond, so that the constraint is never easier than the clock. */
static const char *period_in_ns(Arena *arena, const Design *design, unsigned gear) {
    Rat period = rat_scale(arena, design->tick, gear);
    Rat picoseconds = rat_floor(arena, rat_mul(arena, period, rat_power_of_ten(arena, 12)));
    return rat_text(arena, rat_mul(arena, picoseconds, rat_power_of_ten(arena, -3)), 20);
}

static Text timing_text(Arena *arena, const Constrained *top) {
    const Design *design = top->design;
    unsigned gear = top->gear;
    Text out = text_new(arena);
    text_printf(&out,
                "# Constraints for module %s as the top level. Written by ccdtc.\n"
                "# They have not been run through a vendor's tools.\n\n"
                "# %s a clock.\n"
                "create_clock -name clk -period %s [get_ports {clk}]\n",
                top->module, plural(arena, gear, "tick"), period_in_ns(arena, design, gear));
    for (size_t i = 0; i < design->inputs.count; i++)
        text_printf(&out, "%sset_false_path -from [get_ports {%s}]\n",
                    i ? "" : "\n# Asynchronous inputs, which the module synchronises.\n",
                    design->inputs.items[i].name);
    return out;
}

/* XDC can leave the clocks out of a delay; SDC can only be told to forget the hold check. */
static void add_crossing(Text *out, const Constrained *top, bool is_xdc) {
    if (!top->bus_clock)
        return;
    text_printf(
        out,
        "\n# Give your own bus's period here. What crosses between the clocks stands still\n"
        "# for two periods of the one that reads it, so it must arrive within one.\n"
        "set bus_period 10\n"
        "create_clock -name bus -period $bus_period [get_ports {%s}]\n",
        top->bus_clock);
    const char *const ways[][3] = {{"bus", "clk", period_in_ns(out->arena, top->design, top->gear)},
                                   {"clk", "bus", "$bus_period"}};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        const char *way = format(out->arena, "-from [get_clocks {%s}] -to [get_clocks {%s}]",
                                 ways[i][0], ways[i][1]);
        text_printf(out, "set_max_delay %s%s %s\n", is_xdc ? "-datapath_only " : "", way,
                    ways[i][2]);
        if (!is_xdc)
            text_printf(out, "set_false_path -hold %s\n", way);
    }
}

const char *sdc_text(Arena *arena, const Constrained *top) {
    Text out = timing_text(arena, top);
    add_crossing(&out, top, false);
    return out.data;
}

static void add_property(Text *out, const char *property, const char *value, const char *port) {
    text_printf(out, "set_property %s %s [get_ports {%s}]\n", property, value, port);
}

static void add_xdc_place(Text *out, const Board *board, const char *name, unsigned width,
                          const PortBinding *link) {
    for (unsigned bit = 0; link->balls && bit < width; bit++) {
        const char *port = port_bit_name(out->arena, name, width, bit);
        add_property(out, "PACKAGE_PIN", link->balls[bit].text, port);
        if (board->standard.text)
            add_property(out, "IOSTANDARD", board->standard.text, port);
    }
}

static bool is_on_a_pin(const Constrained *top, const DevicePort *port) {
    return port->is_output ? top->gear == 1 : port->role == ROLE_INPUT || !top->bus_clock;
}

const char *xdc_text(Arena *arena, const Constrained *top) {
    const Design *design = top->design;
    unsigned gear = top->gear;
    Text out = timing_text(arena, top);
    add_crossing(&out, top, true);
    DevicePorts ports = design_ports(arena, design);
    if (gear == 1)
        text_add(&out, "\n# Registers in the I/O blocks keep the outputs in step.\n");
    for (size_t i = 0; gear == 1 && i < ports.count; i++) {
        const DevicePort *port = &ports.items[i];
        if (port->is_output)
            add_property(&out, "IOB", "TRUE",
                         format(arena, "%s%s", port->name, port->width > 1 ? "[*]" : ""));
    }

    const Board *board = design->board;
    if (!board || ice40_part(board->part.text))
        return out.data;
    text_printf(&out, "\n# The board: %s in %s.%s\n", board->part.text, board->package.text,
                gear > 1 ? " The outputs' pins belong to your serializers." : "");
    add_xdc_place(&out, board, "clk", 1, &board->clk);
    add_xdc_place(&out, board, "rst", 1, &board->rst);
    for (size_t i = 0; i < ports.count; i++)
        if (is_on_a_pin(top, &ports.items[i]))
            add_xdc_place(&out, board, ports.items[i].name, ports.items[i].width, &board->ports[i]);
    return out.data;
}

static void add_pcf_place(Text *out, const char *name, unsigned width, const PortBinding *link) {
    for (unsigned bit = 0; link->balls && bit < width; bit++)
        text_printf(out, "set_io %s %s\n", port_bit_name(out->arena, name, width, bit),
                    link->balls[bit].text);
}

const char *pcf_text(Arena *arena, const Ice40 *ice40) {
    const Board *board = ice40->design->board;
    Text out = text_new(arena);
    text_printf(&out, "# The pins of %s. Written by ccdtc.\n", ice40->top);
    add_pcf_place(&out, "clk", 1, &board->clk);
    add_pcf_place(&out, "rst", 1, &board->rst);
    for (size_t i = 0; i < ice40->ports.count; i++)
        add_pcf_place(&out, ice40->ports.items[i].name, ice40->ports.items[i].width,
                      &ice40->links[i]);
    text_printf(&out, "set_frequency clk %s\n", megahertz(arena, board->oscillator));
    return out.data;
}
