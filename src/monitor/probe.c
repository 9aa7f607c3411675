#include "monitor/probe.h"

static PinSet pins_read(const Rule *rule, const Measure *measure) {
    const Condition *conditions[] = {rule->during, measure->condition, measure->a.becomes,
                                     measure->b.becomes};
    PinSet pins = {0};
    for (size_t i = 0; i < COUNT_OF(conditions); i++)
        if (conditions[i])
            pins = pinset_union(pins, conditions[i]->pins);
    for (size_t i = 0; i < measure->pin_count; i++)
        pins = pinset_union(pins, pinset_of(measure->pins[i]));
    return pins;
}

Probe probe_new(Arena *arena, const Design *design, const MonitorOptions *options, size_t rule,
                size_t measure) {
    Probe probe = {.rule = &design->rules.items[rule]};
    probe.measure = &probe.rule->measures[measure];
    probe.pins = pins_read(probe.rule, probe.measure);
    probe.is_left_out = (options->left_out && options->left_out[rule]) ||
                        probe.measure->lacks_data || probe.measure->kind == MEASURE_CROSSOVER;
    if (probe.measure->kind == MEASURE_DELAY || probe.measure->kind == MEASURE_SKEW)
        probe.waiting = queue_new(arena, design->frames.count);

    probe.tallies = NEW_ARRAY(arena, Tally *, design->frames.count);
    for (size_t frame = 0; frame < design->frames.count; frame++) {
        probe.tallies[frame] = tally_new(arena, design, options, rule, measure, frame);
        if (probe.tallies[frame] && probe.tallies[frame]->bounds->exception.count)
            probe.has_exception = true;
    }
    return probe;
}

static void discard(Probe *probe) {
    probe->owner = NULL;
    probe->waiting.count = 0;
}

static bool is_blurred(const Train *train) {
    return train->count > 1 && !train->step;
}

static void stop_delays(Probe *probe, int64_t time) {
    for (size_t i = 0; i < probe->waiting.count; i++) {
        const Train *train = &probe->waiting.trains[i];
        for (int64_t a = train->first; a < train->last && train->step; a += train->step)
            tally_add(train->tally, a, time, time - a);
        if (is_blurred(train))
            tally_add(train->tally, train->first, time, time - train->first);
        tally_add(train->tally, train->last, time, time - train->last);
        if (is_blurred(train) && train->count > 2)
            tally_add_blurred(train->tally, train->first, time,
                              (Interval){time - train->last, time - train->first},
                              train->count - 2);
    }
    probe->waiting.count = 0;
}

/* Whether the last b is nearer to `a` than one at `time`. */
static bool looks_back(const Probe *probe, int64_t a, int64_t time) {
    return a - probe->last_b < time - a;
}

/* With `is_b` false, all that is known is that no b comes before `time`. */
static void stop_skew(const Probe *probe, Tally *tally, int64_t a, int64_t time, bool is_b) {
    if (looks_back(probe, a, time)) {
        if (a <= probe->lapsed_at)
            tally_add(tally, probe->last_b, a, probe->last_b - a);
    } else if (is_b && a >= probe->held_since) {
        tally_add(tally, a, time, time - a);
    }
}

/* The edges between the first and the last of a blurred train. */
static void stop_blurred_skews(const Probe *probe, const Train *train, int64_t time, bool is_b) {
    bool some_back = looks_back(probe, train->first, time) && train->first <= probe->lapsed_at;
    bool some_ahead =
        is_b && !looks_back(probe, train->last, time) && train->last >= probe->held_since;
    if (train->count == 2 || (!some_back && !some_ahead))
        return;
    Interval values = {some_back ? probe->last_b - train->last : time - train->last,
                       some_ahead ? time - train->first : probe->last_b - train->first};
    tally_add_blurred(train->tally, train->first, time, values, train->count - 2);
}

