#include "fpga/pulse_widths.h"

#include "base/minmax.h"
#include "prove/port_pulses.h"

static const Condition *bit_is_high(Arena *arena, const Design *design, size_t pin, unsigned bit) {
    const Condition *high = condition_constant(false);
    for (size_t level = 0; level < design->pins.items[pin].level_count; level++)
        if (pin_code(&design->pins.items[pin], (Level)level) >> bit & 1U)
            high = condition_or(arena, high, condition_level(arena, pin, (Level)level));
    return high;
}

/* `busy` and `error` change only where a frame ends. */
static int64_t shortest_frame(const Design *design) {
    int64_t ticks = MAX_TICKS;
    for (size_t i = IDLE_FRAME; i < design->frames.count; i++)
        ticks = MIN_OF(ticks, design->frames.items[i].body->min_ticks);
    return MAX_OF(ticks, 1);
}

int64_t shortest_pulse(Arena *arena, const Design *design, const DevicePort *port, unsigned bit) {
    if (port->role == ROLE_TRIPPED)
        return 0;
    if (port->role != ROLE_PIN)
        return port->role == ROLE_FRAME_START ? 1 : shortest_frame(design);
    const Condition *is_high = bit_is_high(arena, design, port->index, bit);
    int64_t high = port_pulse_ticks(arena, design, is_high).shortest;
    int64_t low = port_pulse_ticks(arena, design, condition_not(arena, is_high)).shortest;
    return high && low ? MIN_OF(high, low) : MAX_OF(high, low);
}
