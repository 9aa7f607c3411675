#include "monitor/tally.h"

static const Interval EMPTY = {INT64_MAX, INT64_MIN};
static const Interval EVERYTHING = {INT64_MIN, INT64_MAX};

static bool contains(Interval interval, int64_t value) {
    return interval.low <= value && value <= interval.high;
}

static void stretch_to(Interval *interval, int64_t value) {
    if (value < interval->low)
        interval->low = value;
    if (value > interval->high)
        interval->high = value;
}

/* Out of reach of any measurement where it is large, and safe to subtract one from. */
static int64_t clamped(Rat integer) {
    const int64_t far = 2 * MAX_TIME;
    int64_t number;
    if (rat_to_int(integer, &number) && number > -far && number < far)
        return number;
    return rat_sign(integer) < 0 ? -far : far;
}

/* A true value lies less than `error` from the measured one, unless that is 0. NULL ends are open.
 */
static Zone zone_between(Arena *arena, Rat low, Rat high, Rat unit, Rat error) {
    Zone zone = {EVERYTHING, EVERYTHING, EMPTY};
    if (low) {
        zone.sure.low = clamped(rat_ceil(arena, rat_div(arena, rat_add(arena, low, error), unit)));
        zone.possible.low =
            clamped(rat_floor(arena, rat_div(arena, rat_sub(arena, low, error), unit))) + 1;
    }
    if (high) {
        zone.sure.high =
            clamped(rat_floor(arena, rat_div(arena, rat_sub(arena, high, error), unit)));
        zone.possible.high =
            clamped(rat_ceil(arena, rat_div(arena, rat_add(arena, high, error), unit))) - 1;
    }
    if (!rat_sign(error))
        zone.possible = zone.sure;
    return zone;
}

static void lay_out_zones(Arena *arena, Arena *scratch, Tally *tally) {
    bool is_count = tally->quantity == QUANTITY_COUNT;
    Rat unit = is_count ? rat_int(scratch, 1) : tally->options->unit;
    Rat error = tally->options->resolution;
    if (is_count || !error)
        error = rat_int(scratch, 0);

    const RuleBounds *bounds = tally->bounds;
    if (tally->quantity == QUANTITY_EXCURSION || !bounds->bound.count) {
        Rat longest = bounds->exception.count ? bounds->exception_seconds : NULL;
        PUSH(arena, &tally->zones, zone_between(scratch, NULL, longest, unit, error));
        return;
    }
    for (size_t i = 0; i < bounds->bound.count; i++) {
        Range range = bounds->bound.items[i];
        Rat low = range.low ? value_high(scratch, *range.low) : NULL;
        Rat high = range.high ? value_low(scratch, *range.high) : NULL;
        PUSH(arena, &tally->zones, zone_between(scratch, low, high, unit, error));
    }
}

/* A constant lasts for ever, so no exception covers it. */
static Standing standing_of(Arena *scratch, const RuleBounds *bounds, Value value,
                            bool is_constant) {
    if (bound_holds(scratch, &bounds->bound, value))
        return STANDING_WITHIN;
    if (!is_constant && bounds->exception.count && bound_holds(scratch, &bounds->exception, value))
        return STANDING_EXCEPTED;
    return STANDING_OUTSIDE;
}

static Quantity quantity_of(MeasureKind kind) {
    switch (kind) {
    case MEASURE_COUNT:
        return QUANTITY_COUNT;
    case MEASURE_ALWAYS:
    case MEASURE_ALWAYS_AT:
        return QUANTITY_TRUTH;
    case MEASURE_LEVELS:
        return QUANTITY_EXCURSION;
    default:
        return QUANTITY_TIME;
    }
}

Tally *tally_new(Arena *arena, const Design *design, const MonitorOptions *options, size_t rule,
                 size_t measure, size_t frame) {
    const RuleBounds *bounds = &design->frames.items[frame].bounds[rule];
    if (!bounds->applies)
        return NULL;
    const Measure *form = &design->rules.items[rule].measures[measure];
    Tally *tally = NEW(arena, Tally);
    *tally = (Tally){.calm = EMPTY,
                     .extent = EMPTY,
                     .rule = rule,
                     .measure = measure,
                     .frame = frame,
                     .bounds = bounds,
                     .options = options,
                     .quantity = quantity_of(form->kind)};

    Arena *scratch = arena_new();
    lay_out_zones(arena, scratch, tally);
    if (form->kind == MEASURE_LEVELS) {
        bool is_constant =
            !form->pin_count && design->rules.items[rule].during->kind == CONDITION_TRUE;
        tally->combinations = NEW_ARRAY(arena, Combination, form->combinations);
        for (size_t i = 0; i < form->combinations; i++)
            tally->combinations[i].standing =
                standing_of(scratch, bounds, bounds->values[measure][i], is_constant);
    }
    arena_free(scratch);
    return tally;
}

