/*
 * A work list starts with the value 0 at each target, and adds each value of each edge to the
 * entries at the edge's far end, until every sum is known or above the cap.
 *
 * The self-loop of least weight, which is usually `idle`, could make that list very long. So it is
 * never followed. An entry at a vertex that has it becomes a progression with that weight as its
 * step, and of the progressions with the same remainder only the one that starts lowest is kept.
 */
#include "prove/value_set.h"

enum { MAX_EDGE_VALUES = 400, MAX_ENTRIES = 40000, MAX_SUMS = 4000000 };

typedef VEC(WalkEdge) WalkEdges;

typedef struct SetBuilder {
    const DistanceTable *table;
    ValueSet *value_set;
    WalkEdges *arriving; /* for each vertex: each value of each edge whose far end it is */
    WalkEdge *self_loop; /* for each vertex: its self-loop of weight `step`, if it has one */
    int64_t step;
    Map firsts;
} SetBuilder;

static void list_edge_values(SetBuilder *builder, const FrameEdge *edge) {
    const DistanceTable *table = builder->table;
    size_t far = far_vertex(table, edge);
    Interval window = {0, builder->value_set->cap - table->distances[far].least};
    for (size_t count = 0; window.low <= window.high; count++) {
        Optimum optimum = edge_optimum(table, edge, false, window);
        if (!optimum.exists && !optimum.is_uncertain)
            return;
        if (optimum.is_uncertain || count == MAX_EDGE_VALUES ||
            search_budget_is_spent(table->graph->choices)) {
            builder->value_set->is_complete = false;
            return;
        }
        PUSH(table->graph->arena, &builder->arriving[far], (WalkEdge){edge, optimum, 1});
        if (edge->from == edge->to && optimum.value &&
            (!builder->step || optimum.value < builder->step))
            builder->step = optimum.value;
        window.low = optimum.value + 1;
    }
}

static void find_self_loop(SetBuilder *builder, size_t vertex) {
    const WalkEdges *edges = &builder->arriving[vertex];
    for (size_t i = 0; i < edges->count && builder->step; i++)
        if (edges->items[i].edge->from == edges->items[i].edge->to &&
            edges->items[i].optimum.value == builder->step)
            builder->self_loop[vertex] = edges->items[i];
}

static void add_entry(SetBuilder *builder, ValueSetEntry entry) {
    Arena *arena = builder->table->graph->arena;
    if (!entry.values.steps && builder->self_loop[entry.vertex].edge) {
        entry.self_loop = builder->self_loop[entry.vertex];
        entry.values = (Progression){entry.values.first, builder->step, UNBOUNDED};
    }
    Progression values = entry.values;
    int64_t key[] = {(int64_t)entry.vertex, values.step,
                     values.step ? values.first % values.step : values.first};
    const ValueSetEntry *known = map_get(&builder->firsts, key, sizeof key);
    if (known && known->values.first <= values.first)
        return;
    ValueSetEntry *kept = arena_copy(arena, &entry, 1, sizeof entry);
    map_put(&builder->firsts, key, sizeof key, kept);
    PUSH(arena, &builder->value_set->entries, kept);
}

static void add_sums(SetBuilder *builder) {
    ValueSet *value_set = builder->value_set;
    size_t sums = 0;
    for (size_t i = 0; i < value_set->entries.count; i++) {
        const ValueSetEntry *rest = value_set->entries.items[i];
        const WalkEdges *edges = &builder->arriving[rest->vertex];
        sums += edges->count;
        if (value_set->entries.count > MAX_ENTRIES || sums > MAX_SUMS) {
            value_set->is_complete = false;
            return;
        }
        for (size_t j = 0; j < edges->count; j++) {
            WalkEdge taken = edges->items[j];
            if (taken.optimum.value > value_set->cap - rest->values.first)
                continue;
            ValueSetEntry entry = {near_vertex(builder->table, taken.edge), rest->values,
                                   .taken = taken, .rest = rest};
            entry.values.first += taken.optimum.value;
            add_entry(builder, entry);
        }
    }
}

const ValueSet *value_set_of(DistanceTable *table, int64_t cap) {
    if (table->value_set && table->value_set->cap >= cap && table->value_set->is_complete)
        return table->value_set;
    if (table->value_set && table->value_set->cap == cap)
        return table->value_set;
    Arena *arena = table->graph->arena;
    size_t vertices = table->graph->vertices.count;
    table->value_set = NEW(arena, ValueSet);
    *table->value_set = (ValueSet){cap, .is_complete = true};
    SetBuilder builder = {table, table->value_set, NEW_ARRAY(arena, WalkEdges, vertices),
                          NEW_ARRAY(arena, WalkEdge, vertices), .firsts.arena = arena};
    for (size_t i = 0; i < table->edges.count; i++)
        if (table->distances[far_vertex(table, table->edges.items[i])].exists)
            list_edge_values(&builder, table->edges.items[i]);
    for (size_t vertex = 0; vertex < vertices; vertex++) {
        find_self_loop(&builder, vertex);
        if (table->distances[vertex].exists && !table->distances[vertex].to_least.edge)
            add_entry(&builder, (ValueSetEntry){.vertex = vertex});
    }
    add_sums(&builder);
    return table->value_set;
}

GraphWalk value_set_walk(const DistanceTable *table, const ValueSetEntry *entry, int64_t value) {
    int64_t repetitions =
        entry->values.step ? (value - entry->values.first) / entry->values.step : 0;
    GraphWalk walk = {0};
    for (; entry; entry = entry->rest) {
        if (entry->self_loop.edge)
            walk_add(table, &walk,
                     (WalkEdge){entry->self_loop.edge, entry->self_loop.optimum, repetitions});
        if (entry->taken.edge)
            walk_add(table, &walk, entry->taken);
    }
    return walk;
}
