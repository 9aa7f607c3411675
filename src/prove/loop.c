/*
 * A loop is summarised without unrolling it.
 *
 * A "head" is a state that the observer can have at the start of an iteration. The summary of the
 * body from a head gives its back edges, which lead to the head of the next iteration, and its
 * exits. A back edge that leads to the same head is a self-loop.
 *
 * The body sets the same pins to the same levels in every iteration, so after an iteration or two
 * the levels at the head stay the same. The observer's phase only advances. So, at given params,
 * the back edges form no cycle other than self-loops. Every path through the loop therefore visits
 * a few distinct heads, spending one iteration on each, and shares out the remaining iterations in
 * any way among the self-loops of those heads. That sharing is a choice variable (weight.h) whose
 * options are the weights of the self-loops.
 *
 * Take `repeat n { A = high; wait 2 ticks; A = low; wait 3 ticks; }` and a time that is measured
 * from any fall of A to some event after the loop. Suppose that the loop is entered at its waiting
 * head. One path visits that head, starts the measurement in that iteration, with weight 3, and
 * visits a running head, whose last iteration has weight 5. The other n - 2 iterations are
 * self-loops of weight 0 before the start or of weight 5 after it. The case has the guard n >= 2
 * and the weight 8 + (n - 2) * {0, 5}.
 *
 * The code searches depth first for the sequences of distinct heads. If it does meet a longer
 * cycle, which the drivers' delays can cause, it gives up.
 */
#include "prove/loop.h"

#include <assert.h>

#include "prove/slow_edges.h"

typedef struct LoopHead {
    ObserverState state;
    Cases back_edges; /* to the next head; the measurement may end just there */
    Cases exits;      /* to the end of the last iteration, or of the measurement */
} LoopHead;

typedef struct Loop {
    Summariser *summariser;
    const Node *node;
    bool is_until;
    Poly count; /* of a `repeat` */
    VEC(const LoopHead *) heads;
    VEC(const LoopHead *) visited;
    VEC(const Case *) entries;    /* the case by which each visited head was reached */
    VEC(const Case *) self_loops; /* those chosen so far, in the order of their heads */
    Cases *out;
} Loop;

/* A way out of the loop from the last visited head. */
typedef struct LoopExit {
    const Case *last;
    Poly weight;    /* of the entries and the last case */
    Poly remaining; /* the iterations of a `repeat` that are left for self-loops */
    bool may_skip;  /* whether some of them may stay unused */
} LoopExit;

/*
 * Moves a case on to the head. If the body contains an `until`, the levels of its last tick can
 * depend on the input, and heads that remember them could form a cycle. The head then lies just
 * after the start of the body's first tick, whose levels cannot depend on the input.
 */
static void enter_body(const Loop *loop, Case from, Cases *out) {
    if (!loop->node->body->uses_inputs) {
        cases_add(loop->summariser, out, from);
        return;
    }
    Cases looked_ahead = cases_borrow(loop->summariser);
    from.state.lookahead = LOOKAHEAD_PENDING;
    follow_node(loop->summariser, loop->node->body, from, &looked_ahead);
    for (size_t i = 0; i < looked_ahead.list.count; i++) {
        Case next = looked_ahead.list.items[i];
        if (next.state.lookahead == LOOKAHEAD_PENDING)
            continue; /* the body takes no time, which no allowed params can cause */
        next.state.lookahead = LOOKAHEAD_NONE;
        cases_add(loop->summariser, out, next);
    }
    cases_return(loop->summariser, looked_ahead);
}

/*
 * Applies the loop's test at the end of an iteration. Returns false if it cannot have that result.
 */
static bool test_at_end(const Loop *loop, Case *iteration, bool leave) {
    if (!loop->is_until)
        return true;
    iteration->path = path_until_result(loop->summariser->arena, iteration->path, leave);
    return observer_test_input(loop->summariser->observer, &iteration->state, loop->node, leave);
}

/* An `until` may stay in a self-loop for ever, with the measurement still running. */
static void add_endless_exit(const Loop *loop, LoopHead *head) {
    Case endless = case_at(observer_finish(loop->summariser->observer, head->state, PHASE_ENDLESS));
    endless.path = path_phase(loop->summariser->arena, NULL, PHASE_ENDLESS);
    for (size_t i = 0; i < head->back_edges.list.count; i++) {
        endless.guard = head->back_edges.list.items[i].guard;
        if (state_equal(head->back_edges.list.items[i].state, head->state))
            cases_add(loop->summariser, &head->exits, endless);
    }
}