/* How far a value that breaks the bound lies from it. */
static int64_t shortfall(const Tally *tally, int64_t value) {
    if (value == FOR_EVER)
        return INT64_MAX;
    int64_t least = INT64_MAX;
    for (size_t i = 0; i < tally->zones.count; i++) {
        Interval allowed = tally->zones.items[i].possible;
        int64_t distance = value < allowed.low ? allowed.low - value : value - allowed.high;
        if (distance < least)
            least = distance;
    }
    return least;
}

static bool is_worst(const Tally *tally, const Measurement *violation) {
    if (violation->quantity == QUANTITY_COMBINATION)
        return false;
    if (tally->findings.worst.verdict != VERDICT_BROKEN)
        return true;
    return violation->quantity != QUANTITY_TRUTH &&
           shortfall(tally, violation->value) > shortfall(tally, tally->findings.worst.value);
}

void tally_add_repeats(Tally *tally, Verdict verdict, int64_t count) {
    tally->findings.measurements += count;
    if (verdict == VERDICT_BROKEN)
        tally->findings.violations += count;
    if (verdict == VERDICT_UNCERTAIN)
        tally->findings.uncertain += count;
}

static void record(Tally *tally, Measurement measurement) {
    measurement.rule = tally->rule;
    measurement.measure = tally->measure;
    measurement.frame = tally->frame;

    RuleStats *findings = &tally->findings;
    if (measurement.verdict == VERDICT_BROKEN) {
        if (!findings->violations || measurement.start < findings->first.start)
            findings->first = measurement;
        if (is_worst(tally, &measurement))
            findings->worst = measurement;
    }
    if (measurement.verdict == VERDICT_UNCERTAIN && !findings->uncertain)
        findings->first_uncertain = measurement;
    tally_add_repeats(tally, measurement.verdict, 1);

    if (tally->options->observe)
        tally->options->observe(tally->options->context, &measurement);
}

/* What holds for all of the values, and the zone if that is for sure. */
static Verdict verdict_on(Tally *tally, Interval values, Zone **home) {
    Verdict verdict = VERDICT_BROKEN;
    for (size_t i = 0; i < tally->zones.count; i++) {
        Zone *zone = &tally->zones.items[i];
        if (contains(zone->sure, values.low) && contains(zone->sure, values.high)) {
            *home = zone;
            return VERDICT_HOLDS;
        }
        if (zone->possible.low <= values.high && values.low <= zone->possible.high)
            verdict = VERDICT_UNCERTAIN;
    }
    return verdict;
}

void tally_judge(Tally *tally, int64_t start, int64_t end, int64_t value) {
    Zone *home = NULL;
    Verdict verdict = verdict_on(tally, (Interval){value, value}, &home);
    if (home) {
        stretch_to(&home->seen, value);
        if (!tally->options->observe)
            tally->calm = home->seen;
    }
    stretch_to(&tally->extent, value);
    record(tally, (Measurement){.start = start,
                                .end = end,
                                .quantity = tally->quantity,
                                .value = value,
                                .verdict = verdict});
}

void tally_add_instant(Tally *tally, int64_t time, int64_t value, Verdict verdict) {
    if (!tally->combinations) {
        stretch_to(&tally->extent, value);
    } else if (!tally->combinations[value].is_seen) {
        tally->combinations[value].is_seen = true;
        tally->combinations[value].first_seen = time;
    }
    record(tally,
           (Measurement){.start = time,
                         .end = time,
                         .quantity = tally->combinations ? QUANTITY_COMBINATION : QUANTITY_TRUTH,
                         .value = value,
                         .verdict = verdict});
}

void tally_add_blurred(Tally *tally, int64_t start, int64_t end, Interval values, int64_t count) {
    Zone *home = NULL;
    Verdict verdict = verdict_on(tally, values, &home);
    if (verdict == VERDICT_HOLDS || (verdict == VERDICT_BROKEN && tally->findings.violations)) {
        tally_add_repeats(tally, verdict, count);
        return;
    }
    record(tally, (Measurement){.start = start,
                                .end = end,
                                .quantity = tally->quantity,
                                .value = values.high,
                                .verdict = VERDICT_UNCERTAIN});
    tally_add_repeats(tally, VERDICT_UNCERTAIN, count - 1);
}

static Verdict verdict_on_open(const Tally *tally, int64_t value) {
    Verdict verdict = VERDICT_BROKEN;
    for (size_t i = 0; i < tally->zones.count; i++) {
        if (value <= tally->zones.items[i].sure.high)
            return VERDICT_HOLDS;
        if (value <= tally->zones.items[i].possible.high)
            verdict = VERDICT_UNCERTAIN;
    }
    return verdict;
}

void tally_add_open(Tally *tally, int64_t start, int64_t end, int64_t value, Prospect prospect) {
    Verdict verdict = verdict_on_open(tally, value);
    if (verdict == VERDICT_HOLDS && prospect != PROSPECT_NEVER_ENDS)
        return;
    if (prospect == PROSPECT_MAY_LAPSE)
        verdict = VERDICT_UNCERTAIN;
    else if (value > tally->extent.high)
        tally->extent.high = value;
    record(tally, (Measurement){.start = start,
                                .end = end,
                                .quantity = tally->quantity,
                                .value = value,
                                .is_open = true,
                                .verdict = verdict});
}
