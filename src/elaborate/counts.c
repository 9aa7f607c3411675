/* Each claim becomes a test on the params that must have no solution. */
#include "elaborate/counts.h"

#include <inttypes.h>

#include "solve/satisfy.h"

enum { MAX_VISITS = 100000, MAX_TEST_SIZE = 5000 };

typedef struct Checker {
    Arena *arena;
    Diagnostics *diags;
    const Design *design;
    const Frame *frame;
    Map emptiness; /* by node: the test that it takes no time */
    Map uncertain; /* by node: whether anything in it needs proof */
    Map visited;   /* by node and path */
    size_t visits;
} Checker;

static const Predicate *at_least(const Checker *checker, const ParamExpr *sum, int64_t least) {
    Arena *arena = checker->arena;
    const ParamExpr *excess = param_expr_add(arena, checker->design->params.items, sum, -1,
                                             param_expr_constant(arena, least));
    return excess ? predicate_not_negative(arena, excess) : NULL;
}

/* These give NULL, for "too large to work with", if they are given it or make it. */
static const Predicate *bounded(const Predicate *predicate) {
    return predicate->size <= MAX_TEST_SIZE ? predicate : NULL;
}

static const Predicate *both(const Checker *checker, const Predicate *a, const Predicate *b) {
    return a && b ? bounded(predicate_and(checker->arena, a, b)) : NULL;
}

static const Predicate *opposite(const Checker *checker, const Predicate *a) {
    return a ? predicate_not(checker->arena, a) : NULL;
}

static const Predicate *implies(const Checker *checker, const Predicate *a, const Predicate *b) {
    return opposite(checker, both(checker, a, opposite(checker, b)));
}

/* When the child runs, given that its parent does. */
static const Predicate *gate(const Checker *checker, const Node *node, size_t child) {
    if (node->kind == NODE_REPEAT)
        return at_least(checker, node->count, 1);
    if (node->kind == NODE_IF)
        return child ? opposite(checker, node->predicate) : node->predicate;
    return predicate_constant(true);
}

static const Predicate *emptiness(Checker *checker, const Node *node) {
    if (node->min_ticks || !node->max_ticks)
        return predicate_constant(!node->min_ticks);
    const Predicate **known = map_get(&checker->emptiness, &node->id, sizeof node->id);
    if (known)
        return *known;
    const Predicate *predicate = predicate_constant(true);
    for (size_t i = 0; i < node_arity(node); i++)
        predicate =
            both(checker, predicate,
                 implies(checker, gate(checker, node, i), emptiness(checker, node_child(node, i))));
    map_put(&checker->emptiness, &node->id, sizeof node->id,
            arena_copy(checker->arena, &predicate, 1, sizeof(const Predicate *)));
    return predicate;
}

static void note_params(const Checker *checker, Diag *diag, const int64_t *example) {
    Text text = text_new(checker->arena);
    for (size_t i = 0; i < checker->design->params.count; i++)
        text_printf(&text, "%s%s = %" PRId64, i ? ", " : ", with ",
                    checker->design->params.items[i].name, example[i]);
    diag_note(diag, NOWHERE, "in %s%s%s", checker->frame->kind == FRAME_MODE ? "mode " : "",
              checker->frame->name, text.data);
    diag->mode = checker->frame->name;
}

/* Reports it if some params pass `fault`. `what` is the subject of the message. */
static void rule_out(Checker *checker, const Predicate *fault, Span span, const char *what,
                     const char *problem) {
    int64_t *example = NEW_ARRAY(checker->arena, int64_t, checker->design->params.count);
    Satisfiability answer = fault ? satisfy(checker->design, fault, example) : SAT_UNKNOWN;
    if (answer == SAT_UNKNOWN) {
        diag_error(checker->diags, span,
                   "cannot decide whether %s can %s: the conditions on the params are too complex",
                   what, problem);
    } else if (answer == SAT_YES) {
        Diag *diag = diag_error(checker->diags, span, "%s can %s", what, problem);
        note_params(checker, diag, example);
        if (checker->frame->body->uses_params)
            diag_help(diag, "rule those values out with a 'require' or an 'if'");
    }
}

static bool is_loop(const Node *node) {
    return node->kind == NODE_REPEAT || node->kind == NODE_UNTIL;
}

static bool needs_proof(Checker *checker, const Node *node) {
    if (!node->uses_params)
        return false;
    bool *known = map_get(&checker->uncertain, &node->id, sizeof node->id);
    if (known)
        return *known;
    bool doubt = (node->count && node->count->low < 0) || (is_loop(node) && !node->body->min_ticks);
    for (size_t i = 0; i < node_arity(node); i++)
        doubt = doubt || needs_proof(checker, node_child(node, i));
    map_put(&checker->uncertain, &node->id, sizeof node->id,
            arena_copy(checker->arena, &doubt, 1, sizeof doubt));
    return doubt;
}

/* `path` holds whenever the node is reached in this way. */
static void check_node(Checker *checker, const Node *node, const Predicate *path) {
    const void *key[] = {node, path};
    if (!needs_proof(checker, node) || map_get(&checker->visited, key, sizeof key) ||
        ++checker->visits > MAX_VISITS)
        return;
    map_put(&checker->visited, key, sizeof key, checker);

    if (node->count && node->count->low < 0)
        rule_out(checker, both(checker, path, opposite(checker, at_least(checker, node->count, 0))),
                 node->span, "this count", "be negative");
    for (size_t i = 0; i < node_arity(node); i++) {
        const Node *child = node_child(node, i);
        const Predicate *inside = both(checker, path, gate(checker, node, i));
        if (is_loop(node) && !child->min_ticks)
            rule_out(checker, both(checker, inside, emptiness(checker, child)), node->span,
                     "the body of this loop", "take no time");
        check_node(checker, child, inside);
    }
}

void counts_check(Diagnostics *diags, const Design *design, const Frame *frame) {
    Arena *arena = diags->arena;
    Checker checker = {arena,
                       diags,
                       design,
                       frame,
                       .emptiness.arena = arena,
                       .uncertain.arena = arena,
                       .visited.arena = arena};
    int64_t *example = NEW_ARRAY(arena, int64_t, design->params.count);
    if (frame->kind == FRAME_MODE && !frame->allows_defaults &&
        satisfy(design, frame->requirement, example) == SAT_NO) {
        diag_error(diags, frame->span, "mode %s can never run: no params meet every 'require'",
                   frame->name);
        return;
    }
    if (frame->kind != FRAME_STARTUP && !frame->body->max_ticks)
        diag_help(diag_error(diags, frame->span, "%s takes no time", frame->name), "add a 'wait'");
    else if (frame->kind != FRAME_STARTUP && !frame->body->min_ticks)
        rule_out(&checker, both(&checker, frame->requirement, emptiness(&checker, frame->body)),
                 frame->span, frame->name, "take no time");
    check_node(&checker, frame->body, frame->requirement);
    if (checker.visits > MAX_VISITS)
        diag_error(diags, frame->span,
                   "cannot prove the counts of %s: there are more than %d paths through its loops "
                   "and 'if's",
                   frame->name, MAX_VISITS);
}
