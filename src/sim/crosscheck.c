#include "sim/crosscheck.h"

/* A measurement that the proof does not allow for, or NULL. */
static Rat measurement_outside_proof(const Outcome *proved, const Outcome *measured) {
    const Extent *allowed = &proved->all;
    const Extent *seen = &measured->all;
    if (proved->status == STATUS_UNCERTAIN || proved->status == STATUS_UNCHECKED)
        return NULL;
    if (seen->min && (proved->status == STATUS_UNUSED ||
                      (allowed->min && rat_compare(seen->min, allowed->min) < 0)))
        return seen->min;
    return seen->max && allowed->max && rat_compare(seen->max, allowed->max) > 0 ? seen->max : NULL;
}

static const char *end_text(Arena *arena, const Rule *rule, Rat end, bool is_unknown) {
    return end ? quantity_text(arena, end, rule->dimension) : is_unknown ? "unknown" : "no bound";
}

static void report(Diagnostics *diags, const Rule *rule, const Frame *frame, const Outcome *proved,
                   Rat outside) {
    Arena *arena = diags->arena;
    const char *range =
        proved->status == STATUS_UNUSED
            ? "that it measures nothing there"
            : format(arena, "%s to %s",
                     end_text(arena, rule, proved->all.min, proved->all.min_is_unknown),
                     end_text(arena, rule, proved->all.max, proved->all.max_is_unknown));
    Diag *diag = diag_error(diags, rule->span, "measured %s in %s, but the prover found %s",
                            quantity_text(arena, outside, rule->dimension), frame->name, range);
    diag->rule = rule->name;
    diag->mode = frame->name;
    diag->measured = outside;
    diag->unit = dimension_unit(arena, rule->dimension);
    diag_help(diag, "this is a fault in ccdtc: do not rely on the proof of this rule");
}

void crosscheck(Diagnostics *diags, const Outcomes *proved, const Outcomes *measured) {
    const Design *design = proved->design;
    for (size_t rule = 0; rule < design->rules.count; rule++) {
        for (size_t frame = 0; frame < design->frames.count; frame++) {
            const Outcome *proof = outcome_of(proved, frame, rule);
            Rat outside = measurement_outside_proof(proof, outcome_of(measured, frame, rule));
            if (outside) {
                report(diags, &design->rules.items[rule], &design->frames.items[frame], proof,
                       outside);
                break;
            }
        }
    }
}
