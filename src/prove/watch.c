/* A watch's pins and states. What each measure makes of an instant is in step.c. */
#include "prove/watch.h"

#include <string.h>

enum { STATE_BITS = 62, TRACKED_INPUTS = 16 };

/* 1 + the first frame that grades the levels as this one does. */
static uint16_t stretch_of(const Watch *watch, size_t frame) {
    if (!watch->grades || !watch->grades[frame])
        return 0;
    size_t size = watch->measure->combinations * sizeof(Grade);
    size_t first = 0;
    while (!watch->grades[first] || memcmp(watch->grades[first], watch->grades[frame], size) != 0)
        first++;
    return (uint16_t)(first + 1);
}

static bool is_on_chip(const Watch *watch, size_t pin) {
    return watch->transit && watch->design->pins.items[pin].is_internal &&
           pinset_has(watch->transit->delays->lanes.pins, pin);
}

static bool frames_tie_alike(const Watch *watch, size_t a, size_t b, bool on_chip_only) {
    const Frame *frames = watch->design->frames.items;
    for (size_t i = 0; i < watch->pin_list.count; i++) {
        size_t pin = watch->pin_list.items[i];
        if ((!on_chip_only || is_on_chip(watch, pin)) &&
            !ties_are_equal(&frames[a], &frames[b], pin))
            return false;
    }
    return true;
}

static const View *view_of(Arena *arena, const Watch *watch, size_t frame) {
    uint16_t stretch = stretch_of(watch, frame);
    bool is_mute =
        watch->measure && !watch->design->frames.items[frame].bounds[watch->rule].applies;
    for (size_t i = 0; i < frame; i++)
        if (watch->views[i]->stretch == stretch && watch->views[i]->is_mute == is_mute &&
            frames_tie_alike(watch, i, frame, false))
            return watch->views[i];
    View *view = NEW(arena, View);
    view->stretch = stretch;
    view->is_mute = is_mute;
    while (!frames_tie_alike(watch, view->first_alike, frame, true))
        view->first_alike++;
    const Ties *ties = &watch->design->frames.items[frame].ties;
    for (size_t i = 0; i < ties->count; i++) {
        if (pinset_has(watch->pins, ties->items[i].pin))
            PUSH(arena, &view->ties, ties->items[i]);
        if (is_on_chip(watch, ties->items[i].pin))
            PUSH(arena, &view->on_chip, ties->items[i]);
    }
    return view;
}

static const Condition *second_condition(const Measure *measure) {
    switch (measure->kind) {
    case MEASURE_PERIOD:
        return measure->a.becomes;
    case MEASURE_ALWAYS:
    case MEASURE_ALWAYS_AT:
        return measure->condition;
    default:
        return measure->b.becomes;
    }
}

const Watch *watch_new(Arena *arena, Algebra *algebra, Watch draft, PinSet pins, Delays *delays) {
    const Design *design = algebra->design;
    Watch *watch = arena_copy(arena, &draft, 1, sizeof draft);
    watch->design = design;
    watch->a = draft.measure ? draft.measure->a.becomes : NULL;
    watch->b = draft.measure ? second_condition(draft.measure) : NULL;
    watch->during = draft.during ? draft.during : condition_constant(true);
    watch->transit = delays ? transit_new(arena, delays) : NULL;
    watch->pins = pins_with_sources(design, pins);
    unsigned used = 0;
    for (size_t pin = 0; pin < design->pins.count; pin++) {
        if (!pinset_has(watch->pins, pin))
            continue;
        unsigned width = pin_width(&design->pins.items[pin]);
        if (used + width > STATE_BITS) {
            algebra_give_up(algebra, "it depends on too many pins");
            break;
        }
        PUSH(arena, &watch->pin_list, pin);
        watch->shifts[pin] = (uint8_t)used;
        watch->masks[pin] = (uint8_t)((1U << width) - 1);
        used += width;
    }
    watch->views = NEW_ARRAY(arena, const View *, design->frames.count);
    for (size_t frame = 0; frame < design->frames.count; frame++)
        watch->views[frame] = view_of(arena, watch, frame);
    return watch;
}

