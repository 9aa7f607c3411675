/*
 * Each breach of a rating gives a candidate check. The candidates are then proved as the rules of a
 * design of their own, which has no drivers and an exact clock, because the guard sees the ports
 * and counts ticks.
 *
 * A pulse lasts longer at the sensor than at the port, by its ramps and by the skew of the drivers.
 * A time limit is shortened by the most that those can add. The proof of the rating was more exact
 * than that, so the limit is never shortened below the longest pulse that the sequencer makes.
 */
#include "guard/checks.h"

#include "base/minmax.h"
#include "guard/breaches.h"
#include "prove/prove.h"
#include "tree/rule_pins.h"

typedef struct Candidate {
    GuardCheck check;
    int64_t safe_ticks; /* the limit, less the most that the drivers can add */
} Candidate;
typedef VEC(Candidate) Candidates;

/* The most ticks that fit in the time, however slow the clock is. */
static int64_t ticks_in(Arena *arena, const Design *design, Rat seconds) {
    const ClockError *error = &design->clock_error;
    Rat ticks =
        rat_div(arena, error->duty ? rat_sub(arena, seconds, error->duty) : seconds, design->tick);
    if (error->tolerance)
        ticks = rat_sub(arena, ticks, rat_mul(arena, ticks, error->tolerance));
    int64_t whole = MAX_TICKS;
    rat_to_int(rat_floor(arena, rat_min(ticks, rat_int(arena, MAX_TICKS))), &whole);
    return rat_sign(ticks) < 0 ? 0 : whole;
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

static void add_candidates(Arena *arena, const Design *design, Candidates *candidates,
                           GuardCheck check, const Breaches *breaches) {
    check.condition = breaches->forbidden;
    if (check.condition->kind != CONDITION_FALSE)
        PUSH(arena, candidates, (Candidate){.check = check});
    check.condition = breaches->limited;
    if (check.condition->kind == CONDITION_FALSE)
        return;
    check.ticks = ticks_in(arena, design, breaches->seconds);
    Rat allowance = driver_allowance(arena, design, check.condition->pins);
    PUSH(arena, candidates,
         (Candidate){check, ticks_in(arena, design, rat_sub(arena, breaches->seconds, allowance))});
}

/* `always(!condition)`, or `width(condition) <= ticks`. */
static Rule rule_of(Arena *arena, const Design *design, const GuardCheck *check,
                    RuleBounds *bounds) {
    const char *name = check->rule->name;
    const Condition *absent = condition_not(arena, check->condition);
    Measure *measure = NEW(arena, Measure);
    *measure = (Measure){MEASURE_ALWAYS, name, absent, .condition_text = name};
    *bounds = (RuleBounds){.applies = true};
    if (check->ticks) {
        *measure = (Measure){
            MEASURE_WIDTH,      name, check->condition, name, .a = {check->condition, name},
            .b = {absent, name}};
        Value *limit = NEW(arena, Value);
        *limit = value_exact(rat_scale(arena, design->tick, check->ticks), DIM_TIME);
        PUSH(arena, &bounds->bound, (Range){.high = limit});
    }
    return (Rule){RULE_RATING,
                  name,
                  check->rule->span,
                  .dimension = check->ticks ? DIM_TIME : DIM_NUMBER,
                  .measure_count = 1,
                  .measures = measure,
                  .during = condition_constant(true)};
}

/* Rule n of the result is candidate n. */
static Outcomes prove_candidates(Arena *arena, const Design *design, const Candidates *candidates) {
    Design *ports = arena_copy(arena, design, 1, sizeof *design);
    ports->clock_error = (ClockError){0};
    ports->pins.items = arena_copy(arena, design->pins.items, design->pins.count, sizeof(Pin));
    for (size_t i = 0; i < ports->pins.count; i++)
        ports->pins.items[i].driver = NULL;

    RuleBounds *bounds = NEW_ARRAY(arena, RuleBounds, candidates->count);
    ports->rules.items = NEW_ARRAY(arena, Rule, candidates->count);
    ports->rules.count = ports->rules.capacity = candidates->count;
    for (size_t i = 0; i < candidates->count; i++)
        ports->rules.items[i] = rule_of(arena, design, &candidates->items[i].check, &bounds[i]);

    ports->frames.items =
        arena_copy(arena, design->frames.items, design->frames.count, sizeof(Frame));
    for (size_t i = 0; i < ports->frames.count; i++) {
        ports->frames.items[i].bounds = bounds;
        ports->frames.items[i].corner_bounds = NULL;
    }
    return prove_design(arena, ports, PROVE_FIGURES, &(Diagnostics){.arena = arena});
}

/* The most ticks for which a candidate's condition holds, or -1 if it is not proved. */
static int64_t longest_stay(Arena *arena, const Outcomes *outcomes, size_t candidate) {
    const Design *design = outcomes->design;
    bool is_timed = design->frames.items[0].bounds[candidate].bound.count > 0;
    int64_t longest = 0;
    for (size_t frame = 0; frame < design->frames.count; frame++) {
        const Outcome *outcome = outcome_of(outcomes, frame, candidate);
        if (outcome->status == STATUS_UNUSED)
            continue;
        int64_t ticks = 0;
        if (outcome->status != STATUS_PASS ||
            (is_timed && !(outcome->all.max &&
                           rat_to_int(rat_div(arena, outcome->all.max, design->tick), &ticks))))
            return -1;
        longest = MAX_OF(longest, ticks);
    }
    return longest;
}

GuardChecks guard_checks_of(Arena *arena, const Design *design) {
    GuardChecks checks = {.unguarded = NEW_ARRAY(arena, const char *, design->rules.count)};
    Candidates candidates = {0};
    for (size_t i = 0; i < design->rules.count; i++) {
        const Rule *rule = &design->rules.items[i];
        if (rule->kind == RULE_RATING && rule->waiver)
            checks.unguarded[i] = "It is waived";
        for (size_t j = 0; rule->kind == RULE_RATING && !rule->waiver && j < rule->measure_count;
             j++) {
            Breaches breaches = breaches_of(arena, design, i, j);
            add_candidates(arena, design, &candidates, (GuardCheck){rule, .measure = j}, &breaches);
            if (breaches.uncovered)
                checks.unguarded[i] = breaches.uncovered;
        }
    }
    Outcomes outcomes = prove_candidates(arena, design, &candidates);
    for (size_t i = 0; i < candidates.count; i++) {
        GuardCheck check = candidates.items[i].check;
        int64_t longest = longest_stay(arena, &outcomes, i);
        check.ticks = MAX_OF(longest, candidates.items[i].safe_ticks);
        if (longest >= 0)
            PUSH(arena, &checks.list, check);
        else
            checks.unguarded[check.rule - design->rules.items] =
                "It is met only through something that the guard does not see: the mode, an "
                "internal pin or the drivers' delays";
    }
    return checks;
}
