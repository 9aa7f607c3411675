/* A panorama says which levels occur; the rest is to look each one up, and to time exceptions. */
#include "prove/levels.h"

#include "prove/explain.h"
#include "prove/stretch.h"
#include "prove/witness.h"

static Witness *witness_of_edge(const Trial *trial, Survey *survey, const Edge *edge) {
    Reading reading = {.exists = true, .point = guard_example(trial->algebra, edge->path.guard)};
    Finding finding = {true, .survey = survey, .ending = SIDE_ENDED, .own = {edge, reading, 1}};
    return witness_of(trial->arena, &finding);
}

/* Which values a measure takes in a frame: the number of a combination, or a truth. */
typedef struct Occurrences {
    const Edge **first; /* for each value: an edge that reads it, or NULL */
    bool *at_defaults;
} Occurrences;

static Occurrences occurrences_new(Arena *arena, size_t values) {
    return (Occurrences){NEW_ARRAY(arena, const Edge *, values), NEW_ARRAY(arena, bool, values)};
}

/* Keeps the first edge, but prefers one at the default params. */
static void add_occurrence(const Occurrences *occurrences, size_t value, const Edge *edge,
                           bool at_defaults) {
    if (!occurrences->first[value] || (at_defaults && !occurrences->at_defaults[value])) {
        occurrences->first[value] = edge;
        occurrences->at_defaults[value] = at_defaults;
    }
}

static Occurrences occurrences_at_instants(const Trial *trial, const Sightings *sightings) {
    const Measure *measure = trial->measure;
    bool is_always = measure->kind == MEASURE_ALWAYS;
    Occurrences occurrences = occurrences_new(trial->work, is_always ? 2 : measure->combinations);
    for (size_t i = 0; i < sightings->count; i++) {
        const Sighting *sighting = &sightings->items[i];
        if (!condition_holds(trial->rule->during, sighting->levels))
            continue;
        size_t value = is_always ? condition_holds(measure->condition, sighting->levels)
                                 : measure_combination(measure, sighting->levels);
        add_occurrence(&occurrences, value, sighting->edge, sighting->at_defaults);
    }
    return occurrences;
}

static Occurrences occurrences_at_events(const Survey *at_defaults, size_t frame) {
    const Graph *graph = at_defaults->graph;
    Occurrences occurrences = occurrences_new(graph->arena, 2);
    for (size_t i = 0; i < graph->starts[frame].count; i++) {
        const Edge *edge = graph->starts[frame].items[i];
        add_occurrence(&occurrences, (size_t)edge->path.amount.constant, edge,
                       at_defaults->usable[edge->index]);
    }
    return occurrences;
}

static void record_reading(Verdict *verdict, Rat low, Rat high, bool at_defaults) {
    verdict->is_used = true;
    record_least(&verdict->all.min, low);
    record_greatest(&verdict->all.max, high);
    if (at_defaults) {
        record_least(&verdict->at_defaults.min, low);
        record_greatest(&verdict->at_defaults.max, high);
    }
}

static void judge_truths(const Trial *trial, size_t frame, Survey *survey, Occurrences truths) {
    if (!trial_terms(trial, frame)->applies || trial->algebra->trouble)
        return;
    for (size_t held = 0; held < 2; held++) {
        Rat reading = rat_int(trial->arena, (int64_t)held);
        if (truths.first[held])
            record_reading(&trial->verdicts[frame], reading, reading, truths.at_defaults[held]);
    }
    if (truths.first[false] && trial->rule->kind != RULE_MEASURE) {
        Witness *witness = witness_of_edge(trial, survey, truths.first[false]);
        trial_break(trial, frame, witness);
        explain_always(trial, frame, witness);
    }
}

static void judge_instants(const Trial *trial) {
    const Panorama *panorama = trial_panorama(trial);
    for (size_t frame = 0; frame < trial->design->frames.count; frame++)
        judge_truths(trial, frame, panorama->survey,
                     occurrences_at_instants(trial, &panorama->sightings[frame]));
}

/* With `except skew` it must hold outright at the ports, and at the sensor lapse only briefly. */
void judge_always(const Trial *trial) {
    static const Grade by_truth[] = {GRADE_EXCEPTED, GRADE_INSIDE};
    size_t frames = trial->design->frames.count;
    const RuleBounds **bounds = NEW_ARRAY(trial->work, const RuleBounds *, frames);
    const Grade **grades = NEW_ARRAY(trial->work, const Grade *, frames);
    bool excepts_skew = false;
    for (size_t frame = 0; frame < frames; frame++) {
        if (!trial_terms(trial, frame)->exception_seconds)
            continue;
        excepts_skew = true;
        bounds[frame] = trial_terms(trial, frame);
        grades[frame] = by_truth;
    }
    if (!excepts_skew || !trial->delays) {
        judge_instants(trial);
        return;
    }
    if (!trial->delays->regions) {
        Trial at_ports = *trial;
        at_ports.delays = NULL;
        judge_instants(&at_ports);
    }
    judge_stretches(trial, bounds, grades, false);
}

