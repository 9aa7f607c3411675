/*
 * The reachable states say which combinations of levels occur in each frame. Each combination is
 * evaluated and compared with the frame's bounds. Those that only an `except` allows are then timed
 * by excursion.c.
 */
#include "prove/levels.h"

#include <assert.h>

#include "prove/excursion.h"
#include "prove/explain.h"
#include "prove/witness.h"

static Witness *witness_of_edge(const ProofContext *proof, Subgraph *subgraph,
                                const FrameEdge *edge) {
    Optimum measured = {.exists = true,
                        .point = guard_example(proof->algebra, edge->frame_case.guard)};
    SearchResult result = {true, .subgraph = subgraph, .ending = WALK_ENDED,
                           .own = {edge, measured, 1}};
    return witness_of(proof->arena, &result);
}

/* Which values a measure takes in a frame: the number of a combination, or a truth. */
typedef struct Occurrences {
    const FrameEdge **first; /* for each value: an edge that reads it, or NULL */
    bool *at_defaults;
} Occurrences;

static Occurrences occurrences_new(Arena *arena, size_t values) {
    return (Occurrences){NEW_ARRAY(arena, const FrameEdge *, values),
                         NEW_ARRAY(arena, bool, values)};
}

/* Keeps the first edge, but prefers one at the default params. */
static void add_occurrence(const Occurrences *occurrences, size_t value, const FrameEdge *edge,
                           bool at_defaults) {
    if (!occurrences->first[value] || (at_defaults && !occurrences->at_defaults[value])) {
        occurrences->first[value] = edge;
        occurrences->at_defaults[value] = at_defaults;
    }
}

static size_t condition_truth(const Measure *measure, const Level *levels) {
    return condition_holds(measure->condition, levels);
}

/* `value_at` gives the measure's value at some levels, as a number below `values`. */
static Occurrences occurrences_at_instants(const ProofContext *proof, const LevelStates *states,
                                           size_t values,
                                           size_t (*value_at)(const Measure *, const Level *)) {
    Occurrences occurrences = occurrences_new(proof->work, values);
    for (size_t i = 0; i < states->count; i++) {
        const LevelState *state = &states->items[i];
        if (condition_holds(proof->rule->during, state->levels))
            add_occurrence(&occurrences, value_at(proof->measure, state->levels), state->edge,
                           state->at_defaults);
    }
    return occurrences;
}

static Occurrences occurrences_at_events(const Subgraph *at_defaults, size_t frame) {
    const FrameGraph *graph = at_defaults->graph;
    Occurrences occurrences = occurrences_new(graph->arena, 2);
    for (size_t i = 0; i < graph->starts[frame].count; i++) {
        const FrameEdge *edge = graph->starts[frame].items[i];
        Poly truth = edge->frame_case.weight;
        assert(!truth.varying && (truth.constant == 0 || truth.constant == 1));
        add_occurrence(&occurrences, (size_t)truth.constant, edge,
                       at_defaults->usable[edge->index]);
    }
    return occurrences;
}

static void record_measurement(FrameResult *frame_result, Rat low, Rat high, bool at_defaults) {
    frame_result->is_used = frame_result->member_has_result = true;
    record_least(&frame_result->all.min, low);
    record_greatest(&frame_result->all.max, high);
    if (at_defaults) {
        record_least(&frame_result->at_defaults.min, low);
        record_greatest(&frame_result->at_defaults.max, high);
    }
}

static void check_truths(const ProofContext *proof, size_t frame, Subgraph *subgraph,
                         Occurrences truths, bool fails_initially) {
    if (!proof_bounds(proof, frame)->applies || proof->algebra->give_up_reason)
        return;
    for (size_t held = 0; held < 2; held++) {
        Rat measured = rat_int(proof->arena, (int64_t)held);
        if (truths.first[held])
            record_measurement(&proof->frame_results[frame], measured, measured,
                               truths.at_defaults[held]);
    }
    if (truths.first[false] && proof->rule->kind != RULE_MEASURE) {
        Witness *witness = witness_of_edge(proof, subgraph, truths.first[false]);
        proof_mark_broken(proof, frame, witness);
        explain_always(proof, frame, witness, fails_initially);
    }
}

static void check_instants(const ProofContext *proof) {
    const ReachableStates *reachable = proof_reachable(proof);
    bool fails_initially = !condition_holds(proof->measure->condition, proof->design->initial);
    for (size_t frame = 0; frame < proof->design->frames.count; frame++)
        check_truths(proof, frame, reachable->subgraph,
                     occurrences_at_instants(proof, &reachable->states[frame], 2, condition_truth),
                     fails_initially);
}

/*
 * With `except skew`, the condition must always hold at the ports, and may be false at the sensor
 * only for a short time.
 */
