/*
 * Each breach of a rating gives a check, unless the sound sequencer would fail it.
 *
 * A pulse lasts longer at the sensor than at the port, by its ramps and by the skew of the drivers.
 * A time limit is shortened by the most that those can add. The proof of the rating was more exact
 * than that, so the limit is never shortened below the longest pulse that the sequencer makes.
 */
#include "guard/checks.h"

#include "base/minmax.h"
#include "guard/breaches.h"
#include "prove/clock.h"
#include "prove/port_pulses.h"
#include "tree/rule_pins.h"

/* The most ticks that fit in the time, however slow the clock is. */
static int64_t ticks_in(Arena *arena, const Design *design, const Rule *rule, Rat seconds) {
    const TickClock *clock = rule_clock(arena, design, rule);
    return MAX_OF(ticks_clamped(clock_most_ticks(arena, clock, seconds, true)), 0);
}

static Rat highest(Arena *arena, const Value *time) {
    return time ? value_high(arena, *time) : rat_int(arena, 0);
}

/* The longest whole ramp of these pins, plus the greatest difference between their delays. */
static Rat driver_allowance(Arena *arena, const Design *design, PinSet pins) {
    Rat edge = rat_int(arena, 0), skew = edge;
    for (size_t i = 0; i < design->pins.count; i++) {
        const PinDriver *driver = design->pins.items[i].driver;
        if (driver && pinset_has(pins, i))
            edge = rat_max(edge, rat_max(highest(arena, driver->rise.seconds),
                                         highest(arena, driver->fall.seconds)));
    }
    DelayGroups groups = delay_groups_of(arena, design, pins);
    for (size_t i = 0; i < groups.delays.count; i++)
        for (size_t j = 0; j < groups.delays.count; j++)
            skew = rat_max(skew, value_high(arena, value_sub(arena, groups.delays.items[i],
                                                             groups.delays.items[j])));
    return rat_add(arena, rat_mul(arena, edge, rat_fraction(arena, 5, 4)), skew);
}

/* Lets the check's condition hold for `seconds`. Returns false if the sequencer needs longer. */
static bool add_check(Arena *arena, const Design *design, GuardChecks *checks, GuardCheck check,
                      Rat seconds) {
    if (check.condition->kind == CONDITION_FALSE)
        return true;
    int64_t longest = port_pulse_ticks(arena, design, check.condition).longest;
    if (longest > ticks_in(arena, design, check.rule, seconds))
        return false;
    Rat allowance = driver_allowance(arena, design, check.condition->pins);
    check.ticks =
        MAX_OF(longest, ticks_in(arena, design, check.rule, rat_sub(arena, seconds, allowance)));
    PUSH(arena, &checks->list, check);
    return true;
}

/* Returns why the checks do not cover the measure, or NULL if they do. */
static const char *add_checks(Arena *arena, const Design *design, GuardChecks *checks, size_t rule,
                              size_t measure) {
    Breaches breaches = breaches_of(arena, design, rule, measure);
    GuardCheck check = {&design->rules.items[rule], measure, .condition = breaches.forbidden};
    bool forbids = add_check(arena, design, checks, check, rat_int(arena, 0));
    check.condition = breaches.limited;
    bool limits = add_check(arena, design, checks, check, breaches.seconds);
    if (!limits) /* the longest limit of any mode is still better than none */
        add_check(arena, design, checks, check, breaches.most_seconds);
    return forbids && limits
               ? breaches.uncovered
               : "It is met only through something that the guard does not see: the "
                 "mode, an internal pin, the drivers, or a 'while' that begins mid-pulse";
}

GuardChecks guard_checks_of(Arena *arena, const Design *design) {
    GuardChecks checks = {.unguarded = NEW_ARRAY(arena, const char *, design->rules.count)};
    for (size_t i = 0; i < design->rules.count; i++) {
        const Rule *rule = &design->rules.items[i];
        if (rule->kind != RULE_RATING)
            continue;
        checks.unguarded[i] = rule->waiver ? "It is waived" : NULL;
        for (size_t j = 0; !rule->waiver && j < rule->measure_count; j++) {
            const char *reason = add_checks(arena, design, &checks, i, j);
            checks.unguarded[i] = reason ? reason : checks.unguarded[i];
        }
    }
    return checks;
}
