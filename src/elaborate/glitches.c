/*
 * First finds the changes of level that a pin can make, by following every way through the tree
 * with the level that it shows and the level that is pending. Params and inputs are taken as free,
 * and a tied pin as able to make any change, so none is missed.
 */
#include "elaborate/glitches.h"

/* Bit `pending` of row `shown`. */
typedef struct States {
    uint16_t rows[MAX_LEVELS];
} States;
_Static_assert(MAX_LEVELS <= 16, "a row has a bit for each level");

typedef struct Follower {
    Arena *arena;
    size_t pin;
    Map exits;      /* by node and entry states */
    States changes; /* bit `to` of row `from` */
} Follower;

static States merge(States a, States b) {
    for (size_t i = 0; i < MAX_LEVELS; i++)
        a.rows[i] |= b.rows[i];
    return a;
}

static bool adds_nothing(States known, States more) {
    for (size_t i = 0; i < MAX_LEVELS; i++)
        if (more.rows[i] & ~known.rows[i])
            return false;
    return true;
}

static States hold(Follower *follower, States before) {
    follower->changes = merge(follower->changes, before);
    States after = {0};
    for (size_t shown = 0; shown < MAX_LEVELS; shown++)
        for (size_t pending = 0; pending < MAX_LEVELS; pending++)
            after.rows[pending] |= (uint16_t)(before.rows[shown] & 1U << pending);
    return after;
}

static States follow(Follower *follower, const Node *node, States before);

static States follow_loop(Follower *follower, const Node *node, States before) {
    States after = follow(follower, node->body, before);
    while (!node->count || node->count->high > 1) {
        States again = follow(follower, node->body, after);
        if (adds_nothing(after, again))
            break;
        after = merge(after, again);
    }
    return node->count && node->count->low < 1 ? merge(after, before) : after;
}

static States follow_kind(Follower *follower, const Node *node, States states) {
    if (node->kind == NODE_REPEAT || node->kind == NODE_UNTIL)
        return follow_loop(follower, node, states);
    if (node->kind == NODE_IF)
        return merge(follow(follower, node->body, states),
                     follow(follower, node->otherwise, states));
    for (size_t shown = 0; node->kind == NODE_SET && shown < MAX_LEVELS; shown++)
        if (states.rows[shown])
            states.rows[shown] = (uint16_t)(1U << node->level);
    for (size_t i = 0; i < node_arity(node); i++)
        states = follow(follower, node_child(node, i), states);
    return states;
}

static States follow(Follower *follower, const Node *node, States before) {
    if (!pinset_has(node->sets, follower->pin)) {
        States held = node->max_ticks ? hold(follower, before) : before;
        return node->min_ticks ? held : merge(held, before);
    }
    struct {
        size_t id;
        States before;
    } key = {node->id, before};
    States *known = map_get(&follower->exits, &key, sizeof key);
    if (known)
        return *known;
    States after = follow_kind(follower, node, before);
    map_put(&follower->exits, &key, sizeof key,
            arena_copy(follower->arena, &after, 1, sizeof after));
    return after;
}

static bool is_ever_tied(const Design *design, size_t pin) {
    for (size_t i = 0; i < design->frames.count; i++)
        for (size_t j = 0; j < design->frames.items[i].ties.count; j++)
            if (design->frames.items[i].ties.items[j].pin == pin)
                return true;
    return false;
}

static States changes_of(Arena *arena, const Design *design, size_t pin) {
    Follower follower = {arena, pin, .exits.arena = arena};
    if (is_ever_tied(design, pin)) {
        for (size_t i = 0; i < MAX_LEVELS; i++)
            follower.changes.rows[i] = UINT16_MAX;
        return follower.changes;
    }
    States known = {0};
    States next = {0};
    next.rows[design->initial[pin]] = (uint16_t)(1U << design->initial[pin]);
    next = follow(&follower, design->frames.items[STARTUP_FRAME].body, next);
    while (!adds_nothing(known, next)) {
        known = merge(known, next);
        for (size_t i = IDLE_FRAME; i < design->frames.count; i++)
            next = merge(next, follow(&follower, design->frames.items[i].body, known));
    }
    return follower.changes;
}

/* A level between the two ends is only part of the edge. */
static const char *harm_of(Arena *arena, const Pin *pin, const Rat *volts, size_t from, size_t to,
                           unsigned code) {
    Level level = pin->driver->levels[code];
    if (level == NO_LEVEL)
        return "for which the driver has no level";
    if (!volts || (rat_compare(volts[level], rat_min(volts[from], volts[to])) >= 0 &&
                   rat_compare(volts[level], rat_max(volts[from], volts[to])) <= 0))
        return NULL;
    return format(arena, "which is %s, %s", pin->level_names[level],
                  quantity_text(arena, volts[level], DIM_VOLTAGE));
}

static void check_change(Diagnostics *diags, const Pin *pin, const Rat *volts, size_t from,
                         size_t to) {
    unsigned start = pin->driver->codes[from];
    unsigned flips = start ^ pin->driver->codes[to];
    for (unsigned part = (flips - 1) & flips; part; part = (part - 1) & flips) {
        const char *harm = harm_of(diags->arena, pin, volts, from, to, start ^ part);
        if (!harm)
            continue;
        Diag *diag = diag_warning(
            diags, pin->driver->span, "between %s and %s, %s's port can pass through code %u, %s",
            pin->level_names[from], pin->level_names[to], pin->name, start ^ part, harm);
        diag->warning = WARNING_CODE_GLITCH;
        diag->subject = pin->name;
        diag_note(diag, NOWHERE,
                  "the port goes between codes %u and %u, and its bits can reach the driver at "
                  "different times",
                  start, start ^ flips);
        diag_help(diag, "choose codes that differ in one bit, or give every code its level");
        return;
    }
}

void glitches_check(Diagnostics *diags, const Design *design) {
    for (size_t i = 0; i < design->pins.count; i++) {
        const Pin *pin = &design->pins.items[i];
        if (!pin->driver || pin->driver->width == 1)
            continue;
        States changes = changes_of(diags->arena, design, i);
        for (size_t from = 0; from < pin->level_count; from++)
            for (size_t to = from + 1; to < pin->level_count; to++)
                if ((changes.rows[from] >> to | changes.rows[to] >> from) & 1)
                    check_change(diags, pin, design->frames.items[IDLE_FRAME].voltages[i], from,
                                 to);
    }
}
