/*
 * The Bellman-Ford algorithm, run outwards from the targets, once for each extreme.
 *
 * No weight is negative, so shortest walks always exist. A longest walk does not exist from a
 * vertex that can reach a "growing edge": an edge whose own weight is unbounded, because of an
 * `until`, or an edge of positive weight that lies on a cycle, such as one more `idle`. Those
 * vertices are marked first. All cycles among the other vertices have weight 0, so the algorithm
 * ends there too.
 */
#include "prove/distances.h"

#include <assert.h>

enum { MAX_WALK_EDGES = 100000 };

size_t near_vertex(const DistanceTable *table, const FrameEdge *edge) {
    return table->kind == WALK_BEFORE ? edge->to : edge->from;
}

size_t far_vertex(const DistanceTable *table, const FrameEdge *edge) {
    return table->kind == WALK_BEFORE ? edge->from : edge->to;
}

static WeightQuery query_for_edge(const DistanceTable *table, const FrameEdge *edge, bool greatest,
                                  Interval window) {
    return (WeightQuery){edge->frame_case.guard,  table->params,
                         edge->frame_case.weight, table->part,
                         .greatest = greatest,    .window = window};
}

Optimum edge_optimum(const DistanceTable *table, const FrameEdge *edge, bool greatest,
                     Interval window) {
    WeightQuery query = query_for_edge(table, edge, greatest, window);
    return weight_optimise(table->graph->choices, &query);
}

/*
 * Marks the vertices from which a walk can keep the measurement running for ever. It starts from
 * all running vertices, and drops each one from which no edge leads to a vertex that is left.
 */
static void mark_endless_targets(DistanceTable *table) {
    const FrameGraph *graph = table->graph;
    for (size_t vertex = 0; vertex < graph->vertices.count; vertex++)
        table->distances[vertex].exists = graph_phase(graph, vertex) == PHASE_RUNNING;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t vertex = 0; vertex < graph->vertices.count; vertex++) {
            bool goes_on = false;
            for (size_t i = 0; i < table->leaving[vertex].count && !goes_on; i++)
                goes_on = table->distances[table->leaving[vertex].items[i]->to].exists;
            if (table->distances[vertex].exists && !goes_on) {
                table->distances[vertex].exists = false;
                changed = true;
            }
        }
    }
}

/* Marks the vertices at which a walk may stop. */
static void mark_targets(DistanceTable *table) {
    const FrameGraph *graph = table->graph;
    switch (table->kind) {
    case WALK_BEFORE:
        for (size_t vertex = 0; vertex < graph->vertices.count; vertex++)
            table->distances[vertex].exists = graph_phase(graph, vertex) == PHASE_WAITING;
        break;
    case WALK_ENDED:
        table->distances[ENDED_VERTEX].exists = true;
        break;
    case WALK_ENDLESS:
        mark_endless_targets(table);
        table->distances[ENDLESS_VERTEX].exists = true;
        break;
    }
}

/* The least or the greatest weight of a usable edge. Both exist, and neither takes a search. */
static Optimum edge_extreme(const DistanceTable *table, const FrameEdge *edge, bool greatest) {
    Optimum optimum = edge_optimum(table, edge, greatest, ALL_VALUES);
    assert((optimum.exists && !optimum.is_uncertain) || table->graph->algebra->give_up_reason);
    return optimum;
}

static void find_least(DistanceTable *table) {
    Algebra *algebra = table->graph->algebra;
    Optimum *optima = NEW_ARRAY(table->graph->arena, Optimum, table->edges.count);
    for (bool changed = true; changed && !algebra->give_up_reason;) {
        changed = false;
        for (size_t i = 0; i < table->edges.count; i++) {
            const FrameEdge *edge = table->edges.items[i];
            DistanceRange *near = &table->distances[near_vertex(table, edge)];
            const DistanceRange *far = &table->distances[far_vertex(table, edge)];
            if (!far->exists || near == far)
                continue;
            if (!optima[i].exists)
                optima[i] = edge_extreme(table, edge, false);
            int64_t total = checked_add(algebra, far->least, optima[i].value);
            if (near->exists && total >= near->least)
                continue;
            WalkEdge taken = {edge, optima[i], 1};
            *near = (DistanceRange){true, total, total, taken, .to_most = taken};
            changed = true;
        }
    }
}

