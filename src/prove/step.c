/* One small function for each kind of watch, then the way in from the ports or from the drivers. */
#include "prove/step.h"

/* An instant, and the moves found for it so far. */
typedef struct Instant {
    WatchState state;
    bool a, b;   /* the events that happen */
    bool during; /* whether the `while` holds in the tick */
    bool is_mute;
    Moves moves;
} Instant;

static void move_to(Instant *now, Phase phase, int64_t gain) {
    WatchState state = now->state;
    if (now->is_mute && state.phase < PHASE_RUNNING && phase >= PHASE_RUNNING)
        return;
    state.phase = (uint16_t)phase;
    now->moves.items[now->moves.count++] = (Move){state, gain};
}

static void run_until(Instant *now, bool ends, int64_t gain) {
    if (ends)
        move_to(now, PHASE_ENDED, 0);
    else if (now->during)
        move_to(now, PHASE_RUNNING, gain);
}

static void step_time(Instant *now, WatchKind kind) {
    if (now->state.phase == PHASE_RUNNING) {
        run_until(now, now->b, 0);
        return;
    }
    if (kind == WATCH_SKEW_FIRST && now->b)
        return;
    move_to(now, PHASE_WAITING, 0);
    if (now->a && now->during)
        run_until(now, kind == WATCH_DELAY && now->b, 0);
}

static void step_count(Instant *now) {
    if (now->state.phase == PHASE_RUNNING) {
        run_until(now, now->b, now->a);
        return;
    }
    move_to(now, PHASE_WAITING, 0);
    if (now->b)
        run_until(now, false, now->a);
}

static void step_forward_skew(Instant *now) {
    if (now->state.phase == PHASE_RUNNING) {
        run_until(now, now->b, 0);
    } else if (now->state.phase == PHASE_WAITING) {
        move_to(now, PHASE_WAITING, 0);
        if (now->b)
            move_to(now, PHASE_LEADING, 0);
        if (now->b && now->a && now->during)
            move_to(now, PHASE_ENDED, 0);
    } else if (!now->b) {
        move_to(now, PHASE_LEADING, 0);
        if (now->a)
            run_until(now, false, 0);
    }
}

static void step_backward_skew(Instant *now) {
    if (now->state.phase == PHASE_RUNNING) {
        move_to(now, now->b ? PHASE_ENDED : PHASE_RUNNING, 0);
    } else if (now->state.phase == PHASE_WAITING) {
        move_to(now, PHASE_WAITING, 0);
        if (now->b && now->during)
            move_to(now, PHASE_LEADING, 0);
    } else if (!now->b) {
        if (now->during)
            move_to(now, PHASE_LEADING, 0);
        if (now->a)
            move_to(now, PHASE_RUNNING, 0);
    }
}

static void step_reading(Instant *now, bool is_due, int64_t reading) {
    move_to(now, PHASE_WAITING, 0);
    if (is_due && now->during)
        move_to(now, PHASE_ENDED, reading);
}

static void step_stretch(Instant *now, const Watch *watch, const View *view, size_t combination) {
    uint16_t open = now->state.stretch;
    bool lasts = open && now->during && watch->grades[open - 1][combination] != GRADE_INSIDE;
    if (now->state.phase == PHASE_RUNNING) {
        run_until(now, !lasts, 0);
        return;
    }
    bool starts = !lasts && view->stretch && now->during &&
                  watch->grades[view->stretch - 1][combination] == GRADE_EXCEPTED;
    now->state.stretch = lasts ? open : starts ? view->stretch : 0;
    move_to(now, PHASE_WAITING, 0);
    if (starts)
        move_to(now, PHASE_RUNNING, 0);
}

/* `view` is that of the frame to which a measurement that starts here would belong. */
static Moves step_to(const Watch *watch, const View *view, WatchState state, const Level *levels) {
    Instant now = {
        .state = state, .during = condition_holds(watch->during, levels), .is_mute = view->is_mute};
    now.state.a = watch->a && condition_holds(watch->a, levels);
    now.state.b = watch->b && condition_holds(watch->b, levels);
    now.a = now.state.a && !state.a;
    now.b = now.state.b && !state.b;
    switch (watch->kind) {
    case WATCH_SPAN:
    case WATCH_DELAY:
    case WATCH_SKEW_FIRST:
        step_time(&now, watch->kind);
        break;
    case WATCH_COUNT:
        step_count(&now);
        break;
    case WATCH_SKEW_FORWARD:
        step_forward_skew(&now);
        break;
    case WATCH_SKEW_BACKWARD:
        step_backward_skew(&now);
        break;
    case WATCH_ALWAYS_AT:
        step_reading(&now, now.a, state.b && now.state.b);
        break;
    case WATCH_LEVELS:
        step_reading(&now, true, (int64_t)watch_pack(watch, levels));
        break;
    case WATCH_STRETCH:
        step_stretch(&now, watch, view,
                     watch->b ? now.state.b : measure_combination(watch->measure, levels));
        break;
    }
    return now.moves;
}