void judge_always_at(const Trial *trial) {
    const Graph *graph = trial_graph(trial, WATCH_ALWAYS_AT, NULL);
    Survey *all = survey_new(graph, false);
    const Survey *at_defaults = survey_new(graph, true);
    for (size_t frame = 0; frame < trial->design->frames.count; frame++)
        judge_truths(trial, frame, all, occurrences_at_events(at_defaults, frame));
}

/* One combination of levels under one frame's terms. */
typedef struct Appraisal {
    Rat low, high, margin;
} Appraisal;

/* A measure under the frames' own terms, or under those for the corners. */
typedef struct Sheet {
    bool is_corner;
    const RuleBounds **bounds;    /* for each frame; NULL where the rule does not apply */
    const Appraisal **appraisals; /* [frame][combination] */
    const Grade **grades;
    bool has_exceptions;
} Sheet;

typedef struct Inquiry {
    const Trial *trial;
    Survey *all;              /* NULL for a value that no pin changes */
    Occurrences *occurrences; /* for each frame */
} Inquiry;

static bool bound_alike(const Bound *a, const Bound *b) {
    for (size_t i = 0; i < a->count && a->count == b->count; i++)
        if (!value_equal(a->items[i].low, b->items[i].low) ||
            !value_equal(a->items[i].high, b->items[i].high))
            return false;
    return a->count == b->count;
}

static bool appraise_alike(const Trial *trial, const RuleBounds *a, const RuleBounds *b) {
    for (size_t i = 0; i < trial->measure->combinations; i++)
        if (!value_equal(&a->values[trial->measure_index][i], &b->values[trial->measure_index][i]))
            return false;
    return bound_alike(&a->bound, &b->bound) && bound_alike(&a->exception, &b->exception);
}

static bool is_inside(Rat margin) {
    return !margin || rat_sign(margin) >= 0;
}

static void appraise(const Trial *trial, Sheet *sheet, size_t frame) {
    const RuleBounds *bounds = sheet->bounds[frame];
    Appraisal *appraisals = NEW_ARRAY(trial->work, Appraisal, trial->measure->combinations);
    Grade *grades = NEW_ARRAY(trial->work, Grade, trial->measure->combinations);
    for (size_t i = 0; i < trial->measure->combinations; i++) {
        Value value = bounds->values[trial->measure_index][i];
        Rat margin = bound_margin(trial->arena, &bounds->bound, value);
        grades[i] = is_inside(margin) ? GRADE_INSIDE : GRADE_OUTSIDE;
        if (grades[i] == GRADE_OUTSIDE && bounds->exception.count) {
            Rat wider = bound_margin(trial->arena, &bounds->exception, value);
            grades[i] = is_inside(wider) ? GRADE_EXCEPTED : GRADE_OUTSIDE;
            margin = wider ? rat_max(margin, wider) : NULL;
        }
        appraisals[i] =
            (Appraisal){value_low(trial->arena, value), value_high(trial->arena, value), margin};
        sheet->has_exceptions = sheet->has_exceptions || grades[i] == GRADE_EXCEPTED;
    }
    sheet->appraisals[frame] = appraisals;
    sheet->grades[frame] = grades;
}

static Sheet sheet_new(const Trial *trial, bool is_corner) {
    size_t frames = trial->design->frames.count;
    Sheet sheet = {is_corner, NEW_ARRAY(trial->work, const RuleBounds *, frames),
                   NEW_ARRAY(trial->work, const Appraisal *, frames),
                   .grades = NEW_ARRAY(trial->work, const Grade *, frames)};
    for (size_t i = 0; i < frames; i++) {
        const Frame *frame = &trial->design->frames.items[i];
        const RuleBounds *bounds = is_corner ? frame->corner_bounds : frame->bounds;
        if (!bounds || !bounds[trial->rule_index].applies)
            continue;
        sheet.bounds[i] = &bounds[trial->rule_index];
        if (i && sheet.bounds[i - 1] &&
            appraise_alike(trial, sheet.bounds[i - 1], sheet.bounds[i])) {
            sheet.appraisals[i] = sheet.appraisals[i - 1];
            sheet.grades[i] = sheet.grades[i - 1];
        } else {
            appraise(trial, &sheet, i);
        }
    }
    return sheet;
}

static bool is_reached(const Inquiry *inquiry, size_t frame, size_t combination) {
    return !inquiry->all || inquiry->occurrences[frame].first[combination];
}

static bool is_reached_at_defaults(const Inquiry *inquiry, size_t frame, size_t combination) {
    const Frame *owner = &inquiry->trial->design->frames.items[frame];
    return inquiry->all ? inquiry->occurrences[frame].at_defaults[combination]
                        : owner->kind != FRAME_MODE || owner->allows_defaults;
}

