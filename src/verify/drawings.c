#include "verify/drawings.h"

#include <string.h>

#include "diagram/marks.h"
#include "diagram/replay.h"
#include "diagram/svg.h"

enum {
    NEIGHBOURS = 3,  /* edges of the rule's pins to show on a side, if they are near */
    WIDEST_SIDE = 4, /* times the violation's own length */
};

/* As far as the nearer side's edges, within limits that keep the violation itself readable. */
static Window window_around(const Verification *verification, Spool *spool,
                            const Measurement *violation) {
    PinSet pins = monitors_rule_pins(verification->monitors, violation->rule);
    Window near = spool_neighbours(spool, violation->start, pins, verification->design->pins.count,
                                   NEIGHBOURS);
    int64_t before = violation->start - near.from;
    int64_t after = near.to - violation->start;
    int64_t side = before && (before < after || !after) ? before : after;
    side += side / 8 + 1;

    int64_t span = violation->end - violation->start;
    if (span && side / WIDEST_SIDE > span)
        side = WIDEST_SIDE * span;
    if (side < span / 2)
        side = span / 2;
    Window all = spool_extent(spool);
    return (Window){violation->start - all.from > side ? violation->start - side : all.from,
                    all.to - violation->end > side ? violation->end + side : all.to};
}

static PinList seen_pins(Arena *arena, const Verification *verification, const Figure *figure) {
    PinList usual = figure_pins(figure);
    PinList seen = {0};
    for (size_t i = 0; i < usual.count; i++)
        if (pinset_has(verification->sampler->seen, usual.items[i]))
            PUSH(arena, &seen, usual.items[i]);
    return seen;
}

static Drawing draw_violation(Arena *arena, const Verification *verification, Spool *spool,
                              const Measurement *violation, const char *which) {
    const Design *design = verification->design;
    const Rule *rule = &design->rules.items[violation->rule];
    const char *path = verification->capture->lines.path;
    Window window = window_around(verification, spool, violation);
    Strips strips = one_strip(arena, window.from, window.to + (window.to == window.from));
    Figure *figure =
        figure_new(arena, design, &design->frames.items[violation->frame],
                   verification->capture->unit, axis_new(arena, strips, USUAL_AXIS_WIDTH));
    figure->title = format(arena, "%s: %s %s is broken", design->device, rule_kind_name(rule->kind),
                           rule->name);
    figure->subtitle = format(arena, "The %s violation in %s. 0 is at %s.", which,
                              printable(arena, path, strlen(path)),
                              monitors_time_text(arena, verification->monitors, violation->start));
    figure->zero = violation->start;
    PUSH(arena, &figure->faults,
         format(arena, "%s%s%s", measurement_text(arena, verification->monitors, violation),
                rule->text ? ". " : "", rule->text ? rule->text : ""));
    Sighting sighting = sighting_of(arena, design, verification->monitors, violation);
    figure_mark(figure, &sighting);
    spool_play(spool, window, figure_sink(figure));
    figure->pins = seen_pins(arena, verification, figure);

    Text svg = text_new(arena);
    svg_write(&svg, figure);
    return (Drawing){format(arena, "%s-%s", rule->name, which), svg.data};
}

Drawings draw_violations(Arena *arena, const Verification *verification, Spool *spool) {
    Drawings drawings = {0};
    for (size_t rule = 0; rule < verification->design->rules.count; rule++) {
        RuleStats findings = monitors_rule_stats(arena, verification->monitors, rule);
        if (!findings.violations || verification->design->rules.items[rule].waiver)
            continue;
        PUSH(arena, &drawings,
             draw_violation(arena, verification, spool, &findings.first, "first"));
        if (findings.worst.start != findings.first.start ||
            findings.worst.measure != findings.first.measure)
            PUSH(arena, &drawings,
                 draw_violation(arena, verification, spool, &findings.worst, "worst"));
    }
    return drawings;
}