void check_always(const ProofContext *proof) {
    static const BoundFit by_truth[] = {FIT_EXCEPTED, FIT_INSIDE};
    size_t frames = proof->design->frames.count;
    const RuleBounds **bounds = NEW_ARRAY(proof->work, const RuleBounds *, frames);
    const BoundFit **fits = NEW_ARRAY(proof->work, const BoundFit *, frames);
    bool excepts_skew = false;
    for (size_t frame = 0; frame < frames; frame++) {
        if (!proof_bounds(proof, frame)->exception_seconds)
            continue;
        excepts_skew = true;
        bounds[frame] = proof_bounds(proof, frame);
        fits[frame] = by_truth;
    }
    if (!excepts_skew || !proof->delays) {
        check_instants(proof);
        return;
    }
    if (!proof->delays->regions) {
        ProofContext at_ports = *proof;
        at_ports.delays = NULL;
        check_instants(&at_ports);
    }
    check_excursions(proof, bounds, fits, false);
}

void check_always_at(const ProofContext *proof) {
    const FrameGraph *graph = proof_graph(proof, (Observer){.kind = OBSERVE_ALWAYS_AT});
    Subgraph *subgraph = subgraph_new(graph, false);
    const Subgraph *at_defaults = subgraph_new(graph, true);
    for (size_t frame = 0; frame < proof->design->frames.count; frame++)
        check_truths(proof, frame, subgraph, occurrences_at_events(at_defaults, frame), false);
}

/* The value of one combination of levels, under one frame's bounds. */
typedef struct Evaluation {
    Rat low, high, margin;
} Evaluation;

/* A measure evaluated under the frames' own bounds, or under their corner bounds. */
typedef struct EvaluationTable {
    bool is_corner;
    const RuleBounds **bounds;      /* for each frame; NULL where the rule does not apply */
    const Evaluation **evaluations; /* [frame][combination] */
    const BoundFit **fits;
    bool has_exceptions;
} EvaluationTable;

typedef struct LevelCheck {
    const ProofContext *proof;
    Subgraph *subgraph;       /* NULL for a value that no pin changes */
    Occurrences *occurrences; /* for each frame */
    bool times_excursions;
} LevelCheck;

static bool is_inside(Rat margin) {
    return !margin || rat_sign(margin) >= 0;
}

static void evaluate(const ProofContext *proof, EvaluationTable *table, size_t frame) {
    const RuleBounds *bounds = table->bounds[frame];
    Evaluation *evaluations = NEW_ARRAY(proof->work, Evaluation, proof->measure->combinations);
    BoundFit *fits = NEW_ARRAY(proof->work, BoundFit, proof->measure->combinations);
    for (size_t i = 0; i < proof->measure->combinations; i++) {
        Value value = bounds->values[proof->measure_index][i];
        Rat margin = bound_margin(proof->arena, &bounds->bound, value);
        fits[i] = is_inside(margin) ? FIT_INSIDE : FIT_OUTSIDE;
        if (fits[i] == FIT_OUTSIDE && bounds->exception.count) {
            Rat wider = bound_margin(proof->arena, &bounds->exception, value);
            fits[i] = is_inside(wider) ? FIT_EXCEPTED : FIT_OUTSIDE;
            margin = wider ? rat_max(margin, wider) : NULL;
        }
        evaluations[i] =
            (Evaluation){value_low(proof->arena, value), value_high(proof->arena, value), margin};
        table->has_exceptions = table->has_exceptions || fits[i] == FIT_EXCEPTED;
    }
    table->evaluations[frame] = evaluations;
    table->fits[frame] = fits;
}

static EvaluationTable evaluation_table_new(const ProofContext *proof, bool is_corner) {
    size_t frames = proof->design->frames.count;
    EvaluationTable table = {is_corner, NEW_ARRAY(proof->work, const RuleBounds *, frames),
                             NEW_ARRAY(proof->work, const Evaluation *, frames),
                             .fits = NEW_ARRAY(proof->work, const BoundFit *, frames)};
    for (size_t i = 0; i < frames; i++) {
        const Frame *frame = &proof->design->frames.items[i];
        const RuleBounds *bounds = is_corner ? frame->corner_bounds : frame->bounds;
        if (!bounds || !bounds[proof->rule_index].applies)
            continue;
        table.bounds[i] = &bounds[proof->rule_index];
        if (i && table.bounds[i - 1] &&
            proof_bounds_equal(proof, table.bounds[i - 1], table.bounds[i])) {
            table.evaluations[i] = table.evaluations[i - 1];
            table.fits[i] = table.fits[i - 1];
        } else {
            evaluate(proof, &table, i);
        }
    }
    return table;
}

static bool is_reached(const LevelCheck *check, size_t frame, size_t combination) {
    return !check->subgraph || check->occurrences[frame].first[combination];
}

static bool is_reached_at_defaults(const LevelCheck *check, size_t frame, size_t combination) {
    const Frame *owner = &check->proof->design->frames.items[frame];
    return check->subgraph ? check->occurrences[frame].at_defaults[combination]
                           : owner->kind != FRAME_MODE || owner->allows_defaults;
}

