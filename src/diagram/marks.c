#include "diagram/marks.h"

enum { NARROWEST_ARROW = 10 }; /* pixels; a violation is marked however narrow */

typedef struct Choice {
    bool is_made;
    Measurement measurement;
    int64_t shortest; /* of the rule's times, wide enough to draw or not */
} Choice;

typedef struct Survey {
    Figure *figure;
    const Outcomes *outcomes;
    Monitors *monitors;
    Sink monitors_sink;
    PinSet allowed;
    Choice *choices; /* for each rule */
} Survey;

bool has_driver_delays(const Design *design) {
    for (size_t i = 0; i < design->pins.count; i++)
        if (design->pins.items[i].driver && design->pins.items[i].driver->delay.seconds)
            return true;
    return false;
}

static bool is_within(PinSet part, PinSet whole) {
    for (size_t i = 0; i < COUNT_OF(part.words); i++)
        if (part.words[i] & ~whole.words[i])
            return false;
    return true;
}

/* Wording */

static const char *value_text(const Figure *figure, const Rule *rule, const Sighting *sighting) {
    Arena *arena = figure->arena;
    const Measure *measure = &rule->measures[sighting->measure];
    if (measure->kind == MEASURE_ALWAYS || measure->kind == MEASURE_ALWAYS_AT)
        return "does not hold";
    if (!sighting->amount)
        return "has not ended";
    if (sighting->is_stretch)
        return quantity_text(arena, sighting->amount, DIM_TIME);
    const char *amount = quantity_text(arena, sighting->amount, rule->dimension);
    return measure->kind == MEASURE_LEVELS ? format(arena, "%s = %s", measure->text, amount)
                                           : amount;
}

static const char *need_text(Arena *arena, const RuleBounds *bounds, const Sighting *sighting) {
    if (sighting->is_stretch)
        return format(arena, "; needs at most %s",
                      quantity_text(arena, bounds->exception_seconds, DIM_TIME));
    if (!bounds->bound.count)
        return "";
    return format(arena, "; needs %s", bound_text(arena, &bounds->bound));
}

void figure_mark(Figure *figure, const Sighting *sighting) {
    Arena *arena = figure->arena;
    const Rule *rule = &figure->design->rules.items[sighting->rule];
    const Measure *measure = &rule->measures[sighting->measure];
    const RuleBounds *bounds = &sighting->frame->bounds[sighting->rule];
    Mark mark = {sighting->rule,
                 sighting->start,
                 sighting->end,
                 subject_pins(measure),
                 subject_pins(measure),
                 format(arena, "%s: %s%s", rule->name, value_text(figure, rule, sighting),
                        sighting->is_broken ? need_text(arena, bounds, sighting) : ""),
                 sighting->is_broken};
    if (measure->kind == MEASURE_DELAY || measure->kind == MEASURE_SKEW) {
        bool is_reversed = sighting->amount && rat_sign(sighting->amount) < 0;
        mark.from_pins = (is_reversed ? measure->b : measure->a).becomes->pins;
        mark.to_pins = (is_reversed ? measure->a : measure->b).becomes->pins;
    }
    PUSH(arena, &figure->marks, mark);
}

Sighting sighting_of(Arena *arena, const Design *design, const Monitors *monitors,
                     const Measurement *measurement) {
    return (Sighting){
        .rule = measurement->rule,
        .measure = measurement->measure,
        .frame = &design->frames.items[measurement->frame],
        .start = measurement->start,
        .end = measurement->end,
        .amount = measurement->is_open ? NULL : measurement_amount(arena, monitors, measurement),
        .is_stretch = measurement->quantity == QUANTITY_EXCURSION,
        .is_broken = measurement->verdict == VERDICT_BROKEN,
    };
}

/* Choosing */

/* Whether no break from `from` to `to` can hide a change of these pins. */
static bool is_all_seen(const TimeAxis *axis, int64_t from, int64_t to, PinSet pins) {
    size_t last = axis_strip(axis, to);
    last += !axis_shows(axis, to) && last + 1 < axis->strips.count;
    for (size_t i = axis_strip(axis, from) + 1; i <= last; i++)
        if (!is_within(pins, axis->strips.items[i].before.still))
            return false;
    return true;
}

static bool is_trustworthy(const Survey *survey, const Measurement *measurement) {
    const TimeAxis *axis = &survey->figure->axis;
    const Rule *rule = &survey->figure->design->rules.items[measurement->rule];
    const Measure *measure = &rule->measures[measurement->measure];
    PinSet pins = subject_pins(measure);
    if (!pinset_intersects(pins, survey->allowed) || !is_within(pins, survey->allowed) ||
        !axis_shows(axis, measurement->start) || !axis_shows(axis, measurement->end))
        return false;

    /* A skew also says that there is no nearer edge on the other side. */
    int64_t beyond = measure->kind == MEASURE_SKEW ? measurement->value : 0;
    int64_t from = measurement->start - (beyond > 0 ? beyond : 0);
    int64_t to = measurement->end - (beyond < 0 ? beyond : 0);
    return from >= axis->strips.items[0].from &&
           to <= axis->strips.items[axis->strips.count - 1].to &&
           is_all_seen(axis, from, to, pinset_union(pins, rule->during->pins));
}

static bool is_time_in_focus(const Figure *figure, const Measurement *measurement) {
    return measurement->quantity == QUANTITY_TIME && !measurement->is_open &&
           measurement->start >= figure->focus_from && measurement->start < figure->focus_to;
}