static bool is_tied(const Ties *ties, size_t pin) {
    for (size_t i = 0; i < ties->count; i++)
        if (ties->items[i].pin == pin)
            return true;
    return false;
}

/* Sends what has changed at the ports. A change of the on-chip ties travels with no delay. */
static void send_changes(const Watch *watch, const View *view, Flight *flight, const Level *ports) {
    const DelayGroups *lanes = &watch->transit->delays->lanes;
    bool has_new_ties = flight->ties_sent != view->first_alike;
    Level before[MAX_PINS];
    watch_unpack(watch, flight->sent, before);
    for (size_t i = 0; i < watch->pin_list.count; i++) {
        size_t pin = watch->pin_list.items[i];
        bool may_be_freed = has_new_ties && watch->design->pins.items[pin].is_internal;
        if (pinset_has(lanes->pins, pin) && (ports[pin] != before[pin] || may_be_freed) &&
            !is_tied(&view->on_chip, pin))
            flight_send(watch->transit, flight, lanes->of_pin[pin], pin, ports[pin]);
    }
    if (has_new_ties)
        flight_send(watch->transit, flight, lanes->undelayed, MAX_PINS, view->first_alike);
    flight->sent = watch_pack(watch, ports);
    flight->ties_sent = view->first_alike;
}

/* Takes in the next instant's parcels, if one is due, and returns the newest. */
static Parcel receive(const Watch *watch, Flight *flight, Level *sensed) {
    Parcel arrived[MAX_PARCELS];
    size_t count =
        flight_quiet(watch->transit, flight) ? 0 : flight_take(watch->transit, flight, arrived);
    watch_unpack(watch, flight->sensed, sensed);
    for (size_t i = 0; i < count; i++) {
        if (arrived[i].pin == MAX_PINS)
            flight->ties_sensed = arrived[i].value;
        else
            sensed[arrived[i].pin] = (Level)arrived[i].value;
    }
    ties_apply(&watch->views[flight->ties_sensed]->on_chip, sensed);
    flight->sensed = watch_pack(watch, sensed);
    return count ? arrived[count - 1] : (Parcel){.moment.lane = 1};
}

/* Notes the moments and the owner of a measurement that has moved on from the phase `before`. */
static uint32_t marked_flight(const Watch *watch, Flight *flight, Parcel cause, Phase before,
                              Phase after) {
    Marks marks = flight->marks;
    uint16_t owner = flight->owner;
    bool starts = before < PHASE_RUNNING && after >= PHASE_RUNNING;
    if (starts)
        flight->owner = cause.sender;
    if (watch->kind != WATCH_COUNT && watch->kind != WATCH_ALWAYS_AT &&
        watch->kind != WATCH_LEVELS) {
        if (before < PHASE_LEADING && after == PHASE_LEADING)
            flight->marks.lead = cause.moment;
        if (starts)
            flight->marks.start = cause.moment;
        if (after == PHASE_ENDED)
            flight->marks.end = cause.moment;
    }
    uint32_t number = transit_keep(watch->transit, flight);
    flight->marks = marks;
    flight->owner = owner;
    return number;
}

/* `ports` is NULL where nothing was set since the last step. */
static Moves step_at_sensor(const Watch *watch, const View *view, WatchState state,
                            const Level *ports) {
    Flight flight;
    transit_load(watch->transit, state.flight, &flight);
    if (ports)
        send_changes(watch, view, &flight, ports);
    Level sensed[MAX_PINS];
    Parcel cause = receive(watch, &flight, sensed);
    Moves moves =
        step_to(watch, cause.sender ? watch->views[cause.sender - 1] : view, state, sensed);
    for (size_t i = 0; i < moves.count; i++) {
        WatchState *next = &moves.items[i].state;
        next->flight = marked_flight(watch, &flight, cause, state.phase, next->phase);
    }
    return moves;
}

Moves watch_step(const Watch *watch, const View *view, WatchState state) {
    bool was_settled = state.is_settled;
    state.seen_high = state.seen_low = 0;
    state.is_settled = true;
    if (was_settled && watch_quiet(watch, state))
        return (Moves){1, {{.state = state}}};
    Level ports[MAX_PINS];
    watch_unpack(watch, state.levels, ports);
    ties_apply(&view->ties, ports);
    state.levels = watch_pack(watch, ports);
    Moves moves = watch->transit ? step_at_sensor(watch, view, state, was_settled ? NULL : ports)
                                 : step_to(watch, view, state, ports);
    for (size_t i = 0; i < moves.count; i++)
        if (moves.items[i].state.phase == PHASE_ENDED)
            moves.items[i].state = watch_finish(watch, moves.items[i].state, PHASE_ENDED);
    return moves;
}
