/* The least and the greatest measurement settle most rules; each gap in a bound takes a search. */
#include "prove/timing.h"

#include <stdlib.h>

#include "prove/crossover.h"
#include "prove/explain.h"
#include "prove/witness.h"

typedef struct Extremes {
    Finding least, greatest, endless;
} Extremes;

/* One group of a measure's measurements, in one frame. */
typedef struct Hearing {
    const Trial *trial;
    const Surveys *surveys;
    size_t frame;
    Rat step; /* what one tick, or one event, is in base units */
    Offset offset;
    const Bound *bound; /* on the ticks alone, so narrowed by the offset */
    Verdict *verdict;
} Hearing;

static Finding find_within(const Hearing *hearing, bool greatest, Interval window) {
    return surveys_find(hearing->surveys,
                        (Search){hearing->frame, .greatest = greatest, .window = window});
}

static Extremes extremes_of(const Surveys *surveys, size_t frame) {
    Extremes extremes;
    Search search = {frame, .window = EVERYTHING};
    extremes.least = surveys_find(surveys, search);
    search.greatest = true;
    extremes.greatest = surveys_find(surveys, search);
    search.endless = true;
    extremes.endless = surveys_find(surveys, search);
    return extremes;
}

static bool is_unbounded(const Finding *finding) {
    return llabs(finding->value) == ENDLESS;
}

/* What the sensor sees, at one end of the offset; NULL if it has no bound. */
static Rat amount_of(const Hearing *hearing, const Finding *finding, bool highest) {
    Arena *arena = hearing->trial->arena;
    if (is_unbounded(finding))
        return NULL;
    Rat amount = rat_scale(arena, hearing->step, finding->value);
    Rat offset = highest ? hearing->offset.high : hearing->offset.low;
    return rat_sign(offset) ? rat_add(arena, amount, offset) : amount;
}

static void record_extremes(const Hearing *hearing, Records *records, const Extremes *extremes) {
    if (extremes->least.exists)
        record_least(&records->min, amount_of(hearing, &extremes->least, false));
    if (extremes->greatest.exists)
        record_greatest(&records->max, amount_of(hearing, &extremes->greatest, true));
    if (extremes->endless.exists)
        record_greatest(&records->max, amount_of(hearing, &extremes->endless, true));
}

/* NULL if it has no bound, or nothing is asked. */
static Rat margin_of(const Hearing *hearing, const Bound *bound, const Finding *finding) {
    const Trial *trial = hearing->trial;
    if (!finding->exists || is_unbounded(finding))
        return NULL;
    Rat amount = rat_scale(trial->work, hearing->step, finding->value);
    Rat margin = bound_margin(trial->work, bound, value_exact(amount, trial->rule->dimension));
    return margin ? rat_keep(trial->arena, margin) : NULL;
}

static void record_margin(const Hearing *hearing, const Bound *bound, const Finding *finding) {
    Rat margin = margin_of(hearing, bound, finding);
    if (margin || finding->is_doubtful)
        record_least(&hearing->verdict->margin, finding->is_doubtful ? NULL : margin);
}

/* Whether it is the top of the offset that breaks the bound worse. */
static bool is_worst_at_top(const Hearing *hearing, const Finding *finding) {
    const Trial *trial = hearing->trial;
    const Bound *bound = &trial_terms(trial, hearing->frame)->bound;
    if (is_unbounded(finding))
        return finding->value > 0;
    Rat top =
        bound_margin(trial->work, bound, value_exact(amount_of(hearing, finding, true), DIM_TIME));
    Rat bottom =
        bound_margin(trial->work, bound, value_exact(amount_of(hearing, finding, false), DIM_TIME));
    return top && bottom && rat_compare(top, bottom) < 0;
}

/* A run for a finding; where that has no bound, for one like it of at least `size`. */
static void add_witness(const Hearing *hearing, const Finding *finding, int64_t size, bool highest,
                        TimingFault *fault) {
    const Trial *trial = hearing->trial;
    Finding shown = *finding;
    if (is_unbounded(finding))
        shown = size < MAX_TICKS ? finding_beyond(finding, size < 0 ? 0 : size) : (Finding){0};
    Witness *witness = witness_of(trial->arena, &shown);
    if (trial->delays) {
        fault->delays =
            delays_at_extreme(trial->arena, trial->delays, hearing->offset.time, highest);
        fault->is_approached = !delays_reach_extreme(trial->delays, hearing->offset.time, highest);
    }
    if (witness && trial->delays)
        witness->delays = delays_inside(trial->arena, trial->delays, fault->delays);
    if (witness && !fault->is_endless)
        witness->measured = trial->measure->kind == MEASURE_CROSSOVER
                                ? fault->measured
                                : amount_of(hearing, &shown, highest);
    trial_break(trial, hearing->frame, witness);
    fault->witness = witness;
}