static bool is_worth_an_arrow(const Figure *figure, const Measurement *measurement) {
    int width = axis_x(&figure->axis, measurement->end) - axis_x(&figure->axis, measurement->start);
    return is_time_in_focus(figure, measurement) && width >= NARROWEST_ARROW;
}

static bool wants_longest(const Design *design, const Measurement *measurement) {
    const Bound *bound = &design->frames.items[measurement->frame].bounds[measurement->rule].bound;
    return bound->count == 1 && !bound->items[0].low;
}

static bool is_tighter(const Design *design, const Measurement *a, const Measurement *b) {
    return wants_longest(design, a) ? a->value > b->value : a->value < b->value;
}

static bool is_better(const Figure *figure, const Measurement *offer, const Measurement *known) {
    bool known_is_broken = known && known->verdict == VERDICT_BROKEN;
    if (offer->verdict == VERDICT_BROKEN)
        return !known_is_broken ||
               (known->start < figure->focus_from && offer->start >= figure->focus_from);
    return !known_is_broken && is_worth_an_arrow(figure, offer) &&
           (!known || is_tighter(figure->design, offer, known));
}

static void observe(void *context, const Measurement *measurement) {
    Survey *survey = context;
    Choice *choice = &survey->choices[measurement->rule];
    Measurement offer = *measurement;
    Status status = outcome_of(survey->outcomes, offer.frame, offer.rule)->status;
    if (status == STATUS_PASS || status == STATUS_WAIVED)
        offer.verdict = VERDICT_HOLDS;
    bool is_shortest = is_time_in_focus(survey->figure, &offer) && offer.value < choice->shortest;
    bool wins = is_better(survey->figure, &offer, choice->is_made ? &choice->measurement : NULL);
    if (!(is_shortest || wins) || !is_trustworthy(survey, &offer))
        return;
    if (is_shortest)
        choice->shortest = offer.value;
    if (wins)
        *choice = (Choice){true, offer, choice->shortest};
}

/* The tightest is too narrow, as for a pixel clock's period at the scale of a line. */
static bool is_beside_the_point(const Design *design, const Choice *choice) {
    return choice->measurement.verdict != VERDICT_BROKEN &&
           !wants_longest(design, &choice->measurement) &&
           choice->measurement.value > choice->shortest;
}

/* Levels that break a rule do so for as long as they last, not only in the instant that was seen.
 */
static void widen_instant(const Figure *figure, Mark *mark) {
    const Rule *rule = &figure->design->rules.items[mark->rule];
    MeasureKind kind = rule->measures[0].kind;
    if (mark->from != mark->to || (kind != MEASURE_LEVELS && kind != MEASURE_ALWAYS) ||
        has_driver_delays(figure->design))
        return;
    PinSet pins = pinset_union(mark->from_pins, rule->during->pins);
    Strip lasting = figure->axis.strips.items[axis_strip(&figure->axis, mark->from)];
    for (size_t pin = 0; pin < figure->design->pins.count; pin++) {
        if (!pinset_has(pins, pin))
            continue;
        const Run *run = figure_run_at(figure, pin, mark->from);
        if (!run || run->is_band)
            return;
        lasting.from = run->from > lasting.from ? run->from : lasting.from;
        lasting.to = run->to < lasting.to ? run->to : lasting.to;
    }
    mark->from = lasting.from;
    mark->to = lasting.to;
}

static void survey_begin(void *context, int64_t time, const State *state, StreamOrigin origin) {
    const Sink *next = &((Survey *)context)->monitors_sink;
    next->begin(next->context, time, state, origin);
}

static bool survey_changes(void *context, const Change *changes, size_t count) {
    const Sink *next = &((Survey *)context)->monitors_sink;
    return next->changes(next->context, changes, count);
}

static void survey_end(void *context, int64_t time) {
    Survey *survey = context;
    Figure *figure = survey->figure;
    survey->monitors_sink.end(survey->monitors_sink.context, time);
    for (size_t i = 0; i < figure->marks.count; i++)
        survey->choices[figure->marks.items[i].rule].is_made = false;
    for (size_t rule = 0; rule < figure->design->rules.count; rule++) {
        const Choice *choice = &survey->choices[rule];
        if (choice->is_made && !is_beside_the_point(figure->design, choice)) {
            Sighting sighting =
                sighting_of(figure->arena, figure->design, survey->monitors, &choice->measurement);
            figure_mark(figure, &sighting);
        }
    }
    for (size_t i = 0; i < figure->marks.count; i++)
        widen_instant(figure, &figure->marks.items[i]);
}

Sink marks_sink(Figure *figure, const Outcomes *outcomes) {
    Arena *arena = figure->arena;
    const Design *design = figure->design;
    Survey *survey = NEW(arena, Survey);
    survey->figure = figure;
    survey->outcomes = outcomes;
    survey->choices = NEW_ARRAY(arena, Choice, design->rules.count);
    for (size_t i = 0; i < design->rules.count; i++)
        survey->choices[i].shortest = INT64_MAX;
    const PinList *asked = &figure->pins;
    for (size_t i = 0; i < (asked->count ? asked->count : design->pins.count); i++)
        survey->allowed =
            pinset_union(survey->allowed, pinset_of(asked->count ? asked->items[i] : i));
    survey->monitors = monitors_new(
        arena, design, (MonitorOptions){figure->unit, .observe = observe, .context = survey});
    survey->monitors_sink = monitors_sink(survey->monitors);
    return (Sink){survey, survey_begin, survey_changes, survey_end};
}