static const LoopHead *head_at(Loop *loop, ObserverState state) {
    for (size_t i = 0; i < loop->heads.count; i++)
        if (state_equal(loop->heads.items[i]->state, state))
            return loop->heads.items[i];
    Summariser *summariser = loop->summariser;
    LoopHead *head = NEW(summariser->arena, LoopHead);
    *head = (LoopHead){state, cases_borrow(summariser), cases_borrow(summariser)};
    Cases iterations = cases_borrow(summariser);
    follow_node(summariser, loop->node->body, case_at(state), &iterations);
    for (size_t i = 0; i < iterations.list.count; i++) {
        Case leaving = iterations.list.items[i], staying = leaving;
        bool is_final = state_is_final(leaving.state);
        if (is_final || test_at_end(loop, &leaving, true))
            cases_add(summariser, &head->exits, leaving);
        if (!is_final && test_at_end(loop, &staying, false))
            enter_body(loop, staying, &head->back_edges);
    }
    cases_return(summariser, iterations);
    if (loop->is_until && state.phase == PHASE_RUNNING)
        add_endless_exit(loop, head);
    PUSH(summariser->arena, &loop->heads, head);
    return head;
}

static LoopPath loop_path_of(const Loop *loop, const LoopExit *way_out) {
    Arena *arena = loop->summariser->arena;
    LoopPath loop_path = {.choice = NO_VARIABLE, .count = way_out->remaining};
    if (way_out->may_skip && !loop->is_until)
        PUSH(arena, &loop_path.segments, (LoopSegment){.repeats = true});
    size_t next_loop = 0;
    for (size_t i = 0; i < loop->visited.count; i++) {
        PUSH(arena, &loop_path.segments, (LoopSegment){.path = loop->entries.items[i]->path});
        for (; next_loop < loop->self_loops.count; next_loop++) {
            const Case *self_loop = loop->self_loops.items[next_loop];
            if (!state_equal(self_loop->state, loop->visited.items[i]->state))
                break;
            PUSH(arena, &loop_path.segments,
                 (LoopSegment){self_loop->path, true, self_loop->weight});
        }
    }
    assert(next_loop == loop->self_loops.count);
    PUSH(arena, &loop_path.segments, (LoopSegment){.path = way_out->last->path});
    return loop_path;
}

/* Adds the case in which the remaining iterations are shared out among the chosen self-loops. */
static void add_exit(const Loop *loop, const LoopExit *way_out, const Guard *guard) {
    Summariser *summariser = loop->summariser;
    Algebra *algebra = summariser->algebra;
    LoopPath loop_path = loop_path_of(loop, way_out);
    VEC(Poly) options = {0};
    for (size_t i = 0; i < loop_path.segments.count; i++)
        if (loop_path.segments.items[i].repeats)
            PUSH(summariser->arena, &options, loop_path.segments.items[i].weight);

    Poly each = options.count ? options.items[0] : poly_constant(0);
    if (options.count > !loop->is_until) {
        loop_path.choice =
            choice_new(summariser->choices, options.items, options.count, loop->is_until);
        each = poly_variable(algebra, loop_path.choice);
    }
    if (!loop->is_until && !options.count)
        guard = guard_and(algebra, guard,
                          guard_not(algebra, guard_at_least(algebra, way_out->remaining, 1)));
    Poly shared = loop->is_until ? each : poly_mul(algebra, way_out->remaining, each);
    cases_add(summariser, loop->out,
              (Case){way_out->last->state, poly_add(algebra, way_out->weight, shared), guard,
                     path_loop(summariser->arena, &loop_path)});
}

static bool adds_an_option(const Loop *loop, const LoopExit *way_out, const Case *back_edge) {
    for (size_t i = 0; i < loop->self_loops.count; i++)
        if (poly_equal(loop->self_loops.items[i]->weight, back_edge->weight))
            return false;
    return !way_out->may_skip || !poly_is_zero(back_edge->weight);
}

/*
 * A self-loop exists only at the params that satisfy its guard. This splits the params by which
 * self-loops they allow, and adds a case for each part. It starts at back edge `first_edge` of the
 * visited head at `position`.
 */
static void choose_self_loops(Loop *loop, const LoopExit *way_out, const Guard *guard,
                              size_t position, size_t first_edge) {
    Algebra *algebra = loop->summariser->algebra;
    for (; position < loop->visited.count; position++, first_edge = 0) {
        const LoopHead *head = loop->visited.items[position];
        for (size_t i = first_edge; i < head->back_edges.list.count; i++) {
            const Case *back_edge = &head->back_edges.list.items[i];
            if (guard == NEVER || algebra->give_up_reason)
                return;
            if (!state_equal(back_edge->state, head->state) ||
                !adds_an_option(loop, way_out, back_edge))
                continue;
            const Guard *allowed = guard_and(algebra, guard, back_edge->guard);
            if (allowed == NEVER)
                continue;
            PUSH(loop->summariser->arena, &loop->self_loops, back_edge);
            choose_self_loops(loop, way_out, allowed, position, i + 1);
            loop->self_loops.count--;
            guard = guard_and(algebra, guard, guard_not(algebra, back_edge->guard));
        }
    }
    if (guard != NEVER)
        add_exit(loop, way_out, guard);
}

