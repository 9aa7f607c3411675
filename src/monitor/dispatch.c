/*
 * The inner loop. Each transition guesses that the same one follows it as last time, so a steady
 * waveform needs no look-up. Instants come out the same each time a transition is taken: they are
 * measured the first time, and after that only counted, all of a transition's together.
 */
#include "monitor/dispatch.h"

/* A noisy capture can make any number of transitions. */
enum { MAX_BYTES = 4 << 20, BYTES_IN_MAP = 160 };

typedef struct Transition {
    const State *to;
    struct Transition *successor; /* or NULL */
    int64_t times_taken;
    size_t live_count; /* of the actions that run each time; the rest are instants */
    size_t count;
    struct Transition *next; /* in Dispatcher.all */
    Action actions[];
} Transition;

Dispatcher dispatcher_new(Arena *arena, Probe *probes, size_t probe_count, bool is_observed) {
    return (Dispatcher){
        .probes = probes,
        .probe_count = probe_count,
        .is_observed = is_observed,
        .draft = {NEW_ARRAY(arena, Action, probe_count * MAX_PROBE_ACTIONS), 0},
    };
}

static void forget_transitions(Dispatcher *dispatcher) {
    for (const Transition *transition = dispatcher->all; transition; transition = transition->next)
        for (size_t i = transition->live_count; i < transition->count; i++)
            scoreboard_add_repeats(transition->actions[i].scoreboard,
                                   transition->actions[i].verdict, transition->times_taken - 1);
    if (dispatcher->transitions.arena)
        arena_free(dispatcher->transitions.arena);
    dispatcher->transitions = (Map){0};
    dispatcher->bytes = 0;
    dispatcher->all = NULL;
    dispatcher->last = NULL;
}

static bool is_live(const Dispatcher *dispatcher, const Action *action) {
    return action->kind != ACTION_INSTANT || dispatcher->is_observed;
}

/* Also measures its instants, at `time`. */
static Transition *make_transition(Dispatcher *dispatcher, const State *from, const State *to,
                                   int64_t time) {
    ActionList *draft = &dispatcher->draft;
    draft->count = 0;
    for (size_t i = 0; i < dispatcher->probe_count; i++)
        add_probe_actions(draft, &dispatcher->probes[i], from, to);

    size_t size = sizeof(Transition) + draft->count * sizeof(Action);
    Transition *transition = arena_alloc(dispatcher->transitions.arena, 1, size);
    transition->to = to;
    transition->next = dispatcher->all;
    dispatcher->all = transition;
    dispatcher->bytes += size + BYTES_IN_MAP;

    size_t instants_from = transition->count = draft->count;
    for (size_t i = 0; i < draft->count; i++) {
        if (is_live(dispatcher, &draft->actions[i])) {
            transition->actions[transition->live_count++] = draft->actions[i];
        } else {
            transition->actions[--instants_from] = draft->actions[i];
            action_run(&draft->actions[i], time);
        }
    }
    return transition;
}

/* May forget all other transitions, and then leaves `last` NULL. */
static Transition *find_transition(Dispatcher *dispatcher, const State *from, const State *to,
                                   int64_t time) {
    const State *key[] = {from, to};
    Transition *transition = map_get(&dispatcher->transitions, key, sizeof key);
    if (transition)
        return transition;

    if (dispatcher->bytes > MAX_BYTES)
        forget_transitions(dispatcher);
    if (!dispatcher->transitions.arena)
        dispatcher->transitions.arena = arena_new();
    transition = make_transition(dispatcher, from, to, time);
    map_put(&dispatcher->transitions, key, sizeof key, transition);
    return transition;
}

static inline void take(Transition *transition, int64_t time) {
    transition->times_taken++;
    const Action *end = transition->actions + transition->live_count;
    for (const Action *action = transition->actions; action < end; action++)
        action_run(action, time);
}

static void leave_reset(Dispatcher *dispatcher, int64_t time) {
    for (size_t i = 0; i < dispatcher->probe_count && dispatcher->is_in_reset; i++)
        probe_leave_reset(&dispatcher->probes[i], time);
    dispatcher->is_in_reset = false;
}

static void finish_probes(Dispatcher *dispatcher, int64_t time) {
    leave_reset(dispatcher, time);
    for (size_t i = 0; i < dispatcher->probe_count; i++)
        probe_finish(&dispatcher->probes[i], time, false);
}

void dispatch_begin(Dispatcher *dispatcher, int64_t time, const State *state, StreamOrigin origin) {
    finish_probes(dispatcher, time);
    dispatcher->is_in_reset = origin == ORIGIN_RESET && dispatcher->reset_takes_time;
    dispatcher->last = find_transition(dispatcher, NULL, state, time);
    take(dispatcher->last, time);
    if (origin == ORIGIN_RESET)
        for (size_t i = 0; i < dispatcher->probe_count; i++)
            probe_extend_past(&dispatcher->probes[i], time);
}

void dispatch_resume(Dispatcher *dispatcher, const State *state) {
    dispatcher->last = find_transition(dispatcher, state, state, 0);
}

static Transition *find_successor(Dispatcher *dispatcher, Transition *last, Change change) {
    dispatcher->last = last;
    Transition *successor = find_transition(dispatcher, last->to, change.state, change.time);
    if (dispatcher->last)
        dispatcher->last->successor = successor;
    return successor;
}

void dispatch_changes(Dispatcher *dispatcher, const Change *changes, size_t count) {
    if (count)
        leave_reset(dispatcher, changes[0].time);
    Transition *last = dispatcher->last;
    for (size_t i = 0; i < count; i++) {
        Transition *guess = last->successor;
        last = guess && guess->to == changes[i].state
                   ? guess
                   : find_successor(dispatcher, last, changes[i]);
        take(last, changes[i].time);
    }
    dispatcher->last = last;
}

void dispatch_end(Dispatcher *dispatcher, int64_t time) {
    finish_probes(dispatcher, time);
    forget_transitions(dispatcher);
}
