#include "prove/edge_times.h"

EdgeTimes edge_times_new(Arena *arena, const ProofContext *proof) {
    return (EdgeTimes){proof, arena, .graphs.arena = arena, .subgraphs.arena = arena,
                       .answers.arena = arena};
}

static const Condition *held_condition(Arena *arena, EdgePair pair) {
    const Condition *held = condition_constant(!pair.held_levels);
    for (size_t level = 0; level < MAX_LEVELS; level++)
        if (pair.held_levels >> level & 1U)
            held = condition_or(arena, held, condition_level(arena, pair.held_pin, (Level)level));
    return held;
}

static const Condition *arrival_of(Arena *arena, PinEdge edge, const Condition *held) {
    const Condition *arrived = condition_level(arena, edge.pin, (Level)edge.to);
    return pinset_has(held->pins, edge.pin) ? arrived : condition_and(arena, arrived, held);
}

static const FrameGraph *graph_for(EdgeTimes *times, EdgePair pair) {
    const FrameGraph **known = map_get(&times->graphs, &pair, sizeof pair);
    if (known)
        return *known;
    const ProofContext *proof = times->proof;
    Arena *arena = times->arena;
    const Condition *held = held_condition(arena, pair);
    Observer draft = {OBSERVE_EDGES, .starts_in_reset = pair.first.pin == MAX_PINS, .during = held,
                      .b = condition_level(arena, pair.second.pin, (Level)pair.second.from),
                      .after_b = arrival_of(arena, pair.second, held)};
    PinSet pins = pinset_union(held->pins, draft.b->pins);
    if (!draft.starts_in_reset) {
        draft.a = condition_level(arena, pair.first.pin, (Level)pair.first.from);
        draft.after_a = arrival_of(arena, pair.first, held);
        pins = pinset_union(pins, draft.a->pins);
    }
    known = NEW(arena, const FrameGraph *);
    *known = graph_new(arena, proof->lengths, proof->requirements,
                       observer_new(arena, proof->algebra, draft, pins, NULL), false);
    map_put(&times->graphs, &pair, sizeof pair, known);
    return *known;
}

/* Covers the measurements that end in one frame, or in any. */
static const SubgraphGroup *group_for(EdgeTimes *times, EdgePair pair, size_t last_frame,
                                      bool at_defaults) {
    struct {
        EdgePair pair;
        size_t last_frame, at_defaults;
    } key = {pair, last_frame, at_defaults};
    SubgraphGroup *group = map_get(&times->subgraphs, &key, sizeof key);
    if (group)
        return group;
    const FrameGraph *graph = graph_for(times, pair);
    Subgraph *subgraph = subgraph_new(graph, at_defaults);
    const FrameEdges *endings = &graph->vertices.items[ENDED_VERTEX].in;
    for (size_t i = 0; i < endings->count && last_frame != ANY_FRAME; i++)
        if (endings->items[i]->frame->index != last_frame)
            subgraph->usable[endings->items[i]->index] = false;
    group = NEW(times->arena, SubgraphGroup);
    PUSH(times->arena, &group->list, subgraph);
    map_put(&times->subgraphs, &key, sizeof key, group);
    return group;
}

static const SearchResult *search(EdgeTimes *times, EdgePair pair, EdgeScope scope,
                                  SearchGoal goal) {
    struct {
        EdgePair pair;
        Interval window;
        size_t frame, flags[4];
    } key = {pair,
             goal.window,
             scope.frame,
             {scope.at_defaults, scope.sends_second, goal.greatest, goal.endless}};
    SearchResult *best = map_get(&times->answers, &key, sizeof key);
    if (best)
        return best;
    best = NEW(times->arena, SearchResult);
    map_put(&times->answers, &key, sizeof key, best);
    Algebra *algebra = times->proof->algebra;
    const SubgraphGroup *group =
        group_for(times, pair, scope.sends_second ? scope.frame : ANY_FRAME, scope.at_defaults);
    bool is_uncertain = false;
    for (; goal.frame < algebra->design->frames.count && !algebra->give_up_reason; goal.frame++) {
        if (scope.frame != ANY_FRAME && scope.frame != goal.frame && !scope.sends_second)
            continue;
        SearchResult found = search_group(group, goal);
        is_uncertain = is_uncertain || found.is_uncertain;
        if (found.exists && (!best->exists || (goal.greatest ? found.value > best->value
                                                             : found.value < best->value)))
            *best = found;
    }
    best->is_uncertain = is_uncertain;
    return best;
}

const SearchResult *edge_distance(EdgeTimes *times, EdgePair pair, EdgeScope scope, bool greatest,
                                  Interval window) {
    static const SearchResult none;

    /* The least of all distances is quick to find, and often answers the question. */
    const SearchResult *least = search(times, pair, scope, (SearchGoal){.window = ALL_VALUES});
    if (!least->is_uncertain && (!least->exists || least->value > window.high))
        return &none;
    if (!least->is_uncertain && !greatest && least->value >= window.low)
        return least;
    return search(times, pair, scope, (SearchGoal){.greatest = greatest, .window = window});
}

const SearchResult *edge_longest_wait(EdgeTimes *times, EdgePair pair, EdgeScope scope) {
    const SearchResult *endless = search(
        times, pair, scope, (SearchGoal){.endless = true, .greatest = true, .window = ALL_VALUES});
    return endless->exists ? endless : edge_distance(times, pair, scope, true, ALL_VALUES);
}

const SearchResult *edge_occurrence(EdgeTimes *times, PinEdge edge, EdgeScope scope) {
    return edge_distance(times, (EdgePair){edge, .second = edge}, scope, false, ALL_VALUES);
}

/* A driver's time is from 10 % to 90 %, so the whole ramp takes 5 / 4 of it. */
Value ramp_seconds(Arena *arena, const Design *design, const Frame *frame, PinEdge edge) {
    const PinDriver *driver = design->pins.items[edge.pin].driver;
    const Rat *volts = frame->voltages[edge.pin];
    int direction =
        volts ? rat_compare(volts[edge.to], volts[edge.from]) : (int)edge.to - (int)edge.from;
    const Value *time = NULL;
    if (driver)
        time = (direction ? direction > 0 : edge.to > edge.from) ? driver->rise.seconds
                                                                 : driver->fall.seconds;
    return time ? value_scale(arena, *time, rat_fraction(arena, 5, 4))
                : value_exact(rat_int(arena, 0), DIM_TIME);
}