/* A value that no pin changes, and the initial levels, are held for ever. */
static bool is_held_for_ever(const LevelCheck *check, size_t frame, size_t combination) {
    const ProofContext *proof = check->proof;
    const Level *initial = proof->design->initial;
    return !check->subgraph ||
           (frame == STARTUP_FRAME && condition_holds(proof->rule->during, initial) &&
            combination == measure_combination(proof->measure, initial));
}

static Witness *witness_of_levels(const LevelCheck *check, size_t frame, size_t combination) {
    const ProofContext *proof = check->proof;
    if (check->subgraph && !is_held_for_ever(check, frame, combination))
        return witness_of_edge(proof, check->subgraph,
                               check->occurrences[frame].first[combination]);
    const int64_t *params = guard_example(proof->algebra, proof->requirements[frame]);
    const Frame *owner = &proof->design->frames.items[frame];
    return params ? witness_of_frame(proof->arena, proof->design, owner, params) : NULL;
}

static void report_violation(const ProofContext *proof, const EvaluationTable *table,
                             LevelFault fault, Witness *witness) {
    fault.bounds = table->bounds[fault.frame];
    fault.is_corner = table->is_corner;
    fault.witness = witness;
    if (witness)
        witness->measured = level_fault_value(proof, &fault);
    if (!table->is_corner)
        proof_mark_broken(proof, fault.frame, witness);
    explain_levels(proof, &fault);
}

static bool is_faulty(const LevelCheck *check, const EvaluationTable *table, size_t frame,
                      size_t combination) {
    BoundFit fit = table->fits[frame][combination];
    return fit == FIT_OUTSIDE ||
           (fit == FIT_EXCEPTED && is_held_for_ever(check, frame, combination));
}

/* `own` is the table for the frames' own bounds. What fails there is not repeated for a corner. */
static void check_combinations(const LevelCheck *check, const EvaluationTable *table,
                               const EvaluationTable *own, size_t frame) {
    const ProofContext *proof = check->proof;
    for (size_t i = 0; i < proof->measure->combinations; i++) {
        if (!is_reached(check, frame, i) || !is_faulty(check, table, frame, i) ||
            (table != own && is_faulty(check, own, frame, i)))
            continue;
        LevelFault fault = {LEVELS_OUTSIDE, frame, .combination = i};
        Witness *witness = witness_of_levels(check, frame, i);
        if (table->fits[frame][i] == FIT_EXCEPTED) {
            fault.kind = LEVELS_FOR_EVER;
            if (!table->is_corner)
                record_least(&proof->frame_results[frame].margin, NULL);
        }
        report_violation(proof, table, fault, witness);
    }
}

static void record_combinations(const LevelCheck *check, const EvaluationTable *table,
                                size_t frame) {
    FrameResult *frame_result = &check->proof->frame_results[frame];
    for (size_t i = 0; i < check->proof->measure->combinations; i++) {
        if (!is_reached(check, frame, i))
            continue;
        Evaluation evaluation = table->evaluations[frame][i];
        record_measurement(frame_result, evaluation.low, evaluation.high,
                           is_reached_at_defaults(check, frame, i));
        if (evaluation.margin)
            record_least(&frame_result->margin, evaluation.margin);
    }
}

static void check_table(const LevelCheck *check, const EvaluationTable *table,
                        const EvaluationTable *own) {
    const ProofContext *proof = check->proof;
    for (size_t frame = 0; frame < proof->design->frames.count && !proof->algebra->give_up_reason;
         frame++) {
        if (!table->bounds[frame])
            continue;
        if (table == own)
            record_combinations(check, table, frame);
        check_combinations(check, table, own, frame);
    }
    if (table->has_exceptions && check->subgraph && check->times_excursions)
        check_excursions(proof, table->bounds, table->fits, table->is_corner);
}

static void check_tables(const ProofContext *proof, bool times_excursions) {
    size_t frames = proof->design->frames.count;
    LevelCheck check = {proof, .times_excursions = times_excursions};
    if (proof->measure->pin_count || proof->rule->during->kind != CONDITION_TRUE) {
        const ReachableStates *reachable = proof_reachable(proof);
        check.subgraph = reachable->subgraph;
        check.occurrences = NEW_ARRAY(proof->work, Occurrences, frames);
        for (size_t frame = 0; frame < frames; frame++)
            check.occurrences[frame] =
                occurrences_at_instants(proof, &reachable->states[frame],
                                        proof->measure->combinations, measure_combination);
    }
    EvaluationTable own = evaluation_table_new(proof, false);
    check_table(&check, &own, &own);
    if (proof->rule->kind == RULE_RATING && !proof->rule->waiver) {
        EvaluationTable corners = evaluation_table_new(proof, true);
        check_table(&check, &corners, &own);
    }
}

void check_levels(const ProofContext *proof) {
    check_tables(proof, true);
}

void check_combinations_only(const ProofContext *proof) {
    check_tables(proof, false);
}
