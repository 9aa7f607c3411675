/*
 * Two things must never happen: a count is negative, or an iteration of a loop (or a whole frame)
 * takes no time. For each place where one of them might happen, this file builds a predicate over
 * the params that holds exactly when it does, and asks the solver for params that satisfy the
 * predicate. If there are none, the guarantee is proved. If there are some, they go into the error
 * message as an example. If the solver cannot decide, that is an error too.
 *
 * A node matters only when it is reached, so the walk carries a path condition. It starts as the
 * frame's requirement, and each step down to a child adds that child's guard: the predicate of an
 * `if` or its negation, or "the count is at least 1" for a `repeat`. Take this mode, with n from 0
 * to 4:
 *
 *     if n < 4 { repeat 2 - n { w; } }
 *
 * The path condition of the `repeat` is n < 4, and its count is negative if 2 - n < 0. The solver
 * finds that n = 3 satisfies both, so the description is refused.
 *
 * A node is shared, and can be reached under many path conditions, so it is checked once for each
 * of them. To keep that cheap, the walk leaves out each subtree in which the params' ranges alone
 * prove both guarantees. It also leaves out subtrees that use no params: their counts and lengths
 * are constants, which waves.c has checked.
 */
#include "elaborate/counts.h"

#include <inttypes.h>

#include "base/unreachable.h"
#include "solve/satisfy.h"
#include "tree/place.h"

enum { MAX_VISITS = 100000, MAX_PREDICATE_SIZE = 5000 };

typedef struct Checker {
    Arena *arena;
    Diagnostics *diags;
    const Design *design;
    const Frame *frame;
    Map takes_no_time; /* by node: the result of takes_no_time() */
    Map needs_proof;   /* by node: the result of needs_proof() */
    Map visited;       /* by node and path condition */
    size_t visits;
} Checker;

/* In the next five functions, a NULL predicate is one that is too large to work with. */

static const Predicate *at_least(const Checker *checker, const ParamExpr *expr, int64_t least) {
    Arena *arena = checker->arena;
    const ParamExpr *excess = param_expr_add(arena, checker->design->params.items, expr, -1,
                                             param_expr_constant(arena, least));
    return excess ? predicate_not_negative(arena, excess) : NULL;
}

static const Predicate *if_small_enough(const Predicate *predicate) {
    return predicate->size <= MAX_PREDICATE_SIZE ? predicate : NULL;
}

static const Predicate *both(const Checker *checker, const Predicate *a, const Predicate *b) {
    return a && b ? if_small_enough(predicate_and(checker->arena, a, b)) : NULL;
}

static const Predicate *negation(const Checker *checker, const Predicate *a) {
    return a ? predicate_not(checker->arena, a) : NULL;
}

static const Predicate *implies(const Checker *checker, const Predicate *a, const Predicate *b) {
    return negation(checker, both(checker, a, negation(checker, b)));
}

/* Holds when the child with this index runs, given that its parent does. */
static const Predicate *guard_of(const Checker *checker, const Node *parent, size_t index) {
    switch (parent->kind) {
    case NODE_SEQUENCE:
    case NODE_CALL:
    case NODE_UNTIL:
        return predicate_constant(true);
    case NODE_REPEAT:
        return at_least(checker, parent->count, 1);
    case NODE_IF:
        return index ? negation(checker, parent->predicate) : parent->predicate;
    case NODE_SET:
    case NODE_HOLD:
        break; /* these have no children */
    }
    UNREACHABLE();
}

static const Predicate *takes_no_time(Checker *checker, const Node *node);

/* Holds when each child that runs takes no time. */
static const Predicate *children_take_no_time(Checker *checker, const Node *node) {
    const Predicate **known = map_get(&checker->takes_no_time, &node->id, sizeof node->id);
    if (known)
        return *known;
    const Predicate *all = predicate_constant(true);
    for (size_t i = 0; i < node_arity(node); i++) {
        const Predicate *child = takes_no_time(checker, node_child(node, i));
        all = both(checker, all, implies(checker, guard_of(checker, node, i), child));
    }
    map_put(&checker->takes_no_time, &node->id, sizeof node->id,
            arena_copy(checker->arena, &all, 1, sizeof(const Predicate *)));
    return all;
}

