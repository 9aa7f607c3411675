/* Lists the edges in order, keeping only the last one of each pin in each tick. */
#include "synth/pattern.h"

#include "base/unreachable.h"

unsigned straight_ticks(const OpList *ops, unsigned gear) {
    int64_t ticks = 0;
    for (size_t i = 0; i < ops->count; i++) {
        const Op *op = ops->items[i];
        switch (op->kind) {
        case OP_SET:
            break;
        case OP_STATE:
            ticks += op->variants.items[0].ticks;
            break;
        case OP_LOOP:
        case OP_IF:
        case OP_UNTIL:
        case OP_CALL:
            return 0;
        }
        if (ticks > (int64_t)MAX_PERIOD * gear)
            return 0;
    }
    return (unsigned)ticks;
}

/* Edges come in the order of their phases. */
static void add_edge(Arena *arena, Pattern *pattern, unsigned phase, size_t pin, unsigned level) {
    PatternEdge edge = {(uint16_t)phase, (uint16_t)pin, (uint16_t)level};
    size_t place = pattern->edges.count;
    for (; place; place--) {
        PatternEdge *before = &pattern->edges.items[place - 1];
        if (before->phase < phase || before->pin < pin)
            break;
        if (before->pin == pin) {
            *before = edge;
            return;
        }
    }
    PUSH(arena, &pattern->edges, edge);
    for (size_t i = pattern->edges.count - 1; i > place; i--)
        pattern->edges.items[i] = pattern->edges.items[i - 1];
    pattern->edges.items[place] = edge;
}

static void add_state(Arena *arena, Pattern *pattern, const OpVariant *state) {
    const Pattern *inner = state->pattern;
    for (unsigned start = 0; inner && start < state->ticks; start += inner->period)
        for (size_t i = 0; i < inner->edges.count; i++) {
            PatternEdge edge = inner->edges.items[i];
            add_edge(arena, pattern, pattern->period + start + edge.phase, edge.pin, edge.level);
        }
    pattern->period += (unsigned)state->ticks;
}

Pattern *pattern_of(Map *known, const OpList *ops, const Pattern *found) {
    Arena *arena = known->arena;
    Pattern *pattern = arena_copy(arena, found, 1, sizeof *found);
    for (size_t i = 0; i < ops->count; i++) {
        const Op *op = ops->items[i];
        switch (op->kind) {
        case OP_SET:
            add_edge(arena, pattern, pattern->period, op->pin, op->level);
            break;
        case OP_STATE:
            add_state(arena, pattern, &op->variants.items[0]);
            break;
        case OP_LOOP:
        case OP_IF:
        case OP_UNTIL:
        case OP_CALL:
            UNREACHABLE();
        }
    }

    /* The key is the edges, with the period after them. */
    PUSH(arena, &pattern->edges, (PatternEdge){.phase = (uint16_t)pattern->period});
    size_t size = pattern->edges.count-- * sizeof(PatternEdge);
    Pattern *twin = map_get(known, pattern->edges.items, size);
    if (!twin)
        map_put(known, pattern->edges.items, size, pattern);
    return twin ? twin : pattern;
}

static const PatternEdge *first_edge(const Pattern *pattern, size_t pin) {
    for (size_t i = 0; pattern && i < pattern->edges.count; i++)
        if (pattern->edges.items[i].pin == pin)
            return &pattern->edges.items[i];
    return NULL;
}

bool pattern_sets(const Pattern *pattern, size_t pin) {
    return first_edge(pattern, pin) != NULL;
}

bool pattern_starts_with(const Pattern *pattern, size_t pin) {
    const PatternEdge *edge = first_edge(pattern, pin);
    return edge && edge->phase == 0;
}
