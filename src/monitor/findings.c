/* Gathers the tallies into outcomes and findings, in base units. */
#include "monitor/internal.h"

static const Probe *probe_of(const Monitors *monitors, size_t rule, size_t measure) {
    return &monitors->probes.items[monitors->first_probes[rule] + measure];
}

static const Tally *tally_of(const Monitors *monitors, const Measurement *measurement) {
    return probe_of(monitors, measurement->rule, measurement->measure)->tallies[measurement->frame];
}

static Value value_of(Arena *arena, const Monitors *monitors, const Tally *tally, Quantity quantity,
                      int64_t value) {
    if (quantity == QUANTITY_COMBINATION)
        return tally->bounds->values[tally->measure][value];
    if (quantity == QUANTITY_TIME || quantity == QUANTITY_EXCURSION)
        return value_exact(monitors_seconds(arena, monitors, value), DIM_TIME);
    return value_exact(rat_int(arena, value), DIM_NUMBER);
}

Rat measurement_amount(Arena *arena, const Monitors *monitors, const Measurement *measurement) {
    if (measurement->value == FOR_EVER)
        return NULL;
    return value_of(arena, monitors, tally_of(monitors, measurement), measurement->quantity,
                    measurement->value)
        .nominal;
}

/* Of a value that `except` allows, the margin is to the wider range. */
static Rat combination_margin(Arena *arena, const Tally *tally, size_t combination) {
    const RuleBounds *bounds = tally->bounds;
    Value value = bounds->values[tally->measure][combination];
    Rat margin = bound_margin(arena, &bounds->bound, value);
    if (!bounds->exception.count || tally->combinations[combination].standing == STANDING_WITHIN)
        return margin;
    return rat_max(margin, bound_margin(arena, &bounds->exception, value));
}

static void include_levels(Arena *arena, const Probe *probe, const Tally *tally, Outcome *outcome) {
    for (size_t i = 0; i < probe->measure->combinations; i++) {
        if (!tally->combinations[i].is_seen)
            continue;
        Value value = tally->bounds->values[tally->measure][i];
        outcome->all.min = rat_min(outcome->all.min, value_low(arena, value));
        outcome->all.max = rat_max(outcome->all.max, value_high(arena, value));
        outcome->margin = rat_min(outcome->margin, combination_margin(arena, tally, i));
    }
}

static Rat margin_at(Arena *arena, const Monitors *monitors, const Tally *tally, int64_t value) {
    return bound_margin(arena, &tally->bounds->bound,
                        value_of(arena, monitors, tally, tally->quantity, value));
}

/* The least margin is that of the worst violation, or of a value at the end of what a zone saw. */
static void include_values(Arena *arena, const Monitors *monitors, const Tally *tally,
                           Outcome *outcome) {
    const int64_t ends[] = {tally->extent.low, tally->extent.high};
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        if (ends[i] == INT64_MIN || ends[i] == INT64_MAX)
            continue;
        Rat amount = value_of(arena, monitors, tally, tally->quantity, ends[i]).nominal;
        if (i == 0)
            outcome->all.min = rat_min(outcome->all.min, amount);
        else
            outcome->all.max = rat_max(outcome->all.max, amount);
    }
    if (tally->quantity == QUANTITY_TRUTH)
        return;

    const RuleStats *findings = &tally->findings;
    Rat margin = NULL;
    if (findings->violations)
        margin = margin_at(arena, monitors, tally, findings->worst.value);
    if (findings->uncertain && !findings->first_uncertain.is_open)
        margin =
            rat_min(margin, margin_at(arena, monitors, tally, findings->first_uncertain.value));
    for (size_t i = 0; i < tally->zones.count; i++) {
        Interval seen = tally->zones.items[i].seen;
        if (seen.low <= seen.high)
            margin = rat_min(margin, rat_min(margin_at(arena, monitors, tally, seen.low),
                                             margin_at(arena, monitors, tally, seen.high)));
    }
    outcome->margin = rat_min(outcome->margin, margin);
}

static Outcome gather_outcome(Arena *arena, const Monitors *monitors, size_t frame, size_t index) {
    const Rule *rule = &monitors->design->rules.items[index];
    Outcome outcome = {0};
    bool is_used = false;
    bool is_doubtful = false;
    bool is_unchecked = false;
    for (size_t measure = 0; measure < rule->measure_count; measure++) {
        const Probe *probe = probe_of(monitors, index, measure);
        const Tally *tally = probe->tallies[frame];
        if (!tally)
            continue;
        if (tally->combinations)
            include_levels(arena, probe, tally, &outcome);
        else
            include_values(arena, monitors, tally, &outcome);
        is_used |= tally->findings.measurements > 0;
        is_doubtful |= tally->findings.uncertain > 0;
        is_unchecked |= !probe->has_seen;
        outcome.broken |= tally->findings.violations > 0;
    }

    if (is_used && rule->waiver)
        outcome.status = STATUS_WAIVED;
    else if (outcome.broken)
        outcome.status = STATUS_FAIL;
    else if (is_doubtful)
        outcome.status = STATUS_UNCERTAIN;
    else if (is_unchecked)
        outcome.status = STATUS_UNCHECKED;
    else if (is_used)
        outcome.status = STATUS_PASS;
    return outcome;
}