static void stop_skews(Probe *probe, int64_t time, bool is_b) {
    for (size_t i = 0; i < probe->waiting.count; i++) {
        const Train *train = &probe->waiting.trains[i];
        for (int64_t a = train->first; a < train->last && train->step; a += train->step)
            stop_skew(probe, train->tally, a, time, is_b);
        stop_skew(probe, train->tally, train->last, time, is_b);
        if (is_blurred(train)) {
            stop_skew(probe, train->tally, train->first, time, is_b);
            stop_blurred_skews(probe, train, time, is_b);
        }
    }
    probe->waiting.count = 0;
}

/* Those from `since` on; of a blurred train, only the ends. */
static void cut_waiting(const Probe *probe, int64_t since, int64_t time, Prospect prospect) {
    for (size_t i = 0; i < probe->waiting.count; i++) {
        const Train *train = &probe->waiting.trains[i];
        int64_t step = train->step ? train->step : train->last - train->first;
        for (int64_t a = train->first; a <= train->last; a += step ? step : 1)
            if (a >= since)
                tally_add_open(train->tally, a, time, time - a, prospect);
    }
}

/* A stretch from LONG_AGO was judged when the stream began. */
static void follow_stretch(Probe *probe, Tally *tally, int64_t combination, int64_t time) {
    if (probe->owner &&
        (combination < 0 || probe->owner->combinations[combination].standing == STANDING_WITHIN)) {
        if (probe->start != LONG_AGO)
            tally_add(probe->owner, probe->start, time, time - probe->start);
        probe->owner = NULL;
    }
    if (!probe->owner && tally && combination >= 0 &&
        tally->combinations[combination].standing == STANDING_EXCEPTED) {
        probe->owner = tally;
        probe->start = time;
    }
}

void probe_extend_past(Probe *probe, int64_t time) {
    probe->last_b = LONG_AGO;
    if (probe->owner) {
        tally_add(probe->owner, time, time, FOR_EVER);
        probe->start = LONG_AGO;
    }
}

void probe_finish(Probe *probe, int64_t time, bool never_ends) {
    MeasureKind kind = probe->measure->kind;
    Prospect prospect = PROSPECT_MAY_LAPSE;
    if (never_ends)
        prospect = PROSPECT_NEVER_ENDS;
    else if (probe->rule->during->kind == CONDITION_TRUE || kind == MEASURE_LEVELS)
        prospect = PROSPECT_WILL_COUNT;

    if (probe->owner && probe->start != LONG_AGO)
        tally_add_open(probe->owner, probe->start, time,
                       kind == MEASURE_COUNT ? probe->count : time - probe->start, prospect);
    else if (kind == MEASURE_DELAY)
        cut_waiting(probe, LONG_AGO, time, prospect);
    else if (kind == MEASURE_SKEW && probe->last_b == LONG_AGO)
        cut_waiting(probe, probe->held_since, time, prospect);
    else if (kind == MEASURE_SKEW)
        stop_skews(probe, time, false);
    discard(probe);
}

void action_run_slowly(const Action *action, int64_t time) {
    Probe *probe = action->probe;
    switch (action->kind) {
    case ACTION_STOP_COUNT:
        if (probe->owner)
            tally_add(probe->owner, probe->start, time, probe->count);
        probe->owner = NULL;
        break;
    case ACTION_STOP_DELAYS:
        stop_delays(probe, time);
        break;
    case ACTION_STOP_SKEWS:
        stop_skews(probe, time, true);
        probe->last_b = time;
        probe->lapsed_at = NEVER;
        break;
    case ACTION_DISCARD:
        discard(probe);
        break;
    case ACTION_LAPSE:
        if (probe->lapsed_at == NEVER)
            probe->lapsed_at = time;
        probe->held_since = NEVER;
        break;
    case ACTION_RESUME:
        probe->held_since = time;
        break;
    case ACTION_LEVELS:
        follow_stretch(probe, action->tally, action->value, time);
        break;
    case ACTION_SIGHT:
        discard(probe);
        probe->has_seen = true;
        probe->last_b = time;
        probe->lapsed_at = LONG_AGO;
        probe->held_since = NEVER;
        break;
    case ACTION_BLIND:
        probe_finish(probe, time, false);
        break;
    case ACTION_INSTANT:
        tally_add_instant(action->tally, time, action->value, action->verdict);
        break;
    default:
        break;
    }
}