/* A value that no pin changes, and the initial levels, are held for ever. */
static bool is_held_for_ever(const Inquiry *inquiry, size_t frame, size_t combination) {
    const Trial *trial = inquiry->trial;
    const Level *initial = trial->design->initial;
    return !inquiry->all ||
           (frame == STARTUP_FRAME && condition_holds(trial->rule->during, initial) &&
            combination == measure_combination(trial->measure, initial));
}

static Witness *witness_of_levels(const Inquiry *inquiry, size_t frame, size_t combination) {
    const Trial *trial = inquiry->trial;
    if (inquiry->all && !is_held_for_ever(inquiry, frame, combination))
        return witness_of_edge(trial, inquiry->all, inquiry->occurrences[frame].first[combination]);
    const int64_t *params = guard_example(trial->algebra, trial->requirements[frame]);
    const Frame *owner = &trial->design->frames.items[frame];
    return params ? witness_of_frame(trial->arena, trial->design, owner, params) : NULL;
}

static void convict(const Trial *trial, const Sheet *sheet, LevelFault fault, Witness *witness) {
    fault.bounds = sheet->bounds[fault.frame];
    fault.is_corner = sheet->is_corner;
    fault.witness = witness;
    if (witness)
        witness->measured = level_fault_value(trial, &fault);
    if (!sheet->is_corner)
        trial_break(trial, fault.frame, witness);
    explain_levels(trial, &fault);
}

static bool is_faulty(const Inquiry *inquiry, const Sheet *sheet, size_t frame,
                      size_t combination) {
    Grade grade = sheet->grades[frame][combination];
    return grade == GRADE_OUTSIDE ||
           (grade == GRADE_EXCEPTED && is_held_for_ever(inquiry, frame, combination));
}

/* `own` is the sheet of the frames' own terms: what fails there is no news at a corner. */
static void judge_combinations(const Inquiry *inquiry, const Sheet *sheet, const Sheet *own,
                               size_t frame) {
    const Trial *trial = inquiry->trial;
    for (size_t i = 0; i < trial->measure->combinations; i++) {
        if (!is_reached(inquiry, frame, i) || !is_faulty(inquiry, sheet, frame, i) ||
            (sheet != own && is_faulty(inquiry, own, frame, i)))
            continue;
        LevelFault fault = {LEVELS_OUTSIDE, frame, .combination = i};
        Witness *witness = witness_of_levels(inquiry, frame, i);
        if (sheet->grades[frame][i] == GRADE_EXCEPTED) {
            fault.kind = LEVELS_FOR_EVER;
            if (!sheet->is_corner)
                record_least(&trial->verdicts[frame].margin, NULL);
        }
        convict(trial, sheet, fault, witness);
    }
}

static void record_combinations(const Inquiry *inquiry, const Sheet *sheet, size_t frame) {
    Verdict *verdict = &inquiry->trial->verdicts[frame];
    for (size_t i = 0; i < inquiry->trial->measure->combinations; i++) {
        if (!is_reached(inquiry, frame, i))
            continue;
        Appraisal appraisal = sheet->appraisals[frame][i];
        record_reading(verdict, appraisal.low, appraisal.high,
                       is_reached_at_defaults(inquiry, frame, i));
        if (appraisal.margin)
            record_least(&verdict->margin, appraisal.margin);
    }
}

static void judge_sheet(const Inquiry *inquiry, const Sheet *sheet, const Sheet *own) {
    const Trial *trial = inquiry->trial;
    for (size_t frame = 0; frame < trial->design->frames.count && !trial->algebra->trouble;
         frame++) {
        if (!sheet->bounds[frame])
            continue;
        if (sheet == own)
            record_combinations(inquiry, sheet, frame);
        judge_combinations(inquiry, sheet, own, frame);
    }
    if (sheet->has_exceptions && inquiry->all)
        judge_stretches(trial, sheet->bounds, sheet->grades, sheet->is_corner);
}

void judge_levels(const Trial *trial) {
    size_t frames = trial->design->frames.count;
    Inquiry inquiry = {.trial = trial};
    if (trial->measure->pin_count || trial->rule->during->kind != CONDITION_TRUE) {
        const Panorama *panorama = trial_panorama(trial);
        inquiry.all = panorama->survey;
        inquiry.occurrences = NEW_ARRAY(trial->work, Occurrences, frames);
        for (size_t frame = 0; frame < frames; frame++)
            inquiry.occurrences[frame] =
                occurrences_at_instants(trial, &panorama->sightings[frame]);
    }
    Sheet own = sheet_new(trial, false);
    judge_sheet(&inquiry, &own, &own);
    if (trial->rule->kind == RULE_RATING && !trial->rule->waiver) {
        Sheet corners = sheet_new(trial, true);
        judge_sheet(&inquiry, &corners, &own);
    }
}
