/* Proves a copy of the design whose only rule measures the condition's width. */
#include "prove/port_pulses.h"

#include "base/minmax.h"
#include "prove/clock.h"
#include "prove/prove.h"

static Design design_with_rule(Arena *arena, const Design *design, Rule *rule) {
    static const RuleBounds no_bounds = {.applies = true};
    Design copy = design_at_ports(arena, design);
    copy.rules.items = rule;
    copy.rules.count = 1;
    copy.frames.items = arena_copy(arena, design->frames.items, copy.frames.count, sizeof(Frame));
    for (size_t i = 0; i < copy.frames.count; i++) {
        copy.frames.items[i].bounds = &no_bounds;
        copy.frames.items[i].corner_bounds = NULL;
    }
    return copy;
}

static int64_t ticks_or(Arena *arena, const Design *design, Rat seconds, int64_t otherwise) {
    return seconds ? ticks_clamped(rat_div(arena, seconds, design->tick)) : otherwise;
}

PulseTicks port_pulse_ticks(Arena *arena, const Design *design, const Condition *condition) {
    Measure measure = {MEASURE_WIDTH,
                       "width",
                       condition,
                       "the condition",
                       .a = {condition, "the pulse starts"},
                       .b = {condition_not(arena, condition), "the pulse ends"}};
    Rule rule = {RULE_MEASURE,          "pulse",
                 .dimension = DIM_TIME, .measure_count = 1,
                 .measures = &measure,  .during = condition_constant(true)};
    Design copy = design_with_rule(arena, design, &rule);
    Outcomes outcomes = prove_design(arena, &copy, PROVE_FIGURES, &(Diagnostics){.arena = arena});

    Rat shortest = NULL;
    int64_t longest = condition_holds(condition, design->initial) ? INT64_MAX : 0;
    for (size_t i = 0; i < copy.frames.count; i++) {
        const Outcome *outcome = outcome_of(&outcomes, i, 0);
        if (outcome->status == STATUS_UNUSED)
            continue;
        bool is_unknown = outcome->status == STATUS_UNCERTAIN || outcome->all.min_is_unknown;
        shortest = rat_min(shortest, is_unknown ? design->tick : outcome->all.min);
        longest = MAX_OF(longest, ticks_or(arena, design, outcome->all.max, INT64_MAX));
    }
    return (PulseTicks){ticks_or(arena, design, shortest, 0), longest};
}
