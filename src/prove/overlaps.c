#include "prove/overlaps.h"

#include "base/minmax.h"

/* Times at the ports, from one pin's edge. A NULL end is open. */
typedef struct TimeWindow {
    const Value *earliest, *latest;
    const SearchResult *example;
} TimeWindow;

typedef VEC(TimeWindow) TimeWindows;

typedef struct OverlapSearch {
    Arena *arena;
    SensorModel *model;
    size_t frame;
    EdgeScope scope;
    size_t state, anchor;
    Motion *motions;
    Overlaps found;
    bool seeks_rest; /* only the instant at which the anchor has arrived, and all other pins hold */
} OverlapSearch;

/* One pin whose edge is under way, and another pin. */
typedef struct PinPair {
    OverlapSearch *search;
    size_t moving, other; /* positions in the model */
    EdgeScope scope;      /* of the moving pin's edge */
    AffineForm time;      /* since that edge, as the other pin's port would have to show it */
    TimeWindows windows;
} PinPair;

/* Distances in ticks from the moving pin's edge to another edge, which is earlier if negative. */
typedef struct EdgeDistance {
    Interval ticks;
    const SearchResult *example;
} EdgeDistance;

typedef VEC(EdgeDistance) EdgeDistances;

static PinEdge moving_edge(const PinPair *pair) {
    return pair->search->motions[pair->moving].edge;
}

static Value half_ramp(const PinPair *pair, PinEdge edge, int sign) {
    const OverlapSearch *search = pair->search;
    Value whole =
        model_ramp_seconds(search->arena, search->model, search->frame, pair->other, edge);
    return value_scale(search->arena, whole, rat_fraction(search->arena, sign, 2));
}

static const Value *ticks_after(const PinPair *pair, Value time, int64_t ticks) {
    Arena *arena = pair->search->arena;
    const TickClock *clock = pair->search->model->proof->clock;
    time = value_add(arena, time, clock_time(arena, clock, rat_int(arena, ticks)));
    return arena_copy(arena, &time, 1, sizeof time);
}

/* The whole ticks that a time can span in the sets. */
static Interval ticks_spanned(const PinPair *pair, AffineForm time, ConvexSets sets) {
    Arena *arena = pair->search->arena;
    const TickClock *clock = pair->search->model->proof->clock;
    Rat low = NULL, high = NULL;
    for (size_t i = 0; i < sets.count; i++) {
        low = rat_min(low, form_extreme(arena, &time, &sets.items[i], false));
        high = rat_max(high, form_extreme(arena, &time, &sets.items[i], true));
    }
    return (Interval){ticks_clamped(clock_fewest_ticks(arena, clock, low, true)),
                      ticks_clamped(clock_most_ticks(arena, clock, high, false))};
}

/* The greatest or the least distance to the edge, within a window on one side of 0. */
static EdgeDistance extreme_distance(const PinPair *pair, PinEdge edge, Interval window,
                                     bool greatest) {
    if (window.low > window.high)
        return (EdgeDistance){0};
    bool is_earlier = window.low < 0;
    EdgeScope scope = pair->scope;
    scope.sends_second = is_earlier;
    EdgeTimes *times = &pair->search->model->times;
    const SearchResult *result =
        is_earlier ? edge_distance(times, (EdgePair){edge, .second = moving_edge(pair)}, scope,
                                   !greatest, (Interval){-window.high, -window.low})
                   : edge_distance(times, (EdgePair){moving_edge(pair), .second = edge}, scope,
                                   greatest, window);
    if (result->is_uncertain)
        return (EdgeDistance){window, result};
    int64_t ticks = is_earlier ? -result->value : result->value;
    return (EdgeDistance){{ticks, ticks}, result->exists ? result : NULL};
}

static void add_distances(const PinPair *pair, PinEdge edge, Interval window, EdgeDistances *out) {
    for (size_t listed = 1;; listed++) {
        EdgeDistance next = extreme_distance(pair, edge, window, false);
        if (!next.example)
            return;
        if (listed == pair->search->model->most_listed)
            next.ticks.high = MAX_OF(next.ticks.high, window.high);
        PUSH(pair->search->arena, out, next);
        window.low = next.ticks.high + 1;
    }
}

static EdgeDistances distances_within(const PinPair *pair, PinEdge edge, Interval window) {
    EdgeDistances distances = {0};
    add_distances(pair, edge, (Interval){window.low, MIN_OF(window.high, -1)}, &distances);
    add_distances(pair, edge, (Interval){MAX_OF(window.low, 0), window.high}, &distances);
    return distances;
}

