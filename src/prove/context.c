/* Builds a measure's graphs, and records its results. */
#include "prove/context.h"

const RuleBounds *proof_bounds(const ProofContext *proof, size_t frame) {
    return &proof->design->frames.items[frame].bounds[proof->rule_index];
}

bool proof_bounds_equal(const ProofContext *proof, const RuleBounds *a, const RuleBounds *b) {
    if (!a->applies || !b->applies)
        return false;
    for (size_t i = 0; i < proof->measure->combinations; i++)
        if (!value_equal(&a->values[proof->measure_index][i], &b->values[proof->measure_index][i]))
            return false;
    return bound_equal(&a->bound, &b->bound) && bound_equal(&a->exception, &b->exception);
}

Violation proof_violation(const ProofContext *proof, const RuleBounds *bounds) {
    return (Violation){proof->design, proof->rule, proof->measure_index, .bounds = bounds};
}

static const FrameGraph *graph_of(const ProofContext *proof, Observer draft) {
    const Observer *observer =
        observer_new(proof->work, proof->algebra, draft, measure_pins(proof->rule, proof->measure),
                     proof->delays);
    return graph_new(proof->work, proof->lengths, proof->requirements, observer, false);
}

const FrameGraph *proof_graph(const ProofContext *proof, Observer draft) {
    if (proof->delays && proof->delays->method == DELAYS_UNRELATED)
        algebra_give_up(proof->algebra,
                        "too many edges of a pin fall within the delay of its driver");
    draft.measure = proof->measure;
    draft.during = proof->rule->during;
    draft.rule = proof->rule_index;
    draft.has_duty_error = proof->clock->duty.term_count;
    return graph_of(proof, draft);
}

/* Moves on to the next combination of the pins' levels. Returns false after the last. */
static bool next_levels(const Design *design, PinSet pins, Level *levels) {
    for (size_t pin = 0; pin < design->pins.count; pin++) {
        if (!pinset_has(pins, pin))
            continue;
        if (++levels[pin] < design->pins.items[pin].level_count)
            return true;
        levels[pin] = 0;
    }
    return false;
}

/* Each state borrows the edge of a real one, so its witness means nothing. */
static const ReachableStates *every_combination(const ProofContext *proof) {
    const Design *design = proof->design;
    ProofContext at_ports = *proof;
    at_ports.delays = NULL;
    const ReachableStates *real =
        reachable_new(graph_of(&at_ports, (Observer){.kind = OBSERVE_LEVELS}));
    ReachableStates *every = NEW(proof->work, ReachableStates);
    *every = (ReachableStates){real->subgraph,
                               NEW_ARRAY(proof->work, LevelStates, design->frames.count)};
    PinSet pins = measure_pins(proof->rule, proof->measure);
    Level levels[MAX_PINS] = {0};
    do {
        const Level *kept = arena_copy(proof->work, levels, design->pins.count, sizeof *levels);
        for (size_t frame = 0; frame < design->frames.count; frame++)
            if (real->states[frame].count)
                PUSH(proof->work, &every->states[frame],
                     (LevelState){kept, real->states[frame].items[0].edge, true});
        delays_spend(proof->delays);
    } while (next_levels(design, pins, levels) && !proof->algebra->give_up_reason);
    return every;
}

const ReachableStates *proof_reachable(const ProofContext *proof) {
    if (proof->reachable && !proof->delays)
        return proof->reachable;
    if (proof->delays && proof->delays->method == DELAYS_UNRELATED)
        return every_combination(proof);
    return reachable_new(graph_of(proof, (Observer){.kind = OBSERVE_LEVELS}));
}

void record_least(RunningExtreme *extreme, Rat value) {
    if (value)
        extreme->value = rat_min(extreme->value, value);
    else
        extreme->is_unbounded = true;
}

void record_greatest(RunningExtreme *extreme, Rat value) {
    if (value)
        extreme->value = rat_max(extreme->value, value);
    else
        extreme->is_unbounded = true;
}

void proof_mark_broken(const ProofContext *proof, size_t frame, Witness *witness) {
    FrameResult *frame_result = &proof->frame_results[frame];
    if (proof->algebra->give_up_reason)
        return;
    frame_result->is_broken = true;
    if (witness)
        witness->measure = proof->measure_index;
    if (witness && proof->delays && !witness->setting.delays)
        witness->setting = delays_inside(proof->arena, proof->delays, NULL);
    if (!frame_result->witness)
        frame_result->witness = witness;
}

bool proof_is_broken(const ProofContext *proof) {
    for (size_t i = 0; i < proof->design->frames.count; i++)
        if (proof->frame_results[i].is_broken)
            return true;
    return false;
}

void forget_figures(FrameResult *frame_result) {
    RunningExtreme unknown = {.is_unknown = true};
    frame_result->all = frame_result->at_defaults = (RunningRange){unknown, unknown};
    frame_result->margin = unknown;
}
