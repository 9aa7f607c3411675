#include "fpga/skew.h"

#include "fpga/target.h"

SkewGroup skew_group(Arena *arena, const Design *design, const PortBinding *bindings) {
    const Board *board = design->board;
    Rat skew = board && board->skew ? board->skew : rat_power_of_ten(arena, -9);
    SkewGroup group = {.margin = rat_div(arena, skew, rat_int(arena, 2))};
    DevicePorts ports = design_ports(arena, design);
    for (size_t i = 0; i < ports.count; i++) {
        const DevicePort *port = &ports.items[i];
        if (port->role != ROLE_PIN || (bindings && !bindings[i].package_pins))
            continue;
        for (unsigned bit = 0; bit < port->width; bit++) {
            const char *name = port_bit_name(arena, port->name, port->width, bit);
            if (group.reference) {
                PUSH(arena, &group.others, name);
            } else {
                group.reference = name;
                group.reference_port = *port;
            }
        }
    }
    if (group.reference)
        group.summary =
            format(arena, "Each output changes within %s ns of %s, so the skew is at most %s ns.",
                   nanoseconds(arena, group.margin), group.reference, nanoseconds(arena, skew));
    return group;
}
