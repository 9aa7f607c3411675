#include "prove/pulses.h"

#include "prove/blame.h"
#include "prove/edge_times.h"
#include "prove/explain.h"
#include "prove/witness.h"

enum { FEW_LEVELS = 2 };

/* The shortest stay at a level, between two given kinds of edge. */
typedef struct Pulse {
    EdgePair edges;
    const Frame *frame;
    const SearchResult *shortest;
    Value time;
    Rat seconds, needed; /* the first is `time` at its shortest */
} Pulse;

static Rat shortfall(Arena *arena, const Pulse *pulse) {
    return pulse->shortest ? rat_sub(arena, pulse->needed, pulse->seconds) : rat_int(arena, 0);
}

static void keep_worst(EdgeTimes *times, EdgePair edges, Pulse *worst) {
    const Design *design = times->proof->design;
    Arena *arena = times->arena;
    for (size_t i = 0; i < design->frames.count; i++) {
        const Frame *frame = &design->frames.items[i];
        const SearchResult *shortest =
            edge_distance(times, edges, (EdgeScope){.frame = i}, false, ALL_VALUES);
        if (shortest->is_uncertain)
            algebra_give_up(times->proof->algebra, TOO_MANY_VALUES);
        if (!shortest->exists)
            continue;
        Value both = value_add(arena, ramp_seconds(arena, design, frame, edges.first),
                               ramp_seconds(arena, design, frame, edges.second));
        Value time = clock_time(arena, times->proof->clock, rat_int(arena, shortest->value));
        Pulse pulse = {edges,
                       frame,
                       shortest,
                       time,
                       value_low(arena, time),
                       rat_div(arena, value_high(arena, both), rat_int(arena, 2))};
        if (rat_compare(shortfall(arena, &pulse), shortfall(arena, worst)) > 0)
            *worst = pulse;
    }
}

static void report_pulse(const ProofContext *proof, const Pulse *pulse) {
    const Design *design = proof->design;
    Arena *arena = proof->scratch;
    PinEdge edge = pulse->edges.first;
    const Pin *pin = &design->pins.items[edge.pin];
    const Witness *witness = witness_of(arena, pulse->shortest);
    int64_t ticks = ticks_clamped(clock_fewest_ticks(arena, proof->clock, pulse->needed, false));
    TimingSetting setting = clock_at_extreme(arena, proof->clock, pulse->time, false);
    Blame blame = {0};
    if (witness)
        blame = blame_wait(arena, design, witness,
                           ticks < MAX_TICKS ? ticks - pulse->shortest->value : 0,
                           pins_with_sources(design, pinset_of(edge.pin)));
    Diag *diag = diag_error(
        proof->diags, blame.span.source ? blame.span : pin->driver->span,
        "%s is %s for only %s%s, which is too short to reach that level; its driver needs %s",
        pin->name, pin->level_names[edge.to],
        quantity_text_apart(arena, pulse->seconds, pulse->needed, DIM_TIME),
        clock_setting_text(arena, design, setting),
        quantity_text_apart(arena, pulse->needed, pulse->seconds, DIM_TIME));
    diag->subject = pin->name;
    diag->mode = pulse->frame->name;
    diag->measured = rat_keep(proof->arena, pulse->seconds);
    diag->unit = dimension_unit(proof->arena, DIM_TIME);
    if (blame.place.run)
        diag_note(diag, NOWHERE, "%s", place_text(arena, design, &blame.place, blame.tick));
    if (witness && witness->scenario.count > 2)
        diag_note(diag, NOWHERE, "to see it, run %s",
                  scenario_text(arena, design, &witness->scenario));
    diag_note(diag, pin->driver->span,
              "the ramp from %s must end before the ramp to %s begins, and a whole ramp takes 1.25 "
              "times the rise or fall that is given here",
              pin->level_names[edge.from], pin->level_names[pulse->edges.second.to]);
    diag_help(diag, "%s",
              blame.help ? blame.help : "hold the level longer, or use a faster driver");
}

/* Asking first saves work only for a pin with many levels, most of whose edges never occur. */
static bool may_occur(EdgeTimes *times, PinEdge edge) {
    return edge.from != edge.to &&
           (times->proof->design->pins.items[edge.pin].level_count <= FEW_LEVELS ||
            edge_occurrence(times, edge, (EdgeScope){.frame = ANY_FRAME})->exists);
}

void check_pulses(const ProofContext *proof, size_t pin) {
    const Pin *declared = &proof->design->pins.items[pin];
    EdgeTimes times = edge_times_new(proof->scratch, proof);
    size_t levels = declared->level_count;
    for (size_t level = 0; level < levels; level++) {
        Pulse worst = {0};
        for (size_t i = 0; i < levels * levels; i++) {
            EdgePair edges = {{pin, i / levels, level}, {pin, level, i % levels}, pin, 1U << level};
            if (may_occur(&times, edges.first) && may_occur(&times, edges.second))
                keep_worst(&times, edges, &worst);
        }
        if (worst.shortest && !proof->algebra->give_up_reason)
            report_pulse(proof, &worst);
    }
    if (proof->algebra->give_up_reason)
        diag_error(proof->diags, declared->driver->span,
                   "cannot prove that every pulse of %s is long enough to reach its level: %s",
                   declared->name, proof->algebra->give_up_reason);
}
