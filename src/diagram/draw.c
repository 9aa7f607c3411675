#include "diagram/draw.h"

#include "base/minmax.h"
#include "diagram/marks.h"
#include "diagram/outline.h"
#include "diagram/replay.h"
#include "tree/place.h"

enum {
    MAX_CHANGES_MEASURED = 1000000,
    PIXELS_A_PIECE = 9,
    CONTEXT_SHARE = 40,    /* on each side of a passage, one part in so many shows its neighbour */
    CLEARANCE_SHARE = 200, /* the same beside a break */
    CONTEXT_EDGES = 4,     /* of its own pins, around a fault */
    MAX_CHANGES_IN_FAULT = 50000,
};

/* Excerpts */

Strips view_strip(Arena *arena, const Excerpt *excerpt, const View *view) {
    return view->has_window ? one_strip(arena, view->window.from, view->window.to)
                            : one_strip(arena, excerpt->start, excerpt->start + excerpt->ticks);
}

bool view_allows(Diagnostics *diags, const Excerpt *excerpt, const View *view,
                 const Strips *strips) {
    int64_t most = view->max_changes;
    if (!replay_exceeds(excerpt->design, &excerpt->scenario, strips, most))
        return true;
    diag_help(diag_error(diags, NOWHERE, "the pins change more than %lld times in %s%s",
                         (long long)most, view->has_window ? "this window of " : "",
                         excerpt_noun(diags->arena, excerpt)),
              "choose less with --from and --to, --scale or --wave, or raise --max-changes");
    return false;
}

/* Shows a little of what comes before and after, and keeps edges clear of the breaks. */
static void add_context(Strips *strips) {
    int64_t length = strips_length(strips);
    Strip *first = &strips->items[0];
    Strip *last = &strips->items[strips->count - 1];
    first->from -= MIN_OF(length / CONTEXT_SHARE + 1, first->from);
    last->to += MIN_OF(length / CONTEXT_SHARE + 1, MAX_TIME - last->to);
    for (Strip *strip = first; strip < last; strip++) {
        int64_t ticks = MIN_OF(length / CLEARANCE_SHARE, (strip[1].from - strip->to) / 4);
        strip->to += ticks;
        strip[1].from -= ticks;
    }
}

static const char *excerpt_subtitle(Arena *arena, const Excerpt *excerpt) {
    const Design *design = excerpt->design;
    Text text = text_new(arena);
    text_printf(&text, "%s (%s of %s)", design_time_text(arena, design, excerpt->ticks),
                plural(arena, excerpt->ticks, "tick"), design_time_text(arena, design, 1));
    if (excerpt->start > excerpt->frame_start)
        text_printf(&text, ", from %s into the frame",
                    design_time_text(arena, design, excerpt->start - excerpt->frame_start));
    const char *params = changed_params_text(arena, design, excerpt->params);
    if (*params)
        text_printf(&text, ", with %s", params);
    text_add(&text, ".");
    return text.data;
}

static bool shows_violation(const Figure *figure, size_t rule) {
    for (size_t i = 0; i < figure->marks.count; i++)
        if (figure->marks.items[i].rule == rule && figure->marks.items[i].is_broken)
            return true;
    return false;
}

static void name_other_failures(Figure *figure, const Outcomes *outcomes) {
    const Design *design = figure->design;
    Text names = text_new(figure->arena);
    for (size_t rule = 0; rule < design->rules.count; rule++)
        if (outcome_of(outcomes, figure->frame->index, rule)->status == STATUS_FAIL &&
            !shows_violation(figure, rule))
            text_printf(&names, "%s%s", names.length ? ", " : "", design->rules.items[rule].name);
    if (names.length)
        PUSH(figure->arena, &figure->faults,
             format(figure->arena, "Broken in %s, but not marked here: %s.",
                    frame_text(figure->arena, figure->frame), names.data));
}

static void record(Figure *figure, const Outcomes *outcomes, const Scenario *scenario) {
    Arena *arena = figure->arena;
    if (has_driver_delays(figure->design))
        figure->subtitle = format(arena, "%s Drawn without the drivers' delays.", figure->subtitle);
    const Strips *strips = &figure->axis.strips;
    Sink sink = figure_sink(figure);
    if (!replay_exceeds(figure->design, scenario, strips, MAX_CHANGES_MEASURED))
        sink = sink_pair(arena, sink, marks_sink(figure, outcomes));
    else
        figure->subtitle = format(arena, "%s Too many edges to mark the rules.", figure->subtitle);
    replay(arena, figure->design, scenario, strips, sink);
}

Figure *draw_excerpt(Diagnostics *diags, const Outcomes *outcomes, const Excerpt *excerpt,
                     const View *view) {
    Arena *arena = diags->arena;
    const Design *design = excerpt->design;
    Outline outline = {.strips = view_strip(arena, excerpt, view)};
    Strip focus = outline.strips.items[0];
    if (!view->has_window) {
        outline = outline_to_draw(arena, excerpt);
        add_context(&outline.strips);
    }
    if (!view_allows(diags, excerpt, view, &outline.strips))
        return NULL;

    int pixels = (int)outline.pieces * PIXELS_A_PIECE;
    Figure *figure = figure_new(
        arena, design, excerpt->frame, design->tick,
        axis_new(arena, outline.strips, pixels > USUAL_AXIS_WIDTH ? pixels : USUAL_AXIS_WIDTH));
    figure->title = excerpt_title(arena, excerpt);
    figure->subtitle = excerpt_subtitle(arena, excerpt);
    figure->zero = excerpt->start;
    figure->focus_from = focus.from;
    figure->focus_to = focus.to;
    figure->pins = view->pins;
    figure->brackets = outline.brackets;
    record(figure, outcomes, &excerpt->scenario);
    name_other_failures(figure, outcomes);
    return figure;
}

