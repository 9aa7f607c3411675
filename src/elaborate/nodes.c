#include "elaborate/nodes.h"

#include "base/minmax.h"
#include "tree/param_text.h"

enum { MAX_LENGTH_TERMS = 64 };

NodeMaker *node_maker_new(Diagnostics *diags, Design *design) {
    NodeMaker *maker = NEW(diags->arena, NodeMaker);
    *maker = (NodeMaker){diags, design, .shared.arena = diags->arena};
    return maker;
}

static Text key_of(const NodeMaker *maker, const Node *node) {
    Arena *arena = maker->diags->arena;
    const Param *params = maker->design->params.items;
    const uint64_t fields[] = {
        node->kind,  (uintptr_t)node->span.source, node->span.start, node->pin,
        node->level, (uint64_t)node->ticks,        node->input,      node->wanted};
    Text key = text_new(arena);
    text_add_bytes(&key, (const char *)fields, sizeof fields);
    for (size_t i = 0; i < node_arity(node); i++)
        text_add_bytes(&key, (const char *)&node_child(node, i)->id, sizeof(size_t));
    if (node->count)
        text_add(&key, param_expr_text(arena, params, node->count));
    if (node->predicate)
        text_add(&key, predicate_text(arena, params, node->predicate));
    return key;
}

static const ParamExpr *add_length(const NodeMaker *maker, const ParamExpr *a, int64_t times,
                                   const ParamExpr *b) {
    const ParamExpr *sum =
        a && b ? param_expr_add(maker->diags->arena, maker->design->params.items, a, times, b)
               : NULL;
    return sum && sum->size <= MAX_LENGTH_TERMS ? sum : NULL;
}

const ParamExpr *length_after(const NodeMaker *maker, const ParamExpr *before, const Node *node) {
    return node->uses_inputs ? NULL : add_length(maker, before, 1, maker->lengths.items[node->id]);
}

/* As a sum it can be constant where the bounds of its parts are not: "repeat n" then "repeat 9 -
 * n". */
static const ParamExpr *length_of(const NodeMaker *maker, const Node *node) {
    const ParamExpr *length = param_expr_constant(maker->diags->arena, node->ticks);
    const ParamExpr *body = node->body ? maker->lengths.items[node->body->id] : NULL;
    if (node->kind == NODE_REPEAT && body && !body->count)
        return add_length(maker, length, body->constant, node->count);
    if (node->kind == NODE_REPEAT)
        return node->count->count ? NULL : add_length(maker, length, node->count->constant, body);
    if (node->kind == NODE_IF) {
        const ParamExpr *other = maker->lengths.items[node->otherwise->id];
        return body && other && param_expr_equal(body, other) ? body : NULL;
    }
    for (size_t i = 0; i < node_arity(node); i++)
        length = add_length(maker, length, 1, maker->lengths.items[node_child(node, i)->id]);
    return length;
}

/* Stops just past MAX_TICKS. */
static int64_t times(int64_t count, int64_t ticks) {
    int64_t product;
    return __builtin_mul_overflow(MAX_OF(count, 0), ticks, &product)
               ? MAX_TICKS + 1
               : MIN_OF(product, MAX_TICKS + 1);
}

static void work_out_facts(Node *node) {
    node->min_ticks = node->max_ticks = node->ticks;
    node->uses_params = node->predicate || (node->count && node->count->count);
    node->uses_inputs = node->kind == NODE_UNTIL;
    if (node->kind == NODE_SET)
        node->sets = pinset_of(node->pin);
    for (size_t i = 0; i < node_arity(node); i++) {
        const Node *child = node_child(node, i);
        node->sets = pinset_union(node->sets, child->sets);
        node->uses_params |= child->uses_params;
        node->uses_inputs |= child->uses_inputs;
        node->depth = child->depth >= node->depth ? child->depth + 1 : node->depth;
        node->min_ticks = MIN_OF(node->min_ticks + child->min_ticks, MAX_TICKS + 1);
        node->max_ticks = MIN_OF(node->max_ticks + child->max_ticks, MAX_TICKS + 1);
    }
    if (node->kind == NODE_REPEAT) {
        node->min_ticks = times(node->count->low, node->min_ticks);
        node->max_ticks = times(node->count->high, node->max_ticks);
    } else if (node->kind == NODE_IF) {
        node->min_ticks = MIN_OF(node->body->min_ticks, node->otherwise->min_ticks);
        node->max_ticks = MAX_OF(node->body->max_ticks, node->otherwise->max_ticks);
    }
}

static bool check_limits(const NodeMaker *maker, const Node *node) {
    if (node->max_ticks > MAX_TICKS)
        diag_error(maker->diags, node->span, "this can take more than 2^60 ticks");
    else if (node->depth > MAX_NODE_DEPTH)
        diag_error(maker->diags, node->span, "waves and loops are nested too deep here");
    else
        return true;
    return false;
}

const Node *node_make(NodeMaker *maker, Node node) {
    Arena *arena = maker->diags->arena;
    Text key = key_of(maker, &node);
    Node *made = map_get(&maker->shared, key.data, key.length);
    if (made)
        return made;

    work_out_facts(&node);
    if (!check_limits(maker, &node))
        return NULL;
    const ParamExpr *length = length_of(maker, &node);
    if (length && length->high >= node.min_ticks && length->low <= node.max_ticks) {
        node.min_ticks = MAX_OF(node.min_ticks, length->low);
        node.max_ticks = MIN_OF(node.max_ticks, length->high);
    }
    node.id = maker->design->node_count++;
    made = arena_copy(arena, &node, 1, sizeof node);
    map_put(&maker->shared, key.data, key.length, made);
    PUSH(arena, &maker->nodes, made);
    PUSH(arena, &maker->lengths, length);
    return made;
}