static const Predicate *takes_no_time(Checker *checker, const Node *node) {
    switch (node->kind) {
    case NODE_SET:
        return predicate_constant(true);
    case NODE_HOLD:
        return predicate_constant(false);
    case NODE_SEQUENCE:
    case NODE_CALL:
    case NODE_REPEAT:
    case NODE_IF:
    case NODE_UNTIL:
        if (node->min_ticks || !node->max_ticks)
            return predicate_constant(!node->min_ticks);
        return children_take_no_time(checker, node);
    }
    UNREACHABLE();
}

static void note_params(const Checker *checker, Diag *diag, const int64_t *example) {
    Text text = text_new(checker->arena);
    for (size_t i = 0; i < checker->design->params.count; i++)
        text_printf(&text, "%s%s = %" PRId64, i ? ", " : ", with ",
                    checker->design->params.items[i].name, example[i]);
    diag_note(diag, NOWHERE, "in %s%s", frame_text(checker->arena, checker->frame), text.data);
    diag->mode = checker->frame->name;
}

/* Reports "`what` can `problem`" unless the solver proves that no params satisfy `fault`. */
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

/* What is left to prove about one node, beyond what the params' ranges show. */
typedef struct Obligations {
    const ParamExpr *count; /* must not be negative; or NULL */
    bool body_takes_time;
} Obligations;

static Obligations obligations_of(const Node *node) {
    switch (node->kind) {
    case NODE_REPEAT:
        return (Obligations){node->count->low < 0 ? node->count : NULL, !node->body->min_ticks};
    case NODE_UNTIL:
        return (Obligations){NULL, !node->body->min_ticks};
    case NODE_SET:
    case NODE_HOLD:
    case NODE_SEQUENCE:
    case NODE_CALL:
    case NODE_IF:
        return (Obligations){NULL, false};
    }
    UNREACHABLE();
}

/* Whether the node, or any node under it, has an obligation. */
static bool needs_proof(Checker *checker, const Node *node) {
    if (!node->uses_params)
        return false;
    bool *known = map_get(&checker->needs_proof, &node->id, sizeof node->id);
    if (known)
        return *known;
    Obligations own = obligations_of(node);
    bool is_needed = own.count || own.body_takes_time;
    for (size_t i = 0; i < node_arity(node); i++)
        is_needed = is_needed || needs_proof(checker, node_child(node, i));
    map_put(&checker->needs_proof, &node->id, sizeof node->id,
            arena_copy(checker->arena, &is_needed, 1, sizeof is_needed));
    return is_needed;
}

/* `path` is the path condition: it holds whenever the node is reached in this way. */
static void check_node(Checker *checker, const Node *node, const Predicate *path) {
    const void *key[] = {node, path};
    if (!needs_proof(checker, node) || map_get(&checker->visited, key, sizeof key) ||
        ++checker->visits > MAX_VISITS)
        return;
    map_put(&checker->visited, key, sizeof key, checker);
    Obligations own = obligations_of(node);
    if (own.count)
        rule_out(checker, both(checker, path, negation(checker, at_least(checker, own.count, 0))),
                 node->span, "this count", "be negative");
    for (size_t i = 0; i < node_arity(node); i++) {
        const Node *child = node_child(node, i);
        const Predicate *inside = both(checker, path, guard_of(checker, node, i));
        if (own.body_takes_time)
            rule_out(checker, both(checker, inside, takes_no_time(checker, child)), node->span,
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
                       .takes_no_time.arena = arena,
                       .needs_proof.arena = arena,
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
        rule_out(&checker, both(&checker, frame->requirement, takes_no_time(&checker, frame->body)),
                 frame->span, frame->name, "take no time");
    check_node(&checker, frame->body, frame->requirement);
    if (checker.visits > MAX_VISITS)
        diag_error(diags, frame->span,
                   "cannot prove the counts of %s: there are more than %d paths through its loops "
                   "and 'if's",
                   frame->name, MAX_VISITS);
}
