/* Each fault becomes a message, a blamed statement, and the notes that all faults share. */
#include "prove/explain.h"

#include <stdlib.h>

#include "prove/docket.h"
#include "tree/violation.h"

static bool is_silent(const Trial *trial) {
    return trial->rule->waiver || trial->algebra->trouble;
}

static PinSet pins_behind(const Trial *trial, PinSet pins) {
    return pins_with_sources(trial->design, pins);
}

/* Account.fault, for a rule over levels the number of the combination. */
enum { FAULT_TOO_LOW = -3, FAULT_TOO_HIGH, FAULT_ENDLESS };

static void add_note(const Trial *trial, Account *account, Span span, const char *message) {
    PUSH(trial->scratch, &account->notes, (Remark){"note", span, message});
}

/* ", with driver delays of 50 ns on V1 and 2 ns on H2", or "". Notes where the longest is given. */
static const char *delays_text(const Trial *trial, Account *account, const Rat *delays) {
    const Design *design = trial->design;
    VEC(size_t) pins = {0};
    for (size_t pin = 0; delays && pin < design->pins.count; pin++)
        if (delays[pin])
            PUSH(trial->scratch, &pins, pin);
    if (!pins.count)
        return "";
    Text text = text_new(trial->scratch);
    text_add(&text, pins.count > 1 ? ", with driver delays of" : ", with a driver delay of");
    size_t slowest = pins.items[0];
    for (size_t i = 0; i < pins.count; i++) {
        size_t pin = pins.items[i];
        const char *joint = !i ? "" : i + 1 < pins.count ? "," : " and";
        text_printf(&text, "%s %s on %s", joint,
                    quantity_text(trial->scratch, delays[pin], DIM_TIME),
                    design->pins.items[pin].name);
        if (rat_compare(delays[pin], delays[slowest]) > 0)
            slowest = pin;
    }
    const Pin *pin = &design->pins.items[slowest];
    add_note(trial, account, pin->driver->delay.span,
             format(trial->scratch, "the delay of %s's driver is given here", pin->name));
    return text.data;
}

/* For a fault that any delays in the present region give. */
static const char *region_text(const Trial *trial, Account *account) {
    return delays_text(trial, account,
                       trial->delays ? delays_inside(trial->scratch, trial->delays, NULL) : NULL);
}

static void note_moving_bound(const Trial *trial, Account *account, const Bound *bound) {
    for (size_t i = 0; i < bound->count; i++) {
        Range range = bound->items[i];
        if ((range.low && range.low->term_count) || (range.high && range.high->term_count)) {
            bool is_tight = (!range.low || value_is_tight(*range.low)) &&
                            (!range.high || value_is_tight(*range.high));
            add_note(trial, account, NOWHERE,
                     is_tight ? "the bound is shown at its nominal value, but must hold over its "
                                "whole tolerance"
                              : "the bound is shown at its nominal value; its tolerance is not a "
                                "plain sum, so a safe estimate of it was used");
            return;
        }
    }
}

static Violation violation_of(const Trial *trial, const RuleBounds *bounds) {
    return (Violation){trial->design, trial->rule, trial->measure_index, .bounds = bounds};
}

static const char *timing_message(const Trial *trial, const TimingFault *fault, Account *account) {
    Violation violation = violation_of(trial, trial_terms(trial, fault->frame));
    violation.amount = fault->measured;
    violation.precision = fault->is_approached ? PRECISION_NEARLY : PRECISION_EXACT;
    violation.is_endless = fault->is_endless;
    violation.b_is_earlier = fault->value <= 0;
    return violation_text(trial->scratch, &violation,
                          delays_text(trial, account, fault->measured ? fault->delays : NULL));
}