/* For each vertex, the last edge of a shortest walk to it from `start`; NULL if there is none. */
static const FrameEdge **breadth_first_tree(const DistanceTable *table, size_t start) {
    const FrameGraph *graph = table->graph;
    const FrameEdge **last = NEW_ARRAY(graph->arena, const FrameEdge *, graph->vertices.count);
    size_t *queue = NEW_ARRAY(graph->arena, size_t, graph->vertices.count + 1);
    size_t count = 0;
    queue[count++] = start;
    for (size_t i = 0; i < count; i++) {
        const FrameEdges *edges = &table->leaving[queue[i]];
        for (size_t j = 0; j < edges->count; j++) {
            size_t next = far_vertex(table, edges->items[j]);
            if (!last[next]) {
                last[next] = edges->items[j];
                queue[count++] = next;
            }
        }
    }
    return last;
}

/* Gives each vertex the growing edge of some vertex to which it leads. */
static void propagate_growth(DistanceTable *table) {
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < table->edges.count; i++) {
            DistanceRange *near = &table->distances[near_vertex(table, table->edges.items[i])];
            const DistanceRange *far = &table->distances[far_vertex(table, table->edges.items[i])];
            if (far->growing_edge && !near->growing_edge) {
                near->growing_edge = far->growing_edge;
                changed = true;
            }
        }
    }
}

/*
 * The simple kinds are sought first. They make the best witnesses, and spare solving other edges.
 */
typedef enum GrowthKind { GROWTH_SELF_LOOP, GROWTH_UNTIL, GROWTH_CYCLE } GrowthKind;

/* Also fills in the greatest weight of each edge that leaves a vertex with no growing edge. */
static void find_growth(DistanceTable *table, Optimum *optima) {
    const FrameEdge ***trees =
        NEW_ARRAY(table->graph->arena, const FrameEdge **, table->graph->vertices.count);
    for (GrowthKind kind = GROWTH_SELF_LOOP; kind <= GROWTH_CYCLE; kind++) {
        for (size_t i = 0; i < table->edges.count; i++) {
            const FrameEdge *edge = table->edges.items[i];
            size_t near = near_vertex(table, edge), far = far_vertex(table, edge);
            if (table->distances[near].growing_edge || !table->distances[far].exists ||
                (kind == GROWTH_SELF_LOOP) != (near == far))
                continue;
            if (!optima[i].exists)
                optima[i] = edge_extreme(table, edge, true);
            if (kind == GROWTH_CYCLE && !trees[far])
                trees[far] = breadth_first_tree(table, far);
            bool repeats = kind == GROWTH_SELF_LOOP || (kind == GROWTH_CYCLE && trees[far][near]);
            if (optima[i].value == UNBOUNDED || (repeats && optima[i].value > 0))
                table->distances[near].growing_edge = edge;
        }
        propagate_growth(table);
    }
}

static void find_most(DistanceTable *table) {
    Algebra *algebra = table->graph->algebra;
    Optimum *optima = NEW_ARRAY(table->graph->arena, Optimum, table->edges.count);
    find_growth(table, optima);
    for (bool changed = true; changed && !algebra->give_up_reason;) {
        changed = false;
        for (size_t i = 0; i < table->edges.count; i++) {
            const FrameEdge *edge = table->edges.items[i];
            DistanceRange *near = &table->distances[near_vertex(table, edge)];
            if (near->growing_edge)
                near->most = UNBOUNDED;
            if (near->growing_edge || !optima[i].exists)
                continue;
            int64_t rest = table->distances[far_vertex(table, edge)].most;
            int64_t total = checked_add(algebra, rest, optima[i].value);
            if (total > near->most) {
                near->most = total;
                near->to_most = (WalkEdge){edge, optima[i], 1};
                changed = true;
            }
        }
    }
}

