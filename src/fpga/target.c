#include "fpga/target.h"

const char *megahertz(Arena *arena, Rat hertz) {
    return rat_text(arena, rat_div(arena, hertz, rat_power_of_ten(arena, 6)), 9);
}

const char *port_bit_name(Arena *arena, const char *port, unsigned width, unsigned bit) {
    return width > 1 ? format(arena, "%s[%u]", port, bit) : port;
}

void add_pin_assignments(Arena *arena, PinAssignments *list, const char *port, unsigned width,
                         const PortBinding *binding) {
    for (unsigned bit = 0; binding->package_pins && bit < width; bit++)
        PUSH(arena, list,
             (PinAssignment){port_bit_name(arena, port, width, bit), &binding->package_pins[bit]});
}

PinAssignments clock_and_reset_pins(Arena *arena, const Board *board) {
    PinAssignments pins = {0};
    if (!board->is_clock_internal)
        add_pin_assignments(arena, &pins, "clk", 1, &board->clk);
    add_pin_assignments(arena, &pins, "rst", 1, &board->rst);
    return pins;
}

PinAssignments target_pins(Arena *arena, const FpgaTarget *target) {
    PinAssignments pins = clock_and_reset_pins(arena, target->design->board);
    for (size_t i = 0; i < target->ports.count; i++) {
        const DevicePort *port = &target->ports.items[i];
        add_pin_assignments(arena, &pins, port->name, port->width, &target->bindings[i]);
    }
    return pins;
}

void target_list_pulls(Text *out, const FpgaTarget *target, const char *prefix) {
    for (size_t i = 0; i < target->ports.count; i++) {
        const DevicePort *port = &target->ports.items[i];
        PinAssignments pins = {0};
        if (port->is_output)
            add_pin_assignments(out->arena, &pins, port->name, port->width, &target->bindings[i]);
        for (size_t bit = 0; bit < pins.count; bit++)
            text_printf(out, "%spull %-4s  %-4s  %s\n", prefix,
                        port_in_reset(target->design, port) >> bit & 1U ? "up" : "down",
                        pins.items[bit].package_pin->text, pins.items[bit].port_bit);
    }
}
