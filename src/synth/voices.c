/* Each step joins the first voice that it agrees with. */
#include "synth/voices.h"

#include "base/minmax.h"

static bool fits(const Voice *voice, const Part *step) {
    bool shares = false;
    for (size_t i = 0; i < voice->tunes.count; i++)
        for (size_t j = 0; j < step->variants.count; j++) {
            const Tune *tune = &voice->tunes.items[i];
            const Variant *variant = &step->variants.items[j];
            if (tune->pattern != variant->pattern && modes_meet(tune->modes, variant->modes))
                return false;
            shares |= tune->pattern && tune->pattern == variant->pattern;
        }
    return shares;
}

static void add_tune(Arena *arena, Voice *voice, const Variant *variant) {
    voice->modes = modes_union(voice->modes, variant->modes);
    for (size_t i = 0; i < voice->tunes.count; i++) {
        Tune *tune = &voice->tunes.items[i];
        if (tune->pattern == variant->pattern) {
            tune->modes = modes_union(tune->modes, variant->modes);
            return;
        }
    }
    PUSH(arena, &voice->tunes, (Tune){variant->modes, variant->pattern});
}

static void add_step(const Pace *pace, Voices *voices, const Step *step) {
    Arena *arena = pace->list->arena;
    const Part *part = step->part;
    const Pattern *pattern = NULL;
    for (size_t i = 0; i < part->variants.count && !pattern; i++)
        pattern = part->variants.items[i].pattern;
    if (!pattern)
        return;
    size_t place = 0;
    while (place < voices->count && !fits(&voices->items[place], part))
        place++;
    if (place == voices->count)
        PUSH(arena, voices, (Voice){pattern->wave, .earliest = FAR});
    Voice *voice = &voices->items[place];
    PUSH(arena, &voice->steps, step);
    voice->earliest = (int)MIN_OF((unsigned)voice->earliest, part->earliest / pace->gear);
    for (size_t i = 0; i < part->variants.count; i++)
        add_tune(arena, voice, &part->variants.items[i]);
}

Voices voices_of(const Control *control) {
    Netlist *list = control->pace->list;
    Voices voices = {0};
    for (size_t i = 0; i < control->steps.count; i++)
        add_step(control->pace, &voices, &control->steps.items[i]);
    for (size_t i = 0; i < voices.count; i++) {
        Flows arrivals = {0};
        for (size_t j = 0; j < voices.items[i].steps.count; j++)
            PUSH(list->arena, &arrivals, voices.items[i].steps.items[j]->arrival.flow);
        voices.items[i].arrival = flow_any(list, &arrivals);
    }
    return voices;
}