/* Narrows a guard to the params at which the loop can have at least that many iterations. */
static const Guard *with_iterations(const Loop *loop, const Guard *guard, size_t iterations) {
    Algebra *algebra = loop->summariser->algebra;
    return loop->is_until ? guard
                          : guard_and(algebra, guard,
                                      guard_at_least(algebra, loop->count, (int64_t)iterations));
}

static void leave_loop(Loop *loop, const Case *so_far, const Case *last, size_t iterations) {
    Algebra *algebra = loop->summariser->algebra;
    const Guard *guard =
        with_iterations(loop, guard_and(algebra, so_far->guard, last->guard), iterations);
    if (guard == NEVER)
        return;
    LoopExit way_out = {last, poly_add(algebra, so_far->weight, last->weight),
                        poly_add(algebra, loop->count, poly_constant(-(int64_t)iterations)),
                        loop->is_until || state_is_final(last->state)};
    choose_self_loops(loop, &way_out, guard, 0, 0);
}

static bool is_visited(const Loop *loop, ObserverState state) {
    for (size_t i = 0; i < loop->visited.count; i++)
        if (state_equal(loop->visited.items[i]->state, state))
            return true;
    return false;
}

/* Visits the head to which `entry` leads, and adds every way out of the loop from there on. */
static void visit_head(Loop *loop, const Case *before, const Case *entry) {
    Summariser *summariser = loop->summariser;
    size_t iterations = loop->visited.count + 1;
    if (state_is_final(entry->state)) {
        leave_loop(loop, before, entry, iterations);
        return;
    }
    Case so_far = case_then(summariser->algebra, before, entry);
    so_far.guard = with_iterations(loop, so_far.guard, iterations);
    if (so_far.guard == NEVER || summariser->algebra->give_up_reason)
        return;
    if (is_visited(loop, entry->state)) {
        if (!slow_edges_rule_out_cycle(summariser, loop->node->body, entry->state) &&
            guard_example(summariser->algebra, so_far.guard))
            algebra_give_up(summariser->algebra,
                            "the iterations of a loop do not settle into a repeating pattern");
        return;
    }
    const LoopHead *head = head_at(loop, entry->state);
    PUSH(summariser->arena, &loop->visited, head);
    PUSH(summariser->arena, &loop->entries, entry);
    for (size_t i = 0; i < head->exits.list.count; i++)
        leave_loop(loop, &so_far, &head->exits.list.items[i], iterations);
    for (size_t i = 0; i < head->back_edges.list.count; i++)
        if (!state_equal(head->back_edges.list.items[i].state, head->state))
            visit_head(loop, &so_far, &head->back_edges.list.items[i]);
    loop->visited.count--;
    loop->entries.count--;
}

/*
 * A loop that does not run has weight 0. Its count is then 0, and so is any multiple of the count.
 * Using the weight of a case in which it does run lets the two cases merge.
 */
static Poly weight_of_no_iterations(const Loop *loop, ObserverState entry) {
    Algebra *algebra = loop->summariser->algebra;
    for (size_t i = 0; i < loop->heads.count; i++) {
        const LoopHead *head = loop->heads.items[i];
        for (size_t j = 0; j < head->back_edges.list.count && head->state.phase == entry.phase;
             j++) {
            const Case *back_edge = &head->back_edges.list.items[j];
            if (state_equal(back_edge->state, head->state) &&
                !weight_has_choices(back_edge->weight))
                return poly_mul(algebra, loop->count, back_edge->weight);
        }
    }
    return poly_constant(0);
}

static void summarise_loop(Loop *loop, ObserverState entry) {
    Summariser *summariser = loop->summariser;
    Algebra *algebra = summariser->algebra;
    Case start = case_at(entry);
    start.guard = with_iterations(loop, ALWAYS, 1);
    if (entry.lookahead || poly_equal(loop->count, poly_constant(1))) {
        follow_node(summariser, loop->node->body, start, loop->out);
    } else {
        Cases entries = cases_borrow(summariser);
        enter_body(loop, case_at(entry), &entries);
        for (size_t i = 0; i < entries.list.count; i++)
            visit_head(loop, &start, &entries.list.items[i]);
        cases_return(summariser, entries);
    }
    if (start.guard != ALWAYS)
        cases_add(summariser, loop->out,
                  (Case){entry, weight_of_no_iterations(loop, entry),
                         .guard = guard_not(algebra, start.guard)});
    for (size_t i = 0; i < loop->heads.count; i++) {
        cases_return(summariser, loop->heads.items[i]->back_edges);
        cases_return(summariser, loop->heads.items[i]->exits);
    }
}

void summarise_repeat(Summariser *summariser, const Node *node, ObserverState entry, Cases *out) {
    Poly count = poly_of_param_expr(summariser->algebra, node->count);
    summarise_loop(&(Loop){summariser, node, .count = count, .out = out}, entry);
}

void summarise_until(Summariser *summariser, const Node *node, ObserverState entry, Cases *out) {
    summarise_loop(&(Loop){summariser, node, .is_until = true, .out = out}, entry);
}
