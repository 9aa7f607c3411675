/* Small steps that every judge takes. */
#include "prove/verdict.h"

const RuleBounds *trial_terms(const Trial *trial, size_t frame) {
    return &trial->design->frames.items[frame].bounds[trial->rule_index];
}

static const Graph *graph_of(const Trial *trial, Watch draft) {
    const Watch *watch = watch_new(trial->work, trial->algebra, draft,
                                   measure_pins(trial->rule, trial->measure), trial->delays);
    return graph_new(trial->work, trial->lengths, trial->requirements, watch, false);
}

const Graph *trial_graph(const Trial *trial, WatchKind kind, const Grade *const *grades) {
    return graph_of(trial, (Watch){kind, .measure = trial->measure, .during = trial->rule->during,
                                   .grades = grades, .rule = trial->rule_index});
}

const Panorama *trial_panorama(const Trial *trial) {
    if (trial->panorama && !trial->delays)
        return trial->panorama;
    return panorama_new(graph_of(trial, (Watch){.kind = WATCH_LEVELS}));
}

Offset trial_offset(const Trial *trial, const Surveys *surveys) {
    if (!surveys->from.lane) {
        Rat zero = rat_int(trial->work, 0);
        return (Offset){value_exact(zero, DIM_TIME), zero, zero};
    }
    Value time = delays_between(trial->delays, surveys->from, surveys->to);
    return (Offset){time, delays_extreme(trial->delays, time, false),
                    delays_extreme(trial->delays, time, true)};
}

void record_least(Record *record, Rat value) {
    if (value)
        record->value = record->value ? rat_min(record->value, value) : value;
    else
        record->is_unbounded = true;
}

void record_greatest(Record *record, Rat value) {
    if (value)
        record->value = record->value ? rat_max(record->value, value) : value;
    else
        record->is_unbounded = true;
}

void trial_break(const Trial *trial, size_t frame, Witness *witness) {
    Verdict *verdict = &trial->verdicts[frame];
    verdict->is_broken = true;
    if (witness)
        witness->measure = trial->measure_index;
    if (witness && trial->delays && !witness->delays)
        witness->delays = delays_inside(trial->arena, trial->delays, NULL);
    if (!verdict->witness)
        verdict->witness = witness;
}
