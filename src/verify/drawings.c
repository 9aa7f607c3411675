#include "verify/drawings.h"

#include <string.h>

#include "base/minmax.h"
#include "diagram/marks.h"
#include "diagram/svg.h"

enum {
    NEIGHBOURS = 3,       /* how many edges of the rule's pins to look for on each side */
    MAX_MARGIN_RATIO = 4, /* the margin is at most 4 times as long as the violation */
};

/*
 * The violation, with the same margin on each side. The margin reaches just past the neighbouring
 * edges on whichever side has them nearer, but is limited so that the violation stays readable.
 */
static Window window_around(const Verification *verification, Recording *recording,
                            const Measurement *violation) {
    PinSet pins = monitors_rule_pins(verification->monitors, violation->rule);
    Window near = recording_neighbours(recording, violation->start, pins,
                                       verification->design->pins.count, NEIGHBOURS);
    int64_t before = violation->start - near.from;
    int64_t after = near.to - violation->start;
    int64_t margin = before && (before < after || !after) ? before : after;
    margin += margin / 8 + 1;

    int64_t span = violation->end - violation->start;
    if (span && margin / MAX_MARGIN_RATIO > span)
        margin = MAX_MARGIN_RATIO * span;
    margin = MAX_OF(margin, span / 2);
    Window all = recording_extent(recording);
    return (Window){violation->start - MIN_OF(margin, violation->start - all.from),
                    violation->end + MIN_OF(margin, all.to - violation->end)};
}

/* The figure's default pins, without those that the capture does not have. */
static PinList captured_pins(Arena *arena, const Verification *verification, const Figure *figure) {
    PinList defaults = figure_pins(figure);
    PinList seen = {0};
    for (size_t i = 0; i < defaults.count; i++)
        if (pinset_has(verification->sampler->seen, defaults.items[i]))
            PUSH(arena, &seen, defaults.items[i]);
    return seen;
}

static Drawing draw_violation(Arena *arena, const Verification *verification, Recording *recording,
                              const Measurement *violation, const char *which) {
    const Design *design = verification->design;
    const Rule *rule = &design->rules.items[violation->rule];
    const char *path = verification->capture->lines.path;
    Window window = window_around(verification, recording, violation);
    Strips strips = one_strip(arena, window.from, window.to + (window.to == window.from));
    Figure *figure =
        figure_new(arena, design, &design->frames.items[violation->frame],
                   verification->capture->unit, axis_new(arena, strips, DEFAULT_AXIS_WIDTH));
    figure->title = format(arena, "%s: %s %s is broken", design->device, rule_kind_name(rule->kind),
                           rule->name);
    figure->subtitle = format(arena, "The %s violation in %s. Time 0 is at %s in the capture.",
                              which, printable(arena, path, strlen(path)),
                              monitors_time_text(arena, verification->monitors, violation->start));
    figure->zero = violation->start;
    PUSH(arena, &figure->failures,
         format(arena, "%s%s%s", measurement_text(arena, verification->monitors, violation),
                rule->text ? ". " : "", rule->text ? rule->text : ""));
    MarkedMeasurement marked =
        marked_measurement_of(arena, design, verification->monitors, violation);
    figure_mark(figure, &marked);
    recording_play(recording, window, figure_sink(figure));
    figure->pins = captured_pins(arena, verification, figure);

    Text svg = text_new(arena);
    svg_write(&svg, figure);
    return (Drawing){format(arena, "%s-%s", rule->name, which), svg.data};
}

Drawings draw_violations(Arena *arena, const Verification *verification, Recording *recording) {
    Drawings drawings = {0};
    for (size_t rule = 0; rule < verification->design->rules.count; rule++) {
        RuleStats stats = monitors_rule_stats(arena, verification->monitors, rule);
        if (!stats.violations || verification->design->rules.items[rule].waiver)
            continue;
        PUSH(arena, &drawings,
             draw_violation(arena, verification, recording, &stats.first, "first"));
        if (stats.worst.start != stats.first.start || stats.worst.measure != stats.first.measure)
            PUSH(arena, &drawings,
                 draw_violation(arena, verification, recording, &stats.worst, "worst"));
    }
    return drawings;
}
