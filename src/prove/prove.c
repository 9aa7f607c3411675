/* Hands each measure of each rule to its judge, and turns the verdicts into outcomes. */
#include "prove/prove.h"

#include "prove/docket.h"
#include "prove/levels.h"
#include "prove/timing.h"
#include "tree/place.h"

/* What the rules share. It is made anew after a rule is given up, since that spoils it. */
typedef struct Workshop {
    Arena *arena;
    Algebra *algebra;
    Lengths lengths;
    const Guard **requirements;

    const Panorama *panorama;
} Workshop;

/* The pins of the rules that a panorama serves. */
static PinSet pins_of_instants(const Design *design) {
    PinSet pins = {0};
    for (size_t i = 0; i < design->rules.count; i++) {
        const Rule *rule = &design->rules.items[i];
        for (size_t j = 0; j < rule->measure_count; j++)
            if (rule->measures[j].kind == MEASURE_LEVELS ||
                rule->measures[j].kind == MEASURE_ALWAYS)
                pins = pinset_union(pins, measure_pins(rule, &rule->measures[j]));
    }
    return pins;
}

static Workshop workshop_new(const Design *design, bool may_share) {
    Arena *arena = arena_new();
    Algebra *algebra = algebra_new(arena, design);
    const Guard **requirements = NEW_ARRAY(arena, const Guard *, design->frames.count);
    for (size_t i = 0; i < design->frames.count; i++) {
        const Frame *frame = &design->frames.items[i];
        requirements[i] =
            frame->kind == FRAME_MODE ? guard_of_predicate(algebra, frame->requirement) : ALWAYS;
    }
    Workshop workshop = {arena, algebra, lengths_new(algebra), .requirements = requirements};
    if (!may_share)
        return workshop;
    const Watch *watch =
        watch_new(arena, algebra, (Watch){.kind = WATCH_LEVELS}, pins_of_instants(design), NULL);
    const Graph *graph = graph_new(arena, &workshop.lengths, requirements, watch, true);
    if (algebra->trouble) {
        arena_free(arena);
        return workshop_new(design, false);
    }
    workshop.panorama = panorama_new(graph);
    return workshop;
}

static void judge(const Trial *trial) {
    switch (trial->measure->kind) {
    case MEASURE_ALWAYS:
        judge_always(trial);
        break;
    case MEASURE_ALWAYS_AT:
        judge_always_at(trial);
        break;
    case MEASURE_LEVELS:
        judge_levels(trial);
        break;
    default:
        judge_timing(trial);
    }
}

/* Whether an earlier member of the rule's list has given the same answer, with nothing to report.
 */
static bool is_known(const Trial *trial) {
    for (size_t i = 0; i < trial->design->frames.count; i++)
        if (trial->verdicts[i].is_broken)
            return false;
    for (size_t i = 0; i < trial->measure_index && !trial->delays; i++) {
        const Measure *earlier = &trial->rule->measures[i];
        if (measures_are_equivalent(trial->design, earlier, trial->measure) &&
            !delays_new(trial->scratch, trial->algebra, trial->rule, earlier))
            return true;
    }
    return false;
}

static void judge_in_each_region(Trial *trial) {
    if (trial->measure->lacks_data) {
        for (size_t i = 0; i < trial->design->frames.count; i++)
            trial->verdicts[i].is_unchecked = trial_terms(trial, i)->applies;
        return;
    }
    trial->delays = delays_new(trial->scratch, trial->algebra, trial->rule, trial->measure);
    if (is_known(trial))
        return;
    do {
        judge(trial);
        arena_clear(trial->work);
    } while (trial->delays && delays_next_region(trial->delays));
    docket_report(trial);
}

/* Returns why the rule was given up, or NULL. */
static const char *judge_measures(Trial *trial, Workshop *workshop) {
    const char *trouble = NULL;
    for (size_t i = 0; i < trial->rule->measure_count && !trouble; i++) {

        trial->algebra = workshop->algebra;
        trial->lengths = &workshop->lengths;
        trial->requirements = workshop->requirements;
        trial->panorama = workshop->panorama;
        trial->measure_index = i;
        trial->measure = &trial->rule->measures[i];
        judge_in_each_region(trial);
        arena_clear(trial->scratch);
        trouble = workshop->algebra->trouble;
    }
    if (trouble) {
        arena_free(workshop->arena);
        *workshop = workshop_new(trial->design, workshop->panorama != NULL);
    }
    return trouble;
}

