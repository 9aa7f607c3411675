#include "prove/ramps.h"

#include "prove/attempts.h"
#include "prove/explain.h"
#include "prove/levels.h"
#include "prove/ramp_excursion.h"
#include "prove/violation_log.h"
#include "prove/witness.h"

/* For a longer list, following every member would take seconds and give only figures. */
enum { MAX_MEMBERS_FOLLOWED = 4 };

/* One frame under its own bounds, or under its corner bounds. */
typedef struct RampCheck {
    SensorModel *model;
    Arena *arena;
    size_t frame;
    const RuleBounds *bounds;
    bool is_corner;
} RampCheck;

static void check_settled_states(const ProofContext *proof, const SensorModel *model) {
    bool *chosen = NEW_ARRAY(proof->scratch, bool, model->states.count);
    for (size_t i = 0; i < model->states.count; i++)
        chosen[i] = model->states.items[i].is_settled &&
                    condition_holds(proof->rule->during, model->states.items[i].levels);
    Rule narrowed = *proof->rule;
    narrowed.during = states_condition(model, chosen);
    if (narrowed.during->kind == CONDITION_FALSE)
        return;
    ProofContext settled = *proof;
    settled.rule = &narrowed;
    run_at_sensor(&settled, check_combinations_only, NULL);
}

/* The least margin of the frame's settled states, whose faults levels.c has reported. */
static Rat settled_margin(const RampCheck *check, const Bound *bound) {
    const ProofContext *proof = check->model->proof;
    Rat least = rat_int(check->arena, 0);
    for (size_t i = 0; i < check->model->states.count; i++) {
        const SensorState *state = &check->model->states.items[i];
        size_t combination = measure_combination(proof->measure, state->levels);
        if (state->is_settled && state->frames[check->frame] &&
            condition_holds(proof->rule->during, state->levels))
            least = rat_min(least,
                            bound_margin(check->arena, bound,
                                         check->bounds->values[proof->measure_index][combination]));
    }
    return least;
}

static void report_piece(const RampCheck *check, const Overlap *overlap, const ValuePiece *piece) {
    const ProofContext *proof = check->model->proof;
    Witness *witness = witness_of(proof->arena, overlap->example);
    LevelFault fault = {LEVELS_ON_RAMP,
                        check->frame,
                        .bounds = check->bounds,
                        .is_corner = check->is_corner,
                        .witness = witness,
                        .value = &piece->worst,
                        .pins_text = situation_text(check->arena, check->model, &overlap->situation,
                                                    piece->worst_point, proof->measure->pin_count)};
    if (witness)
        witness->measured = rat_keep(proof->arena, level_fault_value(proof, &fault));
    if (!check->is_corner)
        proof_mark_broken(proof, check->frame, witness);
    explain_levels(proof, &fault);
}

static void record_piece(const RampCheck *check, const ValuePiece *piece, bool at_defaults) {
    const ProofContext *proof = check->model->proof;
    FrameResult *result = &proof->frame_results[check->frame];
    RunningRange *range = at_defaults ? &result->at_defaults : &result->all;
    result->is_used = true;
    record_least(&range->min, rat_keep(proof->arena, piece->low));
    record_greatest(&range->max, rat_keep(proof->arena, piece->high));
    if (piece->margin && !at_defaults)
        record_least(&result->margin, rat_keep(proof->arena, piece->margin));
}

static void check_values(const RampCheck *check, Overlaps overlaps, bool at_defaults) {
    Bound bound = joined_bound(check->arena, check->bounds, true);
    Rat least = settled_margin(check, &bound);
    const Overlap *worst = NULL;
    const ValuePiece *worst_piece = NULL;
    for (size_t i = 0; i < overlaps.count; i++) {
        const Situation *situation = &overlaps.items[i].situation;
        if (!situation_counts(check->model, situation))
            continue;
        ValuePieces pieces =
            situation_values(check->arena, check->model, situation, check->bounds, &bound, false);
        for (size_t j = 0; j < pieces.count; j++) {
            if (!check->is_corner)
                record_piece(check, &pieces.items[j], at_defaults);
            if (pieces.items[j].margin && rat_compare(pieces.items[j].margin, least) < 0) {
                worst = &overlaps.items[i];
                worst_piece = &pieces.items[j];
                least = worst_piece->margin;
            }
        }
    }
    if (worst && !at_defaults)
        report_piece(check, worst, worst_piece);
}

static void check_frame(SensorModel *model, size_t frame) {
    const ProofContext *proof = model->proof;
    const RuleBounds *corners = proof->design->frames.items[frame].corner_bounds;
    RampCheck check = {model, arena_new(), frame, .bounds = proof_bounds(proof, frame)};
    Overlaps overlaps = overlaps_of(check.arena, model, frame, (EdgeScope){.frame = frame});
    check_values(&check, overlaps, false);
    if (proof->wants_figures)
        check_values(
            &check, overlaps_of(check.arena, model, frame, (EdgeScope){frame, .at_defaults = true}),
            true);
    check_ramp_excursions(check.arena, model, frame, overlaps, false);
    if (corners && !proof->rule->waiver && !proof->frame_results[frame].is_broken) {
        check.bounds = &corners[proof->rule_index];
        check.is_corner = true;
        check_values(&check, overlaps, false);
        check_ramp_excursions(check.arena, model, frame, overlaps, true);
    }
    arena_free(check.arena);
}

static bool lacks_formula(const ProofContext *proof, const RuleBounds *all) {
    return all && all[proof->rule_index].applies &&
           !all[proof->rule_index].formulas[proof->measure_index];
}

/* A linear expression stays between its values at all combinations of levels, reached or not. */
static void record_all_combinations(const ProofContext *proof, size_t frame) {
    const RuleBounds *bounds = proof_bounds(proof, frame);
    FrameResult *result = &proof->frame_results[frame];
    for (size_t i = 0; i < proof->measure->combinations; i++) {
        Value value = bounds->values[proof->measure_index][i];
        Rat low = value_low(proof->arena, value), high = value_high(proof->arena, value);
        Rat margin = bound_margin(proof->arena, &bounds->bound, value);
        record_least(&result->all.min, low);
        record_greatest(&result->all.max, high);
        record_least(&result->at_defaults.min, low);
        record_greatest(&result->at_defaults.max, high);
        if (margin)
            record_least(&result->margin, margin);
    }
}

void check_ramps(const ProofContext *proof) {
    const Design *design = proof->design;
    bool needs_exact_figures =
        proof->wants_figures && proof->rule->measure_count <= MAX_MEMBERS_FOLLOWED;
    if (!needs_exact_figures && holds_at_any_voltages(proof)) {
        check_combinations_only(proof); /* which finds the frames that use the rule */
        for (size_t i = 0; i < design->frames.count; i++) {
            if (proof->frame_results[i].is_used && proof->wants_figures)
                record_all_combinations(proof, i);
            else if (proof->frame_results[i].is_used)
                forget_figures(&proof->frame_results[i]);
        }
        return;
    }
    for (size_t i = 0; i < design->frames.count; i++)
        if (lacks_formula(proof, design->frames.items[i].bounds) ||
            lacks_formula(proof, design->frames.items[i].corner_bounds))
            algebra_give_up(proof->algebra,
                            "its expression is too complex to follow along the ramps");
    SensorModel model = sensor_model_new(proof);
    find_settled_states(&model);
    check_settled_states(proof, &model);
    for (size_t i = 0; i < design->frames.count && !proof->algebra->give_up_reason; i++)
        if (proof_bounds(proof, i)->applies)
            check_frame(&model, i);
    violation_log_flush(proof);
}