/* The search treats each range as a progression from `least` to `most` in steps of `divisor`. */
static void assert_ranges(const DistanceTable *table) {
    const FrameGraph *graph = table->graph;
    for (size_t i = 0; i < graph->vertices.count && !graph->algebra->give_up_reason; i++) {
        const DistanceRange *range = &table->distances[i];
        assert(range->least <= range->most && range->least % table->divisor == 0);
        assert(range->growing_edge ? range->most == UNBOUNDED : range->most % table->divisor == 0);
    }
}

DistanceTable distance_table_new(const FrameGraph *graph, const int64_t *params, const bool *usable,
                                 WalkKind kind) {
    Arena *arena = graph->arena;
    bool is_value = (kind == WALK_BEFORE) == (graph->observer->kind == OBSERVE_SKEW_BACKWARD);
    DistanceTable table = {graph,
                           params,
                           kind,
                           is_value ? PART_VALUE : PART_OTHER_DISTANCE,
                           .leaving = NEW_ARRAY(arena, FrameEdges, graph->vertices.count),
                           .distances = NEW_ARRAY(arena, DistanceRange, graph->vertices.count)};
    for (size_t i = 0; i < graph->edges.count; i++) {
        const FrameEdge *edge = graph->edges.items[i];
        size_t near = near_vertex(&table, edge);
        if (usable[i] &&
            graph_phase(graph, near) == (kind == WALK_BEFORE ? PHASE_LEADING : PHASE_RUNNING)) {
            PUSH(arena, &table.edges, edge);
            PUSH(arena, &table.leaving[near], edge);
            table.divisor = gcd_of(
                table.divisor, weight_divisor(graph->choices, edge->frame_case.weight, table.part));
        }
    }
    table.divisor += !table.divisor;
    mark_targets(&table);
    find_least(&table);
    find_most(&table);
    assert_ranges(&table);
    return table;
}

void walk_add(const DistanceTable *table, GraphWalk *walk, WalkEdge taken) {
    Algebra *algebra = table->graph->algebra;
    if (!taken.times)
        return;
    walk->value =
        checked_add(algebra, walk->value, checked_mul(algebra, taken.optimum.value, taken.times));
    if (walk->edges.count < MAX_WALK_EDGES)
        PUSH(table->graph->arena, &walk->edges, taken);
    else
        walk->is_truncated = true;
}

static void add_best(const DistanceTable *table, GraphWalk *walk, size_t vertex, bool most) {
    while (!table->graph->algebra->give_up_reason) {
        const DistanceRange *distance = &table->distances[vertex];
        WalkEdge taken = most ? distance->to_most : distance->to_least;
        if (!taken.edge)
            return;
        walk_add(table, walk, taken);
        vertex = far_vertex(table, taken.edge);
    }
}

GraphWalk shortest_walk(const DistanceTable *table, size_t vertex) {
    GraphWalk walk = {0};
    add_best(table, &walk, vertex, false);
    assert(walk.value == table->distances[vertex].least || table->graph->algebra->give_up_reason);
    return walk;
}

static void add_tree_walk(const DistanceTable *table, GraphWalk *walk, const FrameEdge **last,
                          size_t from, size_t to) {
    if (from == to)
        return;
    add_tree_walk(table, walk, last, from, near_vertex(table, last[to]));
    walk_add(table, walk, (WalkEdge){last[to], edge_extreme(table, last[to], false), 1});
}