Outcomes monitors_outcomes(Arena *arena, const Monitors *monitors) {
    const Design *design = monitors->design;
    Outcomes outcomes = outcomes_new(arena, design);
    for (size_t frame = 0; frame < design->frames.count; frame++)
        for (size_t rule = 0; rule < design->rules.count; rule++)
            *outcome_of(&outcomes, frame, rule) = gather_outcome(arena, monitors, frame, rule);
    return outcomes;
}

/* Negative, and the more so the worse the violation, among those of one quantity. */
static Rat violation_margin(Arena *arena, const Monitors *monitors, const Measurement *violation) {
    const Tally *tally = tally_of(monitors, violation);
    switch (violation->quantity) {
    case QUANTITY_TRUTH:
        return rat_int(arena, -1);
    case QUANTITY_COMBINATION:
        return combination_margin(arena, tally, (size_t)violation->value);
    case QUANTITY_EXCURSION:
        return rat_sub(arena, tally->bounds->exception_seconds,
                       monitors_seconds(arena, monitors, violation->value));
    default:
        return margin_at(arena, monitors, tally, violation->value);
    }
}

/* A level that is never allowed is worse than one that lasts too long. A tie goes to the earlier.
 */
static bool is_worse(Arena *arena, const Monitors *monitors, const Measurement *a,
                     const Measurement *b) {
    if (b->verdict != VERDICT_BROKEN)
        return true;
    if (a->quantity != b->quantity)
        return a->quantity == QUANTITY_COMBINATION;
    int order =
        rat_compare(violation_margin(arena, monitors, a), violation_margin(arena, monitors, b));
    return order ? order < 0 : a->start < b->start;
}

static void include_worst(Arena *arena, const Monitors *monitors, const Probe *probe,
                          const Tally *tally, Measurement *worst) {
    if (tally->findings.worst.verdict == VERDICT_BROKEN &&
        is_worse(arena, monitors, &tally->findings.worst, worst))
        *worst = tally->findings.worst;
    for (size_t i = 0; tally->combinations && i < probe->measure->combinations; i++) {
        Combination combination = tally->combinations[i];
        Measurement sighting = {.rule = tally->rule,
                                .measure = tally->measure,
                                .frame = tally->frame,
                                .start = combination.first_seen,
                                .end = combination.first_seen,
                                .quantity = QUANTITY_COMBINATION,
                                .value = (int64_t)i,
                                .verdict = VERDICT_BROKEN};
        if (combination.is_seen && combination.standing == STANDING_OUTSIDE &&
            is_worse(arena, monitors, &sighting, worst))
            *worst = sighting;
    }
}

static void include_counts(RuleStats *all, const RuleStats *part) {
    if (part->violations && (!all->violations || part->first.start < all->first.start))
        all->first = part->first;
    if (part->uncertain &&
        (!all->uncertain || part->first_uncertain.start < all->first_uncertain.start))
        all->first_uncertain = part->first_uncertain;
    all->measurements += part->measurements;
    all->violations += part->violations;
    all->uncertain += part->uncertain;
}

static void include_frame(Arena *arena, const Monitors *monitors, size_t frame, size_t rule,
                          RuleStats *findings) {
    for (size_t measure = 0; measure < monitors->design->rules.items[rule].measure_count;
         measure++) {
        const Probe *probe = probe_of(monitors, rule, measure);
        if (probe->tallies[frame]) {
            include_counts(findings, &probe->tallies[frame]->findings);
            include_worst(arena, monitors, probe, probe->tallies[frame], &findings->worst);
        }
    }
}

RuleStats monitors_rule_stats_in(Arena *arena, const Monitors *monitors, size_t frame,
                                 size_t rule) {
    RuleStats findings = {0};
    include_frame(arena, monitors, frame, rule, &findings);
    return findings;
}

RuleStats monitors_rule_stats(Arena *arena, const Monitors *monitors, size_t rule) {
    RuleStats findings = {0};
    for (size_t frame = 0; frame < monitors->design->frames.count; frame++)
        include_frame(arena, monitors, frame, rule, &findings);
    return findings;
}
