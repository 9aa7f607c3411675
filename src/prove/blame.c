/*
 * A time that is too short is blamed on its last wait. One that is too long is blamed on the wait
 * in its middle, which is the longest if any takes more than half.
 */
#include "prove/blame.h"

#include <stdlib.h>
#include <string.h>

#include "base/minmax.h"
#include "base/text.h"

Blame blame_setting(Arena *arena, const Witness *witness, int64_t tick, PinSet pins) {
    Place place = place_at(arena, &witness->scenario, tick, pins);
    return (Blame){place.setting ? place.setting->span : NOWHERE, place, .tick = tick};
}

static int64_t ticks_of(const Place *place, const ActiveNode *active) {
    return node_ticks(active->node, place->run->params);
}

static bool lies_within(const Place *place, const ActiveNode *active, const Witness *witness) {
    return active->start >= witness->start &&
           active->start + ticks_of(place, active) <= witness->end;
}

/* A wait inside `with` if the measurement spans all of it; otherwise the innermost. */
static const ActiveNode *wait_at(const Place *place, const Witness *witness) {
    const ActiveNode *active = place->active.items;
    const ActiveNode *hold = &place->active.items[place->active.count - 1];
    while (active != hold && !(active->node->is_wait && lies_within(place, active, witness)))
        active++;
    return active;
}

static const char *ticks_text(Arena *arena, const Design *design, int64_t ticks) {
    return format(arena, "%s (%s)", design_time_text(arena, design, ticks),
                  plural(arena, ticks, "tick"));
}

/* Only where the change is sure to reach the end of the measurement, and no further. */
static const char *wait_help(Arena *arena, const Design *design, const Place *place,
                             const ActiveNode *wait, const Witness *witness, int64_t change) {
    int64_t ticks = ticks_of(place, wait);
    if (!lies_within(place, wait, witness) || wait->start + ticks != witness->end ||
        ticks + change <= 0)
        return NULL;
    if (wait->node->is_wait && change < 0)
        return NULL;
    if (strncmp(span_text(arena, wait->node->span), "wait", strlen("wait")) == 0)
        return format(arena, "make this wait at %s %s", change > 0 ? "least" : "most",
                      ticks_text(arena, design, ticks + change));
    return format(arena, "make this time at least %s %s", ticks_text(arena, design, llabs(change)),
                  change > 0 ? "later" : "earlier");
}

Blame blame_wait(Arena *arena, const Design *design, const Witness *witness, int64_t change,
                 PinSet pins) {
    int64_t length = witness->end - witness->start;
    if (!length)
        return blame_setting(arena, witness, witness->end, pins);
    int64_t tick = change > 0 ? witness->end - 1 : witness->start + length / 2;
    Place place = place_at(arena, &witness->scenario, tick, pins);
    const ActiveNode *wait = place.run ? wait_at(&place, witness) : NULL;
    if (!wait || !wait->node->span.source)
        return blame_setting(arena, witness, witness->start, pins);
    int64_t end = wait->start + ticks_of(&place, wait);
    return (Blame){wait->node->span, place, MIN_OF(end, witness->end),
                   change ? wait_help(arena, design, &place, wait, witness, change) : NULL};
}

Blame blame_loop(Arena *arena, const Witness *witness, PinSet counted, PinSet ending) {
    Blame blame = blame_setting(arena, witness, witness->end, ending);
    int64_t middle = witness->start + (witness->end - witness->start) / 2;
    Place place = place_at(arena, &witness->scenario, middle, counted);
    for (size_t i = 0; i < place.active.count; i++) {
        const ActiveNode *loop = &place.active.items[i];
        if (loop->start >= witness->start && pinset_intersects(loop->node->sets, counted)) {
            place.active.count = i;
            return (Blame){loop->node->span, place, .tick = loop->start};
        }
    }
    return blame;
}