/* Repeats the cycle on which the growing edge lies, until it has added at least `needed`. */
static void add_cycles(const DistanceTable *table, GraphWalk *walk, WalkEdge growing_edge,
                       int64_t needed) {
    size_t near = near_vertex(table, growing_edge.edge), far = far_vertex(table, growing_edge.edge);
    GraphWalk cycle = {0};
    walk_add(table, &cycle, growing_edge);
    add_tree_walk(table, &cycle, breadth_first_tree(table, far), far, near);
    if (cycle.value <= 0)
        return;
    int64_t times = (needed - 1) / cycle.value + 1;
    if (cycle.edges.count > 1 && times > MAX_WALK_EDGES / (int64_t)cycle.edges.count)
        walk->is_truncated = true;
    bool in_bulk = cycle.edges.count == 1 || walk->is_truncated;
    for (int64_t i = 0; i < (in_bulk ? 1 : times); i++) {
        for (size_t j = 0; j < cycle.edges.count; j++) {
            cycle.edges.items[j].times = in_bulk ? times : 1;
            walk_add(table, walk, cycle.edges.items[j]);
        }
    }
}

GraphWalk longest_walk(const DistanceTable *table, size_t vertex, int64_t enough) {
    const DistanceRange *distance = &table->distances[vertex];
    GraphWalk walk = {0};
    if (!distance->growing_edge || distance->least >= enough) {
        add_best(table, &walk, vertex, !distance->growing_edge);
        assert(distance->growing_edge || walk.value == distance->most ||
               table->graph->algebra->give_up_reason);
        return walk;
    }
    WalkEdge growing_edge = {distance->growing_edge,
                             edge_extreme(table, distance->growing_edge, true), 1};
    size_t end = near_vertex(table, growing_edge.edge);
    add_tree_walk(table, &walk, breadth_first_tree(table, vertex), vertex, end);
    if (growing_edge.optimum.value == UNBOUNDED) {
        end = far_vertex(table, growing_edge.edge);
        int64_t needed = enough - walk.value - table->distances[end].least;
        WeightQuery query =
            query_for_edge(table, growing_edge.edge, false, (Interval){needed, UNBOUNDED});
        query.accept_any = true;
        growing_edge.optimum = weight_optimise(table->graph->choices, &query);
        walk.is_truncated = !growing_edge.optimum.exists;
        walk_add(table, &walk, growing_edge);
    } else if (walk.value < enough - table->distances[end].least) {
        add_cycles(table, &walk, growing_edge, enough - table->distances[end].least - walk.value);
    }
    add_best(table, &walk, end, false);
    return walk;
}

/* The least that an edge can add within a range: taken once or, as a self-loop, many times. */
static WalkEdge edge_within(const DistanceTable *table, const FrameEdge *edge, Interval range) {
    WeightQuery query = query_for_edge(table, edge, false, range);
    query.effort = EFFORT_QUICK;
    Optimum once = weight_optimise(table->graph->choices, &query);
    if (once.exists || edge->from != edge->to || range.low < 1)
        return (WalkEdge){edge, once, once.exists};
    Optimum each = edge_extreme(table, edge, false);
    int64_t times = each.value > 0 ? (range.low - 1) / each.value + 1 : 0;
    return (WalkEdge){edge, each, times && times <= range.high / each.value ? times : 0};
}

/* Tries the walks in which one edge makes up the weight, and all others add their least. */
GraphWalk walk_within(const DistanceTable *table, size_t vertex, Interval range) {
    const FrameEdge **tree = breadth_first_tree(table, vertex);
    GraphWalk best = {0};
    for (size_t i = 0; i < table->edges.count && range.low <= range.high; i++) {
        const FrameEdge *edge = table->edges.items[i];
        size_t near = near_vertex(table, edge), far = far_vertex(table, edge);
        if ((near != vertex && !tree[near]) || !table->distances[far].exists)
            continue;
        GraphWalk walk = {0};
        add_tree_walk(table, &walk, tree, vertex, near);
        int64_t rest = checked_add(table->graph->algebra, walk.value, table->distances[far].least);
        WalkEdge taken = edge_within(table, edge, (Interval){range.low - rest, range.high - rest});
        if (!taken.times)
            continue;
        walk_add(table, &walk, taken);
        add_best(table, &walk, far, false);
        best = walk;
        range.high = walk.value - 1;
    }
    return best;
}
