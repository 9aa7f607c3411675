/* The prover answers this, for a copy of the design whose only rule measures the bit's widths. */
#include "fpga/pulse_widths.h"

#include "base/minmax.h"
#include "prove/prove.h"

static const Condition *bit_is_high(Arena *arena, const Design *design, size_t pin, unsigned bit) {
    const Condition *high = condition_constant(false);
    for (size_t level = 0; level < design->pins.items[pin].level_count; level++)
        if (pin_code(&design->pins.items[pin], (Level)level) >> bit & 1U)
            high = condition_or(arena, high, condition_level(arena, pin, (Level)level));
    return high;
}

static Measure width_measure(const Condition *during, const Condition *otherwise) {
    return (Measure){MEASURE_WIDTH,
                     "width",
                     during,
                     "the bit",
                     .a = {during, "the pulse starts"},
                     .b = {otherwise, "the pulse ends"}};
}

/* The design as it is at its ports, with no drivers, an exact clock, and one rule. */
static Design design_with_rule(Arena *arena, const Design *design, Rule *rule) {
    static const RuleBounds no_bounds = {.applies = true};
    Design copy = *design;
    copy.clock_error = (ClockError){0};
    copy.rules.items = rule;
    copy.rules.count = 1;
    copy.pins.items = arena_copy(arena, design->pins.items, design->pins.count, sizeof(Pin));
    for (size_t i = 0; i < copy.pins.count; i++)
        copy.pins.items[i].driver = NULL;
    copy.frames.items = arena_copy(arena, design->frames.items, copy.frames.count, sizeof(Frame));
    for (size_t i = 0; i < copy.frames.count; i++) {
        copy.frames.items[i].bounds = &no_bounds;
        copy.frames.items[i].corner_bounds = NULL;
    }
    return copy;
}

/* `busy` and `error` change only where a frame ends. */
static int64_t shortest_frame(const Design *design) {
    int64_t ticks = MAX_TICKS;
    for (size_t i = IDLE_FRAME; i < design->frames.count; i++)
        ticks = MIN_OF(ticks, design->frames.items[i].body->min_ticks);
    return MAX_OF(ticks, 1);
}

int64_t shortest_pulse(Arena *arena, const Design *design, const DevicePort *port, unsigned bit) {
    if (port->role != ROLE_PIN)
        return port->role == ROLE_FRAME_START ? 1 : shortest_frame(design);
    const Condition *high = bit_is_high(arena, design, port->index, bit);
    const Condition *low = condition_not(arena, high);
    Measure measures[] = {width_measure(high, low), width_measure(low, high)};
    Rule rule = {RULE_MEASURE,          port->name,
                 .dimension = DIM_TIME, .measure_count = COUNT_OF(measures),
                 .measures = measures,  .during = condition_constant(true)};
    Design copy = design_with_rule(arena, design, &rule);
    Outcomes outcomes = prove_design(arena, &copy, PROVE_FIGURES, &(Diagnostics){.arena = arena});

    Rat shortest = NULL;
    for (size_t i = 0; i < copy.frames.count; i++) {
        const Outcome *outcome = outcome_of(&outcomes, i, 0);
        if (outcome->status == STATUS_UNCERTAIN || outcome->all.min_is_unknown)
            return 1;
        shortest = rat_min(shortest, outcome->all.min);
    }
    int64_t ticks;
    return shortest && rat_to_int(rat_div(arena, shortest, design->tick), &ticks) ? ticks : 0;
}
