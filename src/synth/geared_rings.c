/* A pulse marks the first tick of each period, and every change of a pin is that pulse, delayed. */
#include "synth/ring.h"

#include "synth/voices.h"

typedef struct GearedRing {
    const Pattern *pattern;
    Lanes launches; /* the first tick of a step that plays it */
} GearedRing;
typedef VEC(GearedRing) GearedRings;

static GearedRing *ring_for(const Pace *pace, GearedRings *rings, const Pattern *pattern) {
    for (size_t i = 0; i < rings->count; i++)
        if (rings->items[i].pattern == pattern)
            return &rings->items[i];
    PUSH(pace->list->arena, rings, (GearedRing){pattern, lanes_all(pace, net_bool(pace->list, 0))});
    return &rings->items[rings->count - 1];
}

static void add_launches(Pace *pace, GearedRings *rings, const Voice *voice) {
    Netlist *list = pace->list;
    Lanes begun = flow_passed(pace, voice->arrival, format(list->arena, "begin_%s", voice->name));
    for (size_t i = 0; i < voice->tunes.count; i++) {
        const Tune *tune = &voice->tunes.items[i];
        if (!tune->pattern)
            continue;
        Net *applies = request_mode(pace->request, tune->modes, voice->modes, voice->earliest);
        Net **launches = ring_for(pace, rings, tune->pattern)->launches.at;
        for (unsigned lane = 0; lane < pace->gear; lane++)
            launches[lane] = net_or(list, launches[lane], net_and(list, begun.at[lane], applies));
    }
}

static void play(Pace *pace, const GearedRing *ring, Pipeline *pipeline, Settings *settings) {
    Netlist *list = pace->list;
    const Pattern *pattern = ring->pattern;
    Lanes ended = flow_passed(pace, flow_advance(list), "advanced");
    Lanes starts = lanes_wires(pace, format(list->arena, "%s_ring", pattern->wave));
    Lanes again = lanes_delay(pace, starts, pattern->period, NULL);
    for (unsigned lane = 0; lane < pace->gear; lane++)
        starts.at[lane]->next =
            net_latch(list, again.at[lane], ring->launches.at[lane], ended.at[lane]);

    /* A clock later, every phase comes straight from a register. */
    for (size_t i = 0; i < pattern->changes.count; i++) {
        const Stroke *stroke = &pattern->changes.items[i];
        Lanes when = lanes_delay(pace, starts, pace->gear + stroke->phase, NULL);
        for (unsigned lane = 0; lane < pace->gear; lane++)
            pipeline_stamp(pipeline, when.at[lane], 1);
        Rank rank = stroke->phase == pattern->period ? RANK_PATTERN_END : RANK_PATTERN;
        PUSH(list->arena, &settings[stroke->pin], (Setting){(Level)stroke->level, rank, when});
    }
}

void geared_rings_build(Control *control, Pipeline *pipeline, Settings *settings) {
    Voices voices = voices_of(control);
    GearedRings rings = {0};
    for (size_t i = 0; i < voices.count; i++)
        add_launches(control->pace, &rings, &voices.items[i]);
    for (size_t i = 0; i < rings.count; i++)
        play(control->pace, &rings.items[i], pipeline, settings);
}