static Blame blame_timing(const Trial *trial, const TimingFault *fault) {
    const Measure *measure = trial->measure;
    const Witness *witness = fault->witness;
    const Condition *a = measure->a.becomes;
    const Condition *b = measure->b.becomes ? measure->b.becomes : a;
    if (!fault->measured || fault->is_endless) {
        const Condition *opening = measure->kind == MEASURE_COUNT || fault->value < 0 ? b : a;
        return blame_setting(trial->scratch, witness, witness->start,
                             pins_behind(trial, opening->pins));
    }
    if (measure->kind == MEASURE_COUNT)
        return blame_loop(trial->scratch, witness, pins_behind(trial, a->pins),
                          pins_behind(trial, b->pins));
    bool is_far = fault->allowed > MAX_TICKS || fault->allowed < -MAX_TICKS;
    bool changes_sign = (fault->value < 0) != (fault->allowed < 0);
    int64_t change = is_far || changes_sign ? 0 : llabs(fault->allowed) - llabs(fault->value);
    Blame blame =
        blame_wait(trial->scratch, trial->design, witness, change, pins_behind(trial, b->pins));
    if (measure->kind == MEASURE_SKEW && (change > 0 || fault->delays))
        blame.help = NULL; /* the `b` on the other side might become the nearest */
    return blame;
}

static Account account_of(const Trial *trial, const TimingFault *fault) {
    int64_t kind = fault->is_endless               ? FAULT_ENDLESS
                   : fault->value < fault->allowed ? FAULT_TOO_LOW
                                                   : FAULT_TOO_HIGH;
    return (Account){fault->frame,
                     kind,
                     fault->measured ? fault->margin : NULL,
                     .witness = fault->witness,
                     .measured = fault->measured,
                     .dimension = trial->rule->dimension};
}

void explain_timing(const Trial *trial, const TimingFault *fault) {
    if (is_silent(trial))
        return;
    Arena *arena = trial->scratch;
    MeasureKind kind = trial->measure->kind;
    const Bound *bound = &trial_terms(trial, fault->frame)->bound;
    Account account = account_of(trial, fault);
    account.message = timing_message(trial, fault, &account);
    if (fault->witness)
        account.blame = blame_timing(trial, fault);
    note_moving_bound(trial, &account, bound);
    if (kind != MEASURE_COUNT && fault->value == fault->allowed)
        add_note(trial, &account, NOWHERE,
                 format(arena, "no whole number of ticks of %s is within the bound%s",
                        design_time_text(arena, trial->design, 1),
                        fault->delays ? " for all the drivers' delays" : ""));
    docket_add(trial, &account);
}

void explain_crossover(const Trial *trial, const TimingFault *fault) {
    if (is_silent(trial))
        return;
    Arena *arena = trial->scratch;
    const Measure *measure = trial->measure;
    const Bound *bound = &trial_terms(trial, fault->frame)->bound;
    Account account = account_of(trial, fault);
    account.message = timing_message(trial, fault, &account);
    if (fault->witness)
        account.blame = blame_setting(arena, fault->witness, fault->witness->end,
                                      pins_behind(trial, measure_pins(trial->rule, measure)));
    note_moving_bound(trial, &account, bound);
    docket_add(trial, &account);
}

/* The setting that makes the levels of the witness's first instant, or a pin that starts so. */
static Blame blame_levels(const Trial *trial, const Witness *witness, PinSet pins) {
    Blame blame = blame_setting(trial->scratch, witness, witness->start, pins_behind(trial, pins));
    for (size_t pin = 0; pin < trial->design->pins.count && !blame.span.source; pin++)
        if (pinset_has(pins, pin))
            blame.span = trial->design->pins.items[pin].span;
    return blame;
}

/* Whether a fault in `startup` is there before its first statement. */
static bool is_initial(const Trial *trial, size_t frame, bool initial_levels_fail) {
    return frame == STARTUP_FRAME && initial_levels_fail &&
           condition_holds(trial->rule->during, trial->design->initial);
}

static void blame_instant(const Trial *trial, Account *account, bool initially) {
    PinSet pins = measure_pins(trial->rule, trial->measure);
    if (initially) {
        account->is_static = true;
        add_note(trial, account, NOWHERE, "at the initial levels, which last as long as reset");
        account->blame = blame_levels(trial, &(Witness){0}, pins);
    } else if (account->witness) {
        account->blame = blame_levels(trial, account->witness, pins);
    }
}

