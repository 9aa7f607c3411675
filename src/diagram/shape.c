#include "diagram/shape.h"

Shapes shapes_new(Arena *arena, const Design *design, const int64_t *params) {
    return (Shapes){params, NEW_ARRAY(arena, const Shape *, design->node_count), arena};
}

static int64_t rounds_of(const Shapes *shapes, const Node *node) {
    return node->kind == NODE_REPEAT ? param_expr_value(node->count, shapes->params) : 1;
}

size_t part_count(const Shapes *shapes, const Node *node) {
    if (node->kind == NODE_IF)
        return 1;
    return rounds_of(shapes, node) ? node_arity(node) : 0;
}

const Node *part_of(const Shapes *shapes, const Node *node, size_t index) {
    if (node->kind == NODE_IF)
        return predicate_holds(node->predicate, shapes->params) ? node->body : node->otherwise;
    return node_child(node, index);
}

static Shape shape_of_round(Shapes *shapes, const Node *node) {
    Shape shape = {.work = node->kind == NODE_SET, .is_uniform = node->kind == NODE_HOLD};
    shape.ticks = shape.is_uniform ? node->ticks : 0;
    shape.pattern = node;
    for (size_t i = 0; i < part_count(shapes, node); i++) {
        const Shape *part = shape_of(shapes, part_of(shapes, node, i));
        shape.work += part->work;
        if (!part->ticks)
            continue;
        bool is_alone = !shape.ticks;
        shape.is_uniform = is_alone && part->is_uniform;
        shape.pattern = is_alone ? part->pattern : node;
        shape.wave = is_alone && part->rounds == 1 ? part->wave : NULL;
        shape.ticks += part->ticks;
        if (part->loop_depth > shape.loop_depth)
            shape.loop_depth = part->loop_depth;
    }
    return shape;
}

const Shape *shape_of(Shapes *shapes, const Node *node) {
    if (shapes->known[node->id])
        return shapes->known[node->id];
    Shape shape = shape_of_round(shapes, node);
    if (node->kind == NODE_CALL)
        shape.wave = node->name;
    shape.rounds = rounds_of(shapes, node);
    shape.ticks *= shape.rounds;
    shape.work = node->is_wait ? 0 : shape.work * (double)shape.rounds;
    if (shape.rounds > 1) {
        shape.loop_depth += !shape.is_uniform;
        shape.is_uniform = true;
    }
    return shapes->known[node->id] = arena_copy(shapes->arena, &shape, 1, sizeof shape);
}