static void add_window(PinPair *pair, const Value *earliest, const Value *latest,
                       const SearchResult *example) {
    PUSH(pair->search->arena, &pair->windows, (TimeWindow){earliest, latest, example});
}

static void add_ramp_windows(PinPair *pair, ConvexSets sets) {
    Arena *arena = pair->search->arena;
    const Motion *other = &pair->search->motions[pair->other];
    pair->time = form_minus(arena, pair->time, motion_time(arena, other, pair->other));
    EdgeDistances distances =
        distances_within(pair, other->edge, ticks_spanned(pair, pair->time, sets));
    Value zero = value_exact(rat_int(arena, 0), DIM_TIME);
    for (size_t i = 0; i < distances.count; i++) {
        EdgeDistance distance = distances.items[i];
        add_window(pair, ticks_after(pair, zero, distance.ticks.low),
                   ticks_after(pair, zero, distance.ticks.high), distance.example);
    }
}

/* The other pin's edge between the level that it holds and another level. */
static PinEdge hold_edge(const PinPair *pair, size_t level, bool leaves) {
    const SensorModel *model = pair->search->model;
    size_t pin = model->pins.items[pair->other].pin;
    size_t held = model->states.items[pair->search->state].levels[pin];
    return leaves ? (PinEdge){pin, held, level} : (PinEdge){pin, level, held};
}

/*
 * The farthest that the other pin's hold reaches from an edge, forwards or backwards, counted from
 * `origin` ticks. There is a window, with only that end, for each kind of edge that can bound it.
 */
static TimeWindows hold_ends(const PinPair *pair, PinEdge from, EdgeScope scope, int64_t origin,
                             bool forwards) {
    SensorModel *model = pair->search->model;
    const Design *design = model->proof->design;
    PinEdge own = hold_edge(pair, 0, true);
    TimeWindows ends = {0};
    scope.sends_second = !forwards;
    for (size_t level = 0; level < design->pins.items[own.pin].level_count; level++) {
        bool is_reset = level == own.from;
        if (is_reset && (forwards || design->initial[own.pin] != level))
            continue;
        PinEdge edge = is_reset ? RESET_EDGE : hold_edge(pair, level, forwards);
        EdgePair edges = {forwards ? from : edge, forwards ? edge : from, own.pin, 1U << own.from};
        const SearchResult *result =
            forwards ? edge_longest_wait(&model->times, edges, scope)
                     : edge_distance(&model->times, edges, scope, true, ALL_VALUES);
        const Value *end = NULL;
        if (!result->exists && !result->is_uncertain)
            continue;
        if (!is_reset && !result->is_uncertain && result->value < MAX_TICKS)
            end = ticks_after(pair, half_ramp(pair, edge, forwards ? -1 : 1),
                              origin + (forwards ? result->value : -result->value));
        PUSH(pair->search->arena, &ends,
             (TimeWindow){forwards ? NULL : end, forwards ? end : NULL, end ? result : NULL});
    }
    return ends;
}

/* The hold that the other pin's port shows in the tick of the moving pin's edge. */
static void add_present_hold(PinPair *pair) {
    TimeWindows starts = hold_ends(pair, moving_edge(pair), pair->scope, 0, false);
    TimeWindows ends = hold_ends(pair, moving_edge(pair), pair->scope, 0, true);
    bool leaves = pair->search->motions[pair->moving].kind == MOTION_LEAVES;
    for (size_t i = 0; i < starts.count; i++)
        for (size_t j = 0; j < ends.count; j++)
            add_window(pair, starts.items[i].earliest, ends.items[j].latest,
                       leaves ? starts.items[i].example : ends.items[j].example);
}

