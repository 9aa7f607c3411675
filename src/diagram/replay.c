#include "diagram/replay.h"

/* The player gives a separate stream for each strip. A splice joins those streams into one. */
typedef struct Splice {
    Sink next;
    const State *state; /* NULL before the first stream */
    bool is_stopped;
} Splice;

static bool splice_changes(void *context, const Change *changes, size_t count) {
    Splice *splice = context;
    splice->state = changes[count - 1].state;
    splice->is_stopped =
        splice->is_stopped || !splice->next.changes(splice->next.context, changes, count);
    return !splice->is_stopped;
}

static void splice_begin(void *context, int64_t time, const State *state, StreamOrigin origin) {
    Splice *splice = context;
    if (!splice->state)
        splice->next.begin(splice->next.context, time, state, origin);
    else if (state != splice->state)
        splice_changes(splice, &(Change){time - 1, state}, 1);
    splice->state = state;
}

static void ignore_end(void *context, int64_t time) {
    (void)context;
    (void)time;
}

void replay(Arena *arena, const Design *design, const Scenario *scenario, const Strips *strips,
            Sink sink) {
    States states = states_new(arena, design);
    Splice splice = {.next = sink};
    int64_t end = 0;
    for (size_t i = 0; i < strips->count && !splice.is_stopped; i++) {
        const Strip *strip = &strips->items[i];
        Window window = {strip->from, strip->to < MAX_TIME ? strip->to + 1 : MAX_TIME};
        end = play(&states, scenario, window,
                   (Sink){&splice, splice_begin, splice_changes, ignore_end});
    }
    int64_t last = strips->items[strips->count - 1].to;
    sink.end(sink.context, end < last || splice.is_stopped ? end : last);
}

typedef struct Counter {
    ChangeCount count;
    int64_t limit;
    VEC(size_t) pins;
    const State *state;
} Counter;

static void count_begin(void *context, int64_t time, const State *state, StreamOrigin origin) {
    (void)time;
    (void)origin;
    ((Counter *)context)->state = state;
}

static bool count_changes(void *context, const Change *changes, size_t count) {
    Counter *counter = context;
    for (size_t i = 0; counter->pins.count && i < count; i++) {
        bool differs = false;
        for (size_t j = 0; j < counter->pins.count; j++) {
            size_t pin = counter->pins.items[j];
            differs = differs || changes[i].state->levels[pin] != counter->state->levels[pin];
        }
        counter->count.of_pins += differs;
        counter->state = changes[i].state;
    }
    counter->count.all += (int64_t)count;
    return counter->count.all <= counter->limit;
}

ChangeCount replay_count(const Design *design, const Scenario *scenario, const Strips *strips,
                         PinSet pins, int64_t limit) {
    Arena *arena = arena_new();
    Counter counter = {.limit = limit};
    for (size_t pin = 0; pin < design->pins.count; pin++)
        if (pinset_has(pins, pin))
            PUSH(arena, &counter.pins, pin);
    replay(arena, design, scenario, strips,
           (Sink){&counter, count_begin, count_changes, ignore_end});
    arena_free(arena);
    return counter.count;
}

bool replay_exceeds(const Design *design, const Scenario *scenario, const Strips *strips,
                    int64_t limit) {
    return replay_count(design, scenario, strips, (PinSet){{0}}, limit).all > limit;
}
