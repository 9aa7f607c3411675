/*
 * A level that is set on every way into a step needs no register: the step's own will do. Any other
 * SET makes a pulse as control passes it.
 */
#include "synth/settings.h"

#include "synth/pattern.h"
#include "synth/ring.h"

/* A SET that leads to more steps than this is cheaper as a pulse. */
enum { MAX_STEPS = 3 };

typedef enum Showing { SHOWN_NEVER, SHOWN_BY_STEP, SHOWN_BY_PULSE } Showing;

static Showing showing_of(const Pace *pace, const Step *step, const Pending *pending) {
    bool overridden = true, lasts = pending->always && pace->gear == 1;
    for (size_t i = 0; i < step->part->variants.count; i++) {
        const Pattern *pattern = step->part->variants.items[i].pattern;
        overridden &= pattern_starts_with(pattern, pending->pin);
        lasts &= !pattern_sets(pattern, pending->pin);
    }
    return overridden ? SHOWN_NEVER : lasts ? SHOWN_BY_STEP : SHOWN_BY_PULSE;
}

static void mark_assignments(const Pending *pending, Showing showing) {
    for (size_t i = 0; showing != SHOWN_NEVER && i < pending->assignments.count; i++) {
        Assignment *assignment = pending->assignments.items[i];
        assignment->steps++;
        assignment->needs_pulse |= showing == SHOWN_BY_PULSE || assignment->steps > MAX_STEPS;
    }
}

static Rank rank_of(Flow flow) {
    return flow_has_lanes(flow) || !net_is(flow.when[ON_ADVANCE], 0) ? RANK_BETWEEN_STEPS
                                                                     : RANK_FRAME_START;
}

/* The flows whose pulses set one pin. */
typedef struct Pulses {
    Flows of[MAX_LEVELS][RANK_COUNT];
} Pulses;

/* `step` is NULL at a boundary, where every assignment needs its pulse. */
static void add_pending(Pace *pace, const Step *step, const Pending *pending, Pulses *pulses,
                        Settings *settings) {
    Netlist *list = pace->list;
    bool by_step = false;
    Rank highest = RANK_BETWEEN_STEPS;
    for (size_t i = 0; i < pending->assignments.count; i++) {
        Assignment *assignment = pending->assignments.items[i];
        Rank rank = rank_of(assignment->flow);
        highest = rank > highest ? rank : highest;
        by_step |= !assignment->needs_pulse;
        if (assignment->needs_pulse && !assignment->has_pulse) {
            Flow flow = flow_unless(list, assignment->flow, flow_any(list, &assignment->overrides));
            PUSH(list->arena, &pulses->of[pending->level][rank], flow);
            assignment->has_pulse = true;
        }
    }
    if (by_step && step && showing_of(pace, step, pending) == SHOWN_BY_STEP)
        PUSH(list->arena, settings,
             (Setting){pending->level, highest, lanes_all(pace, step->state)});
}

static void add_pulses(Pace *pace, const Pin *pin, const Pulses *pulses, Settings *settings) {
    Netlist *list = pace->list;
    for (size_t level = 0; level < pin->level_count; level++)
        for (Rank rank = 0; rank < RANK_COUNT; rank++) {
            if (!pulses->of[level][rank].count)
                continue;
            const char *name = format(list->arena, "%s_to_%s", pin->name, pin->level_names[level]);
            Lanes when = flow_passed(pace, flow_any(list, &pulses->of[level][rank]), name);
            PUSH(list->arena, settings, (Setting){(Level)level, rank, when});
        }
}

const Settings *settings_collect(Control *control, Pipeline *pipeline) {
    Pace *pace = control->pace;
    const Design *design = control->design;
    Settings *settings = NEW_ARRAY(pace->list->arena, Settings, design->pins.count);
    netlist_enter(pace->list, SECTION_PATTERNS);
    (pace->gear > 1 ? geared_rings_build : ring_build)(control, pipeline, settings);

    netlist_enter(pace->list, SECTION_OUTPUTS);
    const Token *finished = &control->finished;
    for (size_t i = 0; i < finished->pending.count; i++)
        mark_assignments(&finished->pending.items[i], SHOWN_BY_PULSE);
    for (size_t i = 0; i < control->steps.count; i++) {
        const Step *step = &control->steps.items[i];
        for (size_t j = 0; j < step->arrival.pending.count; j++) {
            const Pending *pending = &step->arrival.pending.items[j];
            mark_assignments(pending, showing_of(pace, step, pending));
        }
    }
    Pulses *pulses = NEW_ARRAY(pace->list->arena, Pulses, design->pins.count);
    for (size_t i = 0; i <= control->steps.count; i++) {
        const Step *step = i < control->steps.count ? &control->steps.items[i] : NULL;
        const Token *token = step ? &step->arrival : finished;
        for (size_t j = 0; j < token->pending.count; j++) {
            const Pending *pending = &token->pending.items[j];
            add_pending(pace, step, pending, &pulses[pending->pin], &settings[pending->pin]);
        }
    }
    for (size_t pin = 0; pin < design->pins.count; pin++)
        add_pulses(pace, &design->pins.items[pin], &pulses[pin], &settings[pin]);
    return settings;
}