/* `allowed` is the nearest value that would have passed; the finding's own if none would. */
static void convict(const Hearing *hearing, const Finding *finding, int64_t allowed,
                    bool is_endless) {
    bool highest = hearing->trial->delays && is_worst_at_top(hearing, finding);
    TimingFault fault = {.frame = hearing->frame,
                         .value = finding->value,
                         .allowed = allowed,
                         .measured = amount_of(hearing, finding, highest),
                         .margin = margin_of(hearing, hearing->bound, finding),
                         .is_endless = is_endless};
    if (is_unbounded(finding))
        record_least(&hearing->verdict->margin, NULL);
    add_witness(hearing, finding, (finding->value > 0 ? allowed : -allowed) + 1, highest, &fault);
    explain_timing(hearing->trial, &fault);
}

/* The gap lies between two allowed intervals. */
static void judge_gap(const Hearing *hearing, const Extremes *extremes, Interval gap) {
    int64_t least = extremes->least.value, greatest = extremes->greatest.value;
    if (least <= gap.high && greatest >= gap.low) {
        Finding inside = surveys_find(hearing->surveys,
                                      (Search){hearing->frame, .window = gap, .any_will_do = true});
        if (inside.exists) {
            bool is_nearer_top = gap.high - inside.value <= inside.value - gap.low;
            inside.is_doubtful = false;
            record_margin(hearing, hearing->bound, &inside);
            convict(hearing, &inside, is_nearer_top ? gap.high + 1 : gap.low - 1, false);
            return;
        }
        hearing->verdict->is_doubtful = hearing->verdict->is_doubtful || inside.is_doubtful;
    }
    if (least < gap.low && greatest > gap.high) {
        Finding below = find_within(hearing, true, (Interval){INT64_MIN, gap.low - 1});
        Finding above = find_within(hearing, false, (Interval){gap.high + 1, INT64_MAX});
        record_margin(hearing, hearing->bound, &below);
        record_margin(hearing, hearing->bound, &above);
    }
}

/* Returns whether some measurement is too great. */
static bool judge_ended(const Hearing *hearing, const Extremes *extremes) {
    const Finding *least = &extremes->least, *greatest = &extremes->greatest;
    record_margin(hearing, hearing->bound, least);
    if (greatest->value != least->value)
        record_margin(hearing, hearing->bound, greatest);
    Intervals allowed = bound_intervals(hearing->trial->work, hearing->bound, hearing->step);
    if (!allowed.count) {
        convict(hearing, least, is_unbounded(least) ? 0 : least->value, false);
        return false;
    }
    if (least->value < allowed.items[0].low ||
        (is_unbounded(least) && allowed.items[0].low != INT64_MIN))
        convict(hearing, least, allowed.items[0].low, false);
    for (size_t i = 1; i < allowed.count; i++)
        judge_gap(hearing, extremes,
                  (Interval){allowed.items[i - 1].high + 1, allowed.items[i].low - 1});
    int64_t top = allowed.items[allowed.count - 1].high;
    if (greatest->value > top)
        convict(hearing, greatest, top, false);
    return greatest->value > top;
}

/* Only the upper ends of the bound apply. */
static void judge_endless(const Hearing *hearing, const Finding *endless) {
    Arena *work = hearing->trial->work;
    Bound upper = {0};
    for (size_t i = 0; i < hearing->bound->count; i++)
        PUSH(work, &upper, (Range){.high = hearing->bound->items[i].high});
    int64_t top = bound_intervals(work, &upper, hearing->step).items[0].high;
    record_margin(hearing, &upper, endless);
    if (endless->value > top)
        convict(hearing, endless, top, true);
}

static const Finding *farthest(const Extremes *extremes, bool highest) {
    if (extremes->endless.exists && (highest || !extremes->least.exists))
        return &extremes->endless;
    return highest ? &extremes->greatest : &extremes->least;
}

/* The later the fall comes, the higher the rise meets it. */
static Rat crossover_at(const Hearing *hearing, const Extremes *extremes, bool highest) {
    const Trial *trial = hearing->trial;
    const Finding *skew = farthest(extremes, highest);
    return crossover_extreme(
        trial->arena, trial_terms(trial, hearing->frame)->values[trial->measure_index],
        amount_of(hearing, skew, highest), is_unbounded(skew) ? skew->value > 0 : highest);
}

