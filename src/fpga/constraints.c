#include "fpga/constraints.h"

#include "base/unreachable.h"
#include "fpga/families.h"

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
                "# The sequencer runs %s in each clock.\n"
                "create_clock -name clk -period %s [get_ports {clk}]\n",
                top->module, plural(arena, gear, "tick"), period_in_ns(arena, design, gear));
    for (size_t i = 0; i < design->inputs.count; i++)
        text_printf(&out, "%sset_false_path -from [get_ports {%s}]\n",
                    i ? "" : "\n# Asynchronous inputs, which the module synchronises.\n",
                    design->inputs.items[i].name);
    return out;
}

/*
 * Limits the delay of the paths between the bus's clock and the sequencer's. In XDC, -datapath_only
 * leaves the clock skew and the hold check out. SDC has no such option, so it needs a false path.
 */
static void add_crossing(Text *out, const Constrained *top, bool is_xdc) {
    if (!top->bus_clock)
        return;
    text_printf(out,
                "\n# Give your own bus's period here. A signal that crosses clocks is stable\n"
                "# for two periods of the clock that reads it, so it must arrive within one.\n"
                "set bus_period 10\n"
                "create_clock -name bus -period $bus_period [get_ports {%s}]\n",
                top->bus_clock);
    const char *const directions[][3] = {
        {"bus", "clk", period_in_ns(out->arena, top->design, top->gear)},
        {"clk", "bus", "$bus_period"}};
    for (size_t i = 0; i < COUNT_OF(directions); i++) {
        const char *paths = format(out->arena, "-from [get_clocks {%s}] -to [get_clocks {%s}]",
                                   directions[i][0], directions[i][1]);
        text_printf(out, "set_max_delay %s%s %s\n", is_xdc ? "-datapath_only " : "", paths,
                    directions[i][2]);
        if (!is_xdc)
            text_printf(out, "set_false_path -hold %s\n", paths);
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

/* Whether a port of the sequencer goes straight to a package pin. */
static bool is_on_a_pin(const Constrained *top, const DevicePort *port) {
    switch (port->role) {
    case ROLE_RUN:
    case ROLE_MODE:
    case ROLE_PARAM:
        return !top->bus_clock; /* a register block drives these */
    case ROLE_INPUT:
        return true;
    case ROLE_BUSY:
    case ROLE_FRAME_START:
    case ROLE_ERROR:
    case ROLE_PIN:
        return top->gear == 1; /* geared outputs go to serializers */
    }
    UNREACHABLE();
}

/* A part whose family has another format for its pins, as the iCE40 has, gets none in the XDC. */
static bool takes_xdc_pins(const Board *board) {
    const FpgaFamily *family = fpga_find_part(board->part.text).family;
    return !family || same(family->constraints_suffix, "xdc");
}

static void add_xdc_pins(Text *out, const Constrained *top, const DevicePorts *ports) {
    const Board *board = top->design->board;
    text_printf(out, "\n# The board: %s in %s.%s\n", board->part.text, board->package.text,
                top->gear > 1 ? " The outputs' pins belong to your serializers." : "");
    PinAssignments pins = clock_and_reset_pins(out->arena, board);
    for (size_t i = 0; i < ports->count; i++)
        if (is_on_a_pin(top, &ports->items[i]))
            add_pin_assignments(out->arena, &pins, ports->items[i].name, ports->items[i].width,
                                &board->ports[i]);
    for (size_t i = 0; i < pins.count; i++) {
        const PinAssignment *pin = &pins.items[i];
        add_property(out, "PACKAGE_PIN", pin->package_pin->text, pin->port_bit);
        if (board->standard.text)
            add_property(out, "IOSTANDARD", board->standard.text, pin->port_bit);
    }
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
    if (design->board && takes_xdc_pins(design->board))
        add_xdc_pins(&out, top, &ports);
    return out.data;
}