uint64_t watch_pack(const Watch *watch, const Level *levels) {
    uint64_t packed = 0;
    for (size_t i = 0; i < watch->pin_list.count; i++) {
        size_t pin = watch->pin_list.items[i];
        packed |= (uint64_t)levels[pin] << watch->shifts[pin];
    }
    return packed;
}

void watch_unpack(const Watch *watch, uint64_t packed, Level *levels) {
    for (size_t i = 0; i < watch->pin_list.count; i++) {
        size_t pin = watch->pin_list.items[i];
        levels[pin] = (Level)(packed >> watch->shifts[pin] & watch->masks[pin]);
    }
}

WatchState watch_reset(const Watch *watch) {
    const Level *levels = watch->design->initial;
    WatchState state = {watch_pack(watch, levels),
                        .a = watch->a && condition_holds(watch->a, levels),
                        .b = watch->b && condition_holds(watch->b, levels)};
    if (watch->transit) {
        Level sensed[MAX_PINS] = {0};
        for (size_t pin = 0; pin < watch->design->pins.count; pin++)
            if (pinset_has(watch->transit->delays->lanes.pins, pin))
                sensed[pin] = levels[pin];
        state.flight = transit_keep(watch->transit,
                                    &(Flight){state.levels, .sensed = watch_pack(watch, sensed)});
    }
    return state;
}

WatchState watch_set(const Watch *watch, WatchState state, size_t pin, Level level) {
    uint64_t mask = (uint64_t)watch->masks[pin] << watch->shifts[pin];
    uint64_t levels = (state.levels & ~mask) | ((uint64_t)level << watch->shifts[pin] & mask);
    state.is_settled = state.is_settled && levels == state.levels;
    state.levels = levels;
    return state;
}

bool watch_test(const Watch *watch, WatchState *state, const Node *until, bool leave) {
    if (until->input >= TRACKED_INPUTS)
        return true;
    uint16_t bit = (uint16_t)(1U << until->input);
    bool reads_high = leave == until->wanted;
    if ((reads_high ? state->seen_low : state->seen_high) & bit)
        return false;
    /* The flag of a rising input is clear after either outcome. */
    if (reads_high && !watch->design->inputs.items[until->input].rising)
        state->seen_high |= bit;
    else
        state->seen_low |= bit;
    return true;
}

WatchState watch_finish(const Watch *watch, WatchState state, Phase phase) {
    WatchState final = {.phase = (uint16_t)phase};
    if (watch->transit) {
        const Flight *flight = watch_flight(watch, state);
        final.flight =
            transit_keep(watch->transit, &(Flight){.marks = flight->marks, .owner = flight->owner});
    }
    return final;
}

WatchState watch_cross(const Watch *watch, WatchState state, const Frame *frame) {
    state.is_settled = false; /* the next frame may have other ties */
    state.seen_high = state.seen_low = 0;
    if (!watch->transit)
        return state;
    Flight flight;
    transit_load(watch->transit, state.flight, &flight);
    flight.owner = 0;
    for (size_t i = 0; i < flight.count; i++) {
        Parcel *parcel = &flight.parcels[i];
        if (state.phase == PHASE_RUNNING)
            parcel->sender = 0; /* it can start nothing */
        else if (!parcel->sender)
            parcel->sender = (uint16_t)(frame->index + 1);
    }
    state.flight = transit_keep(watch->transit, &flight);
    return state;
}

int64_t watch_quiet(const Watch *watch, WatchState state) {
    return watch->transit ? flight_quiet(watch->transit, watch_flight(watch, state)) : INT64_MAX;
}

WatchState watch_wait(const Watch *watch, WatchState state, int64_t ticks) {
    if (!watch->transit || !ticks || !watch_flight(watch, state)->count)
        return state;
    Flight flight;
    transit_load(watch->transit, state.flight, &flight);
    for (size_t i = 0; i < flight.count; i++)
        flight.parcels[i].moment.age = (uint16_t)(flight.parcels[i].moment.age + ticks);
    state.flight = transit_keep(watch->transit, &flight);
    return state;
}

const Flight *watch_flight(const Watch *watch, WatchState state) {
    static const Flight none;
    return watch->transit ? transit_peek(watch->transit, state.flight) : &none;
}

bool state_equal(WatchState a, WatchState b) {
    return memcmp(&a, &b, sizeof a) == 0;
}