static void judge_crossover(const Hearing *hearing, const Extremes *all, const Extremes *usual) {
    const Trial *trial = hearing->trial;
    Verdict *verdict = hearing->verdict;
    if (!farthest(all, false)->exists || !farthest(all, true)->exists)
        return;
    if (farthest(usual, false)->exists && farthest(usual, true)->exists) {
        record_least(&verdict->at_defaults.min, crossover_at(hearing, usual, false));
        record_greatest(&verdict->at_defaults.max, crossover_at(hearing, usual, true));
    }
    Rat low = crossover_at(hearing, all, false), high = crossover_at(hearing, all, true);
    record_least(&verdict->all.min, low);
    record_greatest(&verdict->all.max, high);

    const RuleBounds *bounds = trial_terms(trial, hearing->frame);
    Value range = value_with_error(trial->work, value_exact(low, DIM_VOLTAGE), NULL,
                                   rat_int(trial->work, 0), rat_sub(trial->work, high, low));
    Rat margin = bound_margin(trial->arena, &bounds->bound, range);
    if (margin)
        record_least(&verdict->margin, margin);
    if (!margin || rat_sign(margin) >= 0)
        return;
    Rat at_low = bound_margin(trial->work, &bounds->bound, value_exact(low, DIM_VOLTAGE));
    bool highest = rat_compare(at_low, margin) > 0;
    TimingFault fault = {hearing->frame, .measured = highest ? high : low, .margin = margin};
    add_witness(
        hearing, farthest(all, highest),
        crossover_reach(trial->work, bounds->values[trial->measure_index], trial->design->tick) +
            (trial->delays ? 2 * trial->delays->longest_lag : 0),
        highest, &fault);
    explain_crossover(trial, &fault);
}

static void judge_frame(const Hearing *hearing, const Surveys *at_defaults) {
    Verdict *verdict = hearing->verdict;
    Extremes all = extremes_of(hearing->surveys, hearing->frame);
    Extremes usual = at_defaults ? extremes_of(at_defaults, hearing->frame) : all;
    if (hearing->trial->algebra->trouble)
        return;
    verdict->is_doubtful =
        verdict->is_doubtful || all.least.is_doubtful || all.greatest.is_doubtful;
    verdict->is_used = verdict->is_used || all.least.exists || all.endless.exists;
    if (usual.least.is_doubtful || usual.greatest.is_doubtful)
        verdict->at_defaults.min.is_unbounded = verdict->at_defaults.max.is_unbounded = true;
    if (hearing->trial->measure->kind == MEASURE_CROSSOVER) {
        judge_crossover(hearing, &all, &usual);
        return;
    }
    record_extremes(hearing, &verdict->all, &all);
    record_extremes(hearing, &verdict->at_defaults, &usual);
    if (!hearing->bound->count)
        return;
    bool is_too_great = all.least.exists && all.greatest.exists && judge_ended(hearing, &all);
    if (all.endless.exists && !(is_too_great && all.greatest.value >= all.endless.value))
        judge_endless(hearing, &all.endless);
}

static const Value *moved_end(Arena *arena, const Value *end, Rat offset) {
    if (!end || !rat_sign(offset))
        return end;
    Value moved = value_sub(arena, *end, value_exact(offset, end->dimension));
    return arena_copy(arena, &moved, 1, sizeof moved);
}

static void judge_group(const Trial *trial, const Surveys *all, const Surveys *at_defaults) {
    const Design *design = trial->design;
    Rat step = trial->measure->kind == MEASURE_COUNT ? rat_int(trial->arena, 1) : design->tick;
    Offset offset = trial_offset(trial, all);
    for (size_t frame = 0; frame < design->frames.count && !trial->algebra->trouble; frame++) {
        const RuleBounds *bounds = trial_terms(trial, frame);
        Bound bound = {0};
        for (size_t i = 0; i < bounds->bound.count; i++)
            PUSH(trial->work, &bound,
                 (Range){moved_end(trial->work, bounds->bound.items[i].low, offset.low),
                         moved_end(trial->work, bounds->bound.items[i].high, offset.high)});
        if (bounds->applies)
            judge_frame(
                &(Hearing){trial, all, frame, step, offset, &bound, &trial->verdicts[frame]},
                at_defaults);
    }
}

static size_t watches_for(MeasureKind kind, WatchKind *watches) {
    if (kind == MEASURE_SKEW || kind == MEASURE_CROSSOVER) {
        watches[0] = WATCH_SKEW_FORWARD;
        watches[1] = WATCH_SKEW_BACKWARD;
        watches[2] = WATCH_SKEW_FIRST;
        return 3;
    }
    watches[0] = kind == MEASURE_COUNT   ? WATCH_COUNT
                 : kind == MEASURE_DELAY ? WATCH_DELAY
                                         : WATCH_SPAN;
    return 1;
}

void judge_timing(const Trial *trial) {
    WatchKind kinds[3];
    size_t count = watches_for(trial->measure->kind, kinds);
    bool has_params = trial->design->params.count > 0;
    SurveyGroups all = {0}, at_defaults = {0};
    for (size_t i = 0; i < count && !trial->algebra->trouble; i++) {
        const Graph *graph = trial_graph(trial, kinds[i], NULL);
        surveys_add(&all, graph, false);
        if (has_params)
            surveys_add(&at_defaults, graph, true);
    }
    for (size_t i = 0; i < all.count; i++)
        judge_group(trial, &all.items[i], has_params ? &at_defaults.items[i] : NULL);
}