static Rat value_of(Record record) {
    return record.is_unbounded ? NULL : record.value;
}

static Status status_of(const Rule *rule, const Verdict *verdict) {
    if (verdict->is_doubtful && !verdict->is_broken && !rule->waiver)
        return STATUS_UNCERTAIN;
    if (verdict->is_unchecked && !verdict->is_broken && !rule->waiver)
        return STATUS_UNCHECKED;
    if (!verdict->is_used && !verdict->is_doubtful && !verdict->is_unchecked)
        return STATUS_UNUSED;
    return rule->waiver ? STATUS_WAIVED : verdict->is_broken ? STATUS_FAIL : STATUS_PASS;
}

static Outcome outcome_from(const Rule *rule, const Verdict *verdict) {
    Outcome outcome = {status_of(rule, verdict), verdict->is_broken, .witness = verdict->witness};
    if (!verdict->is_doubtful) {
        outcome.all = (Extent){value_of(verdict->all.min), value_of(verdict->all.max)};
        outcome.at_defaults =
            (Extent){value_of(verdict->at_defaults.min), value_of(verdict->at_defaults.max)};
        outcome.margin = value_of(verdict->margin);
    }
    return outcome;
}

static void report_doubt(const Trial *trial, const Frame *frame, const char *trouble) {
    const Rule *rule = trial->rule;
    Diag *diag = diag_error(
        trial->diags, rule->span, "cannot prove this %s: %s", rule_kind_name(rule->kind),
        trouble ? trouble : "the passes of its loops and frames add up in too many ways");
    diag->rule = rule->name;
    if (!trouble) {
        diag->mode = frame->name;
        diag_note(diag, NOWHERE, "in %s", frame_text(trial->arena, frame));
    }
    diag_help(diag, "narrow it with 'while', narrow the params' ranges, or waive it with a reason");
}

static void report_unused(const Trial *trial) {
    const Design *design = trial->design;
    size_t modes = design->frames.count - FIRST_MODE_FRAME;
    if (!modes || modes < design->declared_modes)
        return;
    Diag *diag =
        diag_warning(trial->diags, trial->rule->span, "this %s measures nothing in any mode",
                     rule_kind_name(trial->rule->kind));
    diag->rule = trial->rule->name;
    diag->warning = WARNING_UNUSED_RULE;
}

static void prove_rule(Trial *trial, Workshop *workshop, const Outcomes *outcomes) {
    const Design *design = trial->design;
    bool applies = false;
    for (size_t i = 0; i < design->frames.count; i++) {
        trial->verdicts[i] = (Verdict){0};
        applies = applies || trial_terms(trial, i)->applies;
    }
    const char *trouble = applies ? judge_measures(trial, workshop) : NULL;
    const Frame *doubtful = NULL;
    bool is_used = false;
    for (size_t i = 0; i < design->frames.count; i++) {
        if (trouble && trial_terms(trial, i)->applies)
            trial->verdicts[i] = (Verdict){.is_doubtful = true};
        Outcome *outcome = outcome_of(outcomes, i, trial->rule_index);
        *outcome = outcome_from(trial->rule, &trial->verdicts[i]);
        is_used = is_used || outcome->status != STATUS_UNUSED;
        if (outcome->status == STATUS_UNCERTAIN && !doubtful)
            doubtful = &design->frames.items[i];
    }
    if (doubtful)
        report_doubt(trial, doubtful, trouble);
    if (!is_used)
        report_unused(trial);
}

Outcomes prove_design(Arena *arena, const Design *design, Diagnostics *diags) {
    Outcomes outcomes = outcomes_new(arena, design);
    Workshop workshop = workshop_new(design, design->rules.count > 0);
    Docket docket = {.reported.arena = arena};
    Trial trial = {arena,
                   arena_new(),
                   arena_new(),
                   .design = design,
                   .diags = diags,
                   .docket = &docket,
                   .verdicts = NEW_ARRAY(arena, Verdict, design->frames.count)};
    for (size_t i = 0; i < design->rules.count; i++) {
        trial.rule_index = i;
        trial.rule = &design->rules.items[i];
        prove_rule(&trial, &workshop, &outcomes);
    }
    arena_free(workshop.arena);
    arena_free(trial.scratch);
    arena_free(trial.work);
    return outcomes;
}