/* Failures */

static Strips strip_around(Arena *arena, int64_t from, int64_t to, int64_t reach) {
    return one_strip(arena, from > reach ? from - reach : 0,
                     to < MAX_TIME - reach ? to + reach : MAX_TIME);
}

/*
 * How far to look on each side of an instant: the least that shows a few edges of the pins, or as
 * many as can be had, but no further than `most`.
 */
static int64_t reach_around(Arena *arena, const Design *design, const Scenario *scenario,
                            PinSet pins, int64_t time, int64_t most) {
    int64_t best = 2;
    int64_t edges = 0;
    for (int64_t reach = best; reach <= most && edges < CONTEXT_EDGES; reach *= 2) {
        Strips strips = strip_around(arena, time, time, reach);
        ChangeCount count = replay_count(design, scenario, &strips, pins, MAX_CHANGES_IN_FAULT);
        if (count.all > MAX_CHANGES_IN_FAULT)
            break;
        if (count.of_pins > edges)
            best = reach;
        edges = count.of_pins;
    }
    return best;
}

/* The whole fault with at least half as much on each side, or else its ends with a break between.
 */
static Strips fault_strips(Arena *arena, const Design *design, const Scenario *scenario,
                           const Rule *rule, const Witness *witness) {
    PinSet pins = subject_pins(&rule->measures[witness->measure]);
    int64_t span = witness->end - witness->start;
    int64_t most = span ? 4 * MIN_OF(span, MAX_TICKS / 4) : MAX_TICKS;
    int64_t reach = reach_around(arena, design, scenario, pins, witness->start, most);
    Strips whole =
        strip_around(arena, witness->start, witness->end, reach > span / 2 ? reach : span / 2);
    if (span < MAX_CHANGES_IN_FAULT ||
        !replay_exceeds(design, scenario, &whole, 2 * (int64_t)MAX_CHANGES_IN_FAULT))
        return whole;

    PinSet all = {{0}};
    for (size_t pin = 0; pin < design->pins.count; pin++)
        all = pinset_union(all, pinset_of(pin));
    reach = 4 * MIN_OF(reach_around(arena, design, scenario, all, witness->start, span / 16),
                       reach_around(arena, design, scenario, all, witness->end, span / 16));
    Strips ends = strip_around(arena, witness->start, witness->start, reach);
    Strip last = strip_around(arena, witness->end, witness->end, reach).items[0];
    PUSH(arena, &ends, last);
    return ends;
}

static const char *failure_subtitle(Arena *arena, const Design *design, const Witness *witness) {
    Place place = place_at(arena, &witness->scenario, witness->start, (PinSet){{0}});
    if (!place.visit)
        return "Time 0 is the end of reset.";
    Text text = text_new(arena);
    text_printf(&text, "Time 0 is %s.", place_text(arena, design, &place, witness->start));
    if (witness->scenario.count > 2)
        text_printf(&text, " After reset come %s.",
                    scenario_text(arena, design, &witness->scenario));
    return text.data;
}

Figure *draw_failure(Arena *arena, const Outcomes *outcomes, size_t frame_index,
                     size_t rule_index) {
    const Design *design = outcomes->design;
    const Outcome *outcome = outcome_of(outcomes, frame_index, rule_index);
    const Witness *witness = outcome->witness;
    if (outcome->status != STATUS_FAIL || !witness)
        return NULL;
    const Frame *frame = &design->frames.items[frame_index];
    const Rule *rule = &design->rules.items[rule_index];

    Scenario scenario = {0};
    for (size_t i = 0; i < witness->scenario.count; i++)
        PUSH(arena, &scenario, witness->scenario.items[i]);
    PUSH(arena, &scenario,
         (FrameRun){.frame = &design->frames.items[IDLE_FRAME], .times = MAX_TIME});

    Strips strips = fault_strips(arena, design, &scenario, rule, witness);
    Figure *figure =
        figure_new(arena, design, frame, design->tick, axis_new(arena, strips, USUAL_AXIS_WIDTH));
    figure->title = format(arena, "%s, %s: %s %s is broken", design->device,
                           frame_text(arena, frame), rule_kind_name(rule->kind), rule->name);
    figure->subtitle = failure_subtitle(arena, design, witness);
    figure->zero = witness->start;
    PUSH(arena, &figure->faults,
         format(arena, "%s%s%s", rule->measures[witness->measure].text, rule->text ? ": " : "",
                rule->text ? rule->text : ""));
    if (has_driver_delays(design))
        PUSH(arena, &figure->faults,
             "The fault is measured at the sensor, after the drivers' delays.");
    bool is_levels = rule->measures[witness->measure].kind == MEASURE_LEVELS;
    figure_mark(figure, &(Sighting){rule_index, witness->measure, frame, witness->start,
                                    witness->end, witness->measured,
                                    .is_stretch = is_levels && witness->end > witness->start,
                                    .is_broken = true});
    record(figure, outcomes, &scenario);
    return figure;
}