void explain_always(const Trial *trial, size_t frame, const Witness *witness) {
    if (is_silent(trial))
        return;
    const Measure *measure = trial->measure;
    Account account = {frame, FAULT_TOO_HIGH, .witness = witness}; /* outranks a lapse by skew */
    bool at_event = measure->kind == MEASURE_ALWAYS_AT;
    bool fails_initially =
        !at_event && !condition_holds(measure->condition, trial->design->initial);
    blame_instant(trial, &account, is_initial(trial, frame, fails_initially));
    Violation violation = violation_of(trial, trial_terms(trial, frame));
    account.message = violation_text(trial->scratch, &violation,
                                     account.is_static ? "" : region_text(trial, &account));
    docket_add(trial, &account);
}

static Violation level_violation(const Trial *trial, const LevelFault *fault) {
    Violation violation = violation_of(trial, fault->bounds);
    violation.amount = fault->seconds;
    violation.is_excursion = fault->kind == LEVELS_TOO_LONG;
    violation.combination = fault->combination;
    violation.is_for_ever = fault->kind == LEVELS_FOR_EVER;
    violation.is_corner = fault->is_corner;
    return violation;
}

Rat level_fault_value(const Trial *trial, const LevelFault *fault) {
    Violation violation = level_violation(trial, fault);
    return violating_value(trial->arena, &violation);
}

static void account_for_value(const Trial *trial, const LevelFault *fault, Account *account) {
    Arena *arena = trial->scratch;
    const Measure *measure = trial->measure;
    Value value = fault->bounds->values[trial->measure_index][fault->combination];
    Violation violation = level_violation(trial, fault);
    account->measured = level_fault_value(trial, fault);
    account->message = violation_text(arena, &violation, "");
    if (!value_is_tight(value) &&
        bound_holds(arena, violated_bound(&violation), value_exact(value.nominal, value.dimension)))
        add_note(
            trial, account, NOWHERE,
            "the tolerances do not combine as a plain sum, so this is a safe estimate that the "
            "real value may not reach");
    note_moving_bound(trial, account, violated_bound(&violation));
    account->is_static = !measure->pin_count && trial->rule->during->kind == CONDITION_TRUE;
    bool fails_initially =
        fault->combination == measure_combination(measure, trial->design->initial);
    if (!account->is_static)
        blame_instant(trial, account, is_initial(trial, fault->frame, fails_initially));
    if (!account->is_static && trial->delays) {
        const char *delays = region_text(trial, account);
        add_note(trial, account, NOWHERE,
                 format(arena, "these levels meet at the sensor%s", delays));
    }
}

static void account_for_stretch(const Trial *trial, const LevelFault *fault, Account *account) {
    Arena *arena = trial->scratch;
    const RuleBounds *bounds = fault->bounds;
    account->dimension = DIM_TIME;
    if (fault->seconds) {
        account->measured = fault->seconds;
        account->margin = rat_sub(arena, bounds->exception_seconds, fault->seconds);
    }
    Violation violation = level_violation(trial, fault);
    account->message = violation_text(
        arena, &violation, delays_text(trial, account, fault->seconds ? fault->delays : NULL));
    PinSet pins = measure_pins(trial->rule, trial->measure);
    if (fault->witness && (!fault->seconds || trial->measure->kind == MEASURE_ALWAYS))
        account->blame = blame_levels(trial, fault->witness, pins);
    else if (fault->witness)
        account->blame = blame_wait(arena, trial->design, fault->witness,
                                    fault->allowed - fault->ticks, pins_behind(trial, pins));
}

void explain_levels(const Trial *trial, const LevelFault *fault) {
    if (is_silent(trial))
        return;
    Account account = {
        fault->frame, fault->kind == LEVELS_TOO_LONG ? FAULT_TOO_HIGH : (int64_t)fault->combination,
        .witness = fault->witness, .dimension = trial->rule->dimension,
        .is_corner = fault->is_corner};
    if (fault->kind == LEVELS_TOO_LONG)
        account_for_stretch(trial, fault, &account);
    else
        account_for_value(trial, fault, &account);
    if (fault->is_corner)
        account.blame.help = NULL;
    docket_add(trial, &account);
}