/* The holds that begin with this edge after that tick, or that have ended with it by then. */
static void add_other_holds(PinPair *pair, PinEdge edge, bool is_later, ConvexSets sets) {
    Arena *arena = pair->search->arena;
    Value margin = half_ramp(pair, edge, is_later ? 1 : -1);
    Interval near =
        ticks_spanned(pair, form_minus(arena, pair->time, (AffineForm){.constant = margin}), sets);
    EdgeDistances distances =
        distances_within(pair, edge,
                         is_later ? (Interval){MAX_OF(near.low, 1), near.high}
                                  : (Interval){near.low, MIN_OF(near.high, 0)});

    /* Of the edges that lie before the whole ramp, or after it, only the nearest matters. */
    Interval far = is_later ? (Interval){1, near.low - 1} : (Interval){near.high + 1, -1};
    PUSH(arena, &distances, extreme_distance(pair, edge, far, is_later));
    if (!is_later && near.high < 0)
        PUSH(arena, &distances, extreme_distance(pair, edge, (Interval){0, 0}, false));

    EdgeScope anywhere = {ANY_FRAME, .at_defaults = pair->scope.at_defaults};
    for (size_t i = 0; i < distances.count; i++) {
        EdgeDistance distance = distances.items[i];
        if (!distance.example)
            continue;
        Interval ticks = distance.ticks;
        const Value *end = ticks_after(pair, margin, is_later ? ticks.low : ticks.high);
        TimeWindows others =
            hold_ends(pair, edge, anywhere, is_later ? ticks.high : ticks.low, is_later);
        for (size_t j = 0; j < others.count; j++)
            add_window(pair, is_later ? end : others.items[j].earliest,
                       is_later ? others.items[j].latest : end, distance.example);
    }
}

static void add_hold_windows(PinPair *pair, ConvexSets sets) {
    const Design *design = pair->search->model->proof->design;
    PinEdge own = hold_edge(pair, 0, true);
    add_present_hold(pair);
    for (size_t level = 0; level < design->pins.items[own.pin].level_count; level++) {
        if (level == own.from)
            continue;
        add_other_holds(pair, hold_edge(pair, level, false), true, sets);
        add_other_holds(pair, hold_edge(pair, level, true), false, sets);
    }
}

static bool is_at_most(Arena *arena, const Value *a, const Value *b) {
    return rat_sign(value_low(arena, value_sub(arena, *b, *a))) >= 0;
}

static bool window_covers(Arena *arena, TimeWindow wide, TimeWindow narrow) {
    return (!wide.earliest ||
            (narrow.earliest && is_at_most(arena, wide.earliest, narrow.earliest))) &&
           (!wide.latest || (narrow.latest && is_at_most(arena, narrow.latest, wide.latest)));
}

/* Whether another window adds all that this one does. Of equal windows, the first is kept. */
static bool is_redundant(Arena *arena, const TimeWindows *windows, size_t position) {
    TimeWindow own = windows->items[position];
    for (size_t i = 0; i < windows->count; i++)
        if (i != position && window_covers(arena, windows->items[i], own) &&
            (i < position || !window_covers(arena, own, windows->items[i])))
            return true;
    return false;
}

/* Whether the two pins' timing is compared in this order. Each two are compared at most once. */
static bool is_compared(const OverlapSearch *search, size_t moving, size_t other) {
    const Motion *motions = search->motions;
    if (moving == other || other == search->anchor || motions[moving].kind == MOTION_HOLDS ||
        !search->model->pins.items[other].has_one_delay)
        return false;
    return moving == search->anchor || motions[other].kind == MOTION_HOLDS || moving < other;
}

static PinPair pair_of(OverlapSearch *search, size_t moving, size_t other, ConvexSets sets) {
    Arena *arena = search->arena;
    const TimedPin *pins = search->model->pins.items;
    PinPair pair = {search, moving, other, search->scope,
                    .time = form_plus(arena, motion_time(arena, &search->motions[moving], moving),
                                      value_sub(arena, pins[moving].delay, pins[other].delay))};
    if (moving != search->anchor)
        pair.scope.frame = ANY_FRAME;
    if (search->motions[other].kind == MOTION_HOLDS)
        add_hold_windows(&pair, sets);
    else
        add_ramp_windows(&pair, sets);
    return pair;
}

static void add_overlap(OverlapSearch *search, ConvexSets sets, const SearchResult *example) {
    SensorModel *model = search->model;
    Situation situation = {
        model->states.items[search->state].levels,
        arena_copy(search->arena, search->motions, model->pins.count, sizeof(Motion)), sets};
    if (!example || !example->exists)
        example =
            edge_occurrence(&model->times, search->motions[search->anchor].edge, search->scope);
    PUSH(search->arena, &search->found,
         (Overlap){situation, search->state, search->anchor, example});
}

/* Narrows the sets by each pair of pins from number `next` on, starting with the anchor's pairs. */
static void compare_pairs(OverlapSearch *search, size_t next, ConvexSets sets,
                          const SearchResult *example) {
    Arena *arena = search->arena;
    size_t count = search->model->pins.count;
    while (next < count * count &&
           !is_compared(search, (search->anchor + next / count) % count, next % count))
        next++;
    if (!sets.count || !within_budget(search->model, arena))
        return;
    if (next == count * count) {
        add_overlap(search, sets, example);
        return;
    }
    PinPair pair = pair_of(search, (search->anchor + next / count) % count, next % count, sets);
    for (size_t i = 0; i < pair.windows.count; i++) {
        TimeWindow window = pair.windows.items[i];
        if (search->motions[pair.other].kind == MOTION_HOLDS &&
            is_redundant(arena, &pair.windows, i))
            continue;
        ConvexSets within = sets;
        if (window.earliest)
            within = convex_where(
                arena, within,
                form_minus(arena, pair.time, (AffineForm){.constant = *window.earliest}));
        if (window.latest)
            within = convex_where(
                arena, within,
                form_minus(arena, (AffineForm){.constant = *window.latest}, pair.time));
        compare_pairs(search, next + 1, within,
                      example || pair.moving != search->anchor ? example : window.example);
    }
}

/* Tries each motion of the pins from `position` on. Only the anchor's edge may be a step. */
static void choose_motions(OverlapSearch *search, size_t position) {
    SensorModel *model = search->model;
    Arena *arena = search->arena;
    if (position == model->pins.count) {
        compare_pairs(search, 0,
                      search->seeks_rest ? convex_box(arena, 0, NULL)
                                         : motions_box(arena, model, search->motions),
                      NULL);
        return;
    }
    bool is_anchor = position == search->anchor;
    size_t pin = model->pins.items[position].pin;
    size_t own = model->states.items[search->state].levels[pin];
    search->motions[position] = (Motion){.kind = MOTION_HOLDS};
    if (!is_anchor)
        choose_motions(search, position + 1);
    EdgeScope scope = {is_anchor ? search->scope.frame : ANY_FRAME,
                       .at_defaults = search->scope.at_defaults};
    for (size_t i = 0; i < 2 * model->proof->design->pins.items[pin].level_count; i++) {
        size_t level = i / 2;
        if (search->seeks_rest && (!is_anchor || i % 2 || search->found.count))
            continue;
        Motion motion = i % 2 ? (Motion){MOTION_LEAVES, .edge = {pin, own, level}}
                              : (Motion){MOTION_ARRIVES, .edge = {pin, level, own}};
        motion.seconds = model_ramp_seconds(arena, model, search->frame, position, motion.edge);
        if (motion_is_ramp(&motion))
            motion.shares[motion.share_count++] =
                (LevelShare){level, rat_int(arena, 0), rat_int(arena, 1)};
        if (level == own || !(is_anchor || motion.share_count) || !within_budget(model, arena) ||
            !edge_occurrence(&model->times, motion.edge, scope)->exists)
            continue;
        search->motions[position] = motion;
        choose_motions(search, position + 1);
    }
}

Overlaps overlaps_of(Arena *arena, SensorModel *model, size_t frame, EdgeScope scope) {
    OverlapSearch search = {arena, model, frame, scope,
                            .motions = NEW_ARRAY(arena, Motion, model->pins.count)};
    for (search.state = 0; search.state < model->states.count; search.state++)
        for (search.anchor = 0; search.anchor < model->pins.count; search.anchor++)
            if (model->pins.items[search.anchor].has_one_delay)
                choose_motions(&search, 0);
    return search.found;
}

static bool comes_to_rest(SensorModel *model, size_t state) {
    OverlapSearch search = {arena_new(), model, .state = state, .seeks_rest = true};
    search.motions = NEW_ARRAY(search.arena, Motion, model->pins.count);
    for (; search.frame < model->proof->design->frames.count; search.frame++) {
        search.scope.frame = search.frame;
        for (search.anchor = 0; search.anchor < model->pins.count; search.anchor++)
            choose_motions(&search, 0);
    }
    arena_free(search.arena);
    return search.found.count;
}

/* Apart from the initial levels, a state becomes settled at the end of an edge that arrives. */
void find_settled_states(SensorModel *model) {
    const Design *design = model->proof->design;
    if (!model_knows_all_edges(model))
        return;
    for (size_t i = 0; i < model->states.count; i++) {
        SensorState *state = &model->states.items[i];
        for (size_t j = 0; j < model->pins.count; j++) {
            size_t pin = model->pins.items[j].pin;
            state->is_settled = state->is_settled && state->levels[pin] == design->initial[pin];
        }
        state->is_settled = state->is_settled || comes_to_rest(model, i);
    }
}
