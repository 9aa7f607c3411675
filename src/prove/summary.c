/* Settings, holds, sequences and choices. Loops are in loop.c. */
#include "prove/summary.h"

#include "prove/loop.h"
#include "prove/step.h"

enum {
    SHORT_LIST = 12, /* up to here, a case is looked for one by one */
    LONG_LIST = 48,  /* from here, it pays to ask the solver which cases can happen */
    MAX_CASES = 20000,
};

typedef struct Length {
    bool is_known, is_polynomial;
    Poly ticks;
    const PinSet *sure; /* the pins that it sets whatever the params; NULL until asked */
} Length;

Lengths lengths_new(Algebra *algebra) {
    return (Lengths){algebra, NEW_ARRAY(algebra->arena, Length, algebra->design->node_count)};
}

/* False where the length depends on an input, or on which way an `if` goes. */
static bool length_of(Lengths *lengths, const Node *node, Poly *ticks) {
    if (node_is_fixed(node) || node->uses_inputs) {
        *ticks = poly_constant(node->min_ticks);
        return !node->uses_inputs;
    }
    Algebra *algebra = lengths->algebra;
    Length *length = &lengths->of_node[node->id];
    if (!length->is_known) {
        length->is_known = length->is_polynomial = true;
        for (size_t i = 0; i < node_arity(node) && length->is_polynomial; i++) {
            Poly part;
            length->is_polynomial = length_of(lengths, node_child(node, i), &part);
            if (node->kind == NODE_IF && i)
                length->is_polynomial = length->is_polynomial && poly_equal(length->ticks, part);
            else
                length->ticks = poly_add(algebra, length->ticks, part);
        }
        if (node->kind == NODE_REPEAT)
            length->ticks =
                poly_mul(algebra, length->ticks, poly_of_param_expr(algebra, node->count));
    }
    *ticks = length->ticks;
    return length->is_polynomial;
}

static PinSet sure_settings(Lengths *lengths, const Node *node) {
    if (!node->uses_params)
        return node->sets;
    Length *length = &lengths->of_node[node->id];
    if (!length->sure) {
        PinSet sure = {0};
        bool may_not_run =
            node->kind == NODE_IF || (node->kind == NODE_REPEAT && node->count->low < 1);
        for (size_t i = 0; i < node_arity(node) && !may_not_run; i++)
            sure = pinset_union(sure, sure_settings(lengths, node_child(node, i)));
        length->sure = arena_copy(lengths->algebra->arena, &sure, 1, sizeof sure);
    }
    return *length->sure;
}

Summariser summariser_new(Arena *arena, Lengths *lengths, const Watch *watch, int64_t budget) {
    Algebra *algebra = lengths->algebra;
    Summariser summariser = {arena,           algebra, lengths, watch, .summaries.arena = arena,
                             .budget = budget};
    summariser.bags = NEW(arena, Bags);
    *summariser.bags = (Bags){arena, algebra, .numbers.arena = arena};
    Poly value = poly_constant(watch->kind != WATCH_COUNT);
    Poly rival = poly_variable(algebra, RIVAL);
    bool is_backward = watch->kind == WATCH_SKEW_BACKWARD;
    summariser.rates[PHASE_LEADING] = is_backward ? value : rival;
    summariser.rates[PHASE_RUNNING] = is_backward ? rival : value;
    return summariser;
}

Case case_at(WatchState state) {
    return (Case){state, .guard = ALWAYS};
}

Case case_then(Algebra *algebra, const Case *first, const Case *second) {
    return (Case){second->state, poly_add(algebra, first->amount, second->amount),
                  guard_and(algebra, first->guard, second->guard), first->trail};
}

Cases cases_borrow(Summariser *summariser) {
    return summariser->spare.count ? summariser->spare.items[--summariser->spare.count]
                                   : (Cases){0};
}

void cases_return(Summariser *summariser, Cases cases) {
    cases.list.count = 0;
    PUSH(summariser->arena, &summariser->spare, (Cases){.list = cases.list});
}

/* The state and the amount, with which a case begins. */
static const size_t key_size = offsetof(Case, guard);

static Case *find_case(Arena *arena, Cases *cases, const Case *wanted) {
    if (cases->list.count <= SHORT_LIST) {
        for (size_t i = 0; i < cases->list.count; i++) {
            Case *known = &cases->list.items[i];
            if (poly_equal(known->amount, wanted->amount) &&
                state_equal(known->state, wanted->state))
                return known;
        }
        return NULL;
    }
    cases->index.arena = arena;
    for (size_t i = cases->index.count; i < cases->list.count; i++)
        map_put(&cases->index, &cases->list.items[i], key_size, arena_copy(arena, &i, 1, sizeof i));
    const size_t *place = map_get(&cases->index, wanted, key_size);
    return place ? &cases->list.items[*place] : NULL;
}

/* `later` goes on the end of its trail. Most cases are known already, and never need that. */
static void add_with_trail(Summariser *summariser, Cases *cases, Case *added, const Trail *later) {
    Algebra *algebra = summariser->algebra;
    if (--summariser->budget < 0 || cases->list.count > MAX_CASES)
        algebra_give_up(algebra, "the waves that it measures can run in too many ways");
    if (added->guard == NEVER || algebra->trouble)
        return;
    Case *known = find_case(summariser->arena, cases, added);
    const Guard *either = known ? guard_or(algebra, known->guard, added->guard) : NULL;
    if (known && either == known->guard)
        return;
    added->trail = trail_then(summariser->arena, added->trail, later);
    if (known) {
        known->trail = trail_either(summariser->arena, known->guard, known->trail, added->trail);
        known->guard = either;
    } else if (cases->list.count < LONG_LIST || guard_example(algebra, added->guard)) {
        PUSH(summariser->arena, &cases->list, *added);
    }
}

void cases_add(Summariser *summariser, Cases *cases, Case added) {
    add_with_trail(summariser, cases, &added, NULL);
}

static Case after_move(Summariser *summariser, Case from, Move move) {
    if (move.state.phase != from.state.phase)
        from.trail = trail_phase(summariser->arena, from.trail, move.state.phase);
    if (move.gain)
        from.amount = poly_add(summariser->algebra, from.amount, poly_constant(move.gain));
    from.state = move.state;
    return from;
}

void follow_instant(Summariser *summariser, Case from, Cases *out) {
    Moves moves = watch_step(summariser->watch, summariser->view, from.state);
    for (size_t i = 0; i < moves.count; i++)
        cases_add(summariser, out, after_move(summariser, from, moves.items[i]));
}

static Case after_ticks(Summariser *summariser, Case from, Poly ticks) {
    Poly rate = summariser->rates[from.state.phase];
    if (!poly_is_zero(rate))
        from.amount =
            poly_add(summariser->algebra, from.amount, poly_mul(summariser->algebra, rate, ticks));
    return from;
}

/* The last `left` ticks of a node in which the watched ports stand still, after `done` others. */
static void follow_wait(Summariser *summariser, const Node *node, Poly left, int64_t done,
                        Case from, Cases *out) {
    Arena *arena = summariser->arena;
    const Watch *watch = summariser->watch;
    Moves moves = watch_step(watch, summariser->view, from.state);
    for (size_t i = 0; i < moves.count && !summariser->algebra->trouble; i++) {
        Case next = after_move(summariser, from, moves.items[i]);
        int64_t quiet = watch_quiet(watch, next.state);
        bool is_interrupted = quiet != INT64_MAX && (left.varying || quiet < left.constant);
        if (state_is_final(next.state)) {
            cases_add(summariser, out, next);
        } else if (next.state.peek && quiet) {
            next.state.peek = PEEK_DONE;
            cases_add(summariser, out, next);
        } else if (is_interrupted) {
            next = after_ticks(summariser, next, poly_constant(quiet));
            next.state = watch_wait(watch, next.state, quiet);
            next.trail = trail_ticks(arena, next.trail, quiet);
            follow_wait(summariser, node, (Poly){left.constant - quiet, left.varying}, done + quiet,
                        next, out);
        } else {
            next = after_ticks(summariser, next, left);
            next.state = watch_wait(watch, next.state, left.constant);
            next.trail = trail_node(arena, trail_ticks(arena, next.trail, -done), node);
            cases_add(summariser, out, next);
        }
    }
}

static bool is_over(WatchState state) {
    return state_is_final(state) || state.peek == PEEK_DONE;
}

/* Sets the pin in place where there is one case, as there mostly is; false if it does not. */
static bool set_in_place(const Summariser *summariser, const Node *node, const Cases *cases) {
    if (node->kind != NODE_SET)
        return false;
    if (!pinset_has(summariser->watch->pins, node->pin))
        return true;
    WatchState *state = &cases->list.items[0].state;
    if (cases->list.count > 1 || is_over(*state))
        return false;
    *state = watch_set(summariser->watch, *state, node->pin, node->level);
    return true;
}

static bool covers(const Watch *watch, PinSet later, PinSet sets) {
    for (size_t i = 0; i < COUNT_OF(sets.words); i++)
        if (sets.words[i] & watch->pins.words[i] & ~later.words[i])
            return false;
    return true;
}

/*
 * Where nothing is measured, only the last levels matter. So a child leaves no trace if later ones
 * set its pins again before a tick. Returns which those are, or NULL if history does matter.
 */
static const bool *traceless_children(Summariser *summariser, const Node *node, WatchState entry) {
    const Watch *watch = summariser->watch;
    bool has_memory =
        watch->transit || (watch->kind != WATCH_SPAN && watch->kind != WATCH_DELAY &&
                           watch->kind != WATCH_COUNT && watch->kind != WATCH_ALWAYS_AT);
    if (!summariser->view->is_mute || entry.phase != PHASE_WAITING || entry.peek || has_memory)
        return NULL;
    bool *traceless = NEW_ARRAY(summariser->arena, bool, node->child_count);
    PinSet later = {0};
    bool tick_follows = false;
    for (size_t i = node->child_count; i--;) {
        const Node *child = node->children[i];
        traceless[i] = tick_follows && !child->uses_inputs && covers(watch, later, child->sets);
        if (tick_follows && !traceless[i])
            later = pinset_union(later, sure_settings(summariser->lengths, child));
        tick_follows = tick_follows || child->min_ticks > 0;
    }
    return traceless;
}

/* Only a node with an `until` needs its trail step by step. */
static void pass_over(const Summariser *summariser, const Node *node, const Node *child,
                      const Cases *cases) {
    for (size_t i = 0; node->uses_inputs && i < cases->list.count; i++)
        if (!is_over(cases->list.items[i].state))
            cases->list.items[i].trail =
                trail_node(summariser->arena, cases->list.items[i].trail, child);
}

static void summarise_sequence(Summariser *summariser, const Node *node, WatchState entry,
                               Cases *out) {
    const bool *traceless = traceless_children(summariser, node, entry);
    Cases current = cases_borrow(summariser);
    cases_add(summariser, &current, case_at(entry));
    for (size_t i = 0; i < node->child_count && current.list.count; i++) {
        if (traceless && traceless[i]) {
            pass_over(summariser, node, node->children[i], &current);
            continue;
        }
        if (set_in_place(summariser, node->children[i], &current))
            continue;
        Cases next = cases_borrow(summariser);
        for (size_t j = 0; j < current.list.count; j++) {
            Case from = current.list.items[j];
            if (is_over(from.state))
                cases_add(summariser, out, from);
            else
                follow_node(summariser, node->children[i], from, &next);
        }
        cases_return(summariser, current);
        current = next;
    }
    for (size_t j = 0; j < current.list.count; j++)
        cases_add(summariser, out, current.list.items[j]);
    cases_return(summariser, current);
}

static void summarise_choice(Summariser *summariser, const Node *node, WatchState entry,
                             Cases *out) {
    Case from = case_at(entry);
    from.guard = guard_of_predicate(summariser->algebra, node->predicate);
    follow_node(summariser, node->body, from, out);
    from.guard = guard_not(summariser->algebra, from.guard);
    follow_node(summariser, node->otherwise, from, out);
}

/*
 * A path that passes right through a node in one phase gathers its whole length. Saying so in the
 * same words for every such case lets those merge that differ only in how often a loop ran.
 */
static Cases simplified(Summariser *summariser, const Node *node, WatchState entry,
                        const Cases *cases) {
    Poly rate = summariser->rates[entry.phase];
    Poly ticks;
    bool is_timed = !poly_is_zero(rate) && length_of(summariser->lengths, node, &ticks);
    Cases result = cases_borrow(summariser);
    for (size_t i = 0; i < cases->list.count; i++) {
        Case next = cases->list.items[i];
        if (next.state.phase == entry.phase && !amount_has_bags(next.amount)) {
            next.trail = trail_node(summariser->arena, NULL, node);
            if (is_timed)
                next.amount = poly_mul(summariser->algebra, rate, ticks);
        }
        cases_add(summariser, &result, next);
    }
    return result;
}

typedef struct Summary {
    size_t count;
    Case cases[];
} Summary;

static const Summary *summary_of(Summariser *summariser, const Node *node, WatchState entry) {
    struct {
        const Node *node;
        const View *view;
        WatchState entry;
    } key = {node, summariser->view, entry};
    Summary *summary = map_get(&summariser->summaries, &key, sizeof key);
    if (summary)
        return summary;
    Cases cases = cases_borrow(summariser);
    if (node->kind == NODE_SEQUENCE)
        summarise_sequence(summariser, node, entry, &cases);
    else if (node->kind == NODE_IF)
        summarise_choice(summariser, node, entry, &cases);
    else
        summarise_loop(summariser, node, entry, &cases);
    if (!node->uses_inputs && !entry.peek) {
        Cases fewer = simplified(summariser, node, entry, &cases);
        cases_return(summariser, cases);
        cases = fewer;
    }
    summary = arena_alloc(summariser->arena, 1, sizeof *summary + cases.list.count * sizeof(Case));
    for (; summary->count < cases.list.count; summary->count++)
        summary->cases[summary->count] = cases.list.items[summary->count];
    cases_return(summariser, cases);
    map_put(&summariser->summaries, &key, sizeof key, summary);
    return summary;
}

/* The node must be sure to last until the watch has seen all that is pending. */
static bool is_only_a_wait(Summariser *summariser, const Node *node, WatchState entry,
                           Poly *ticks) {
    const Watch *watch = summariser->watch;
    if (pinset_intersects(node->sets, watch->pins))
        return false;
    bool is_pending = !entry.is_settled || entry.peek || entry.seen_high || entry.seen_low ||
                      watch_quiet(watch, entry) != INT64_MAX;
    int64_t lag = watch->transit && !node_is_fixed(node) ? watch->transit->delays->longest_lag : 0;
    return (node->min_ticks > lag || !is_pending) && length_of(summariser->lengths, node, ticks);
}

void follow_node(Summariser *summariser, const Node *node, Case from, Cases *out) {
    while (node->kind == NODE_CALL)
        node = node->body;
    Poly ticks = poly_constant(node->ticks);
    if (from.guard == NEVER || summariser->algebra->trouble)
        return;
    if (node->kind == NODE_SET) {
        from.state = watch_set(summariser->watch, from.state, node->pin, node->level);
        cases_add(summariser, out, from);
    } else if (node->kind == NODE_HOLD || is_only_a_wait(summariser, node, from.state, &ticks)) {
        follow_wait(summariser, node, ticks, 0, from, out);
    } else {
        const Summary *summary = summary_of(summariser, node, from.state);
        for (size_t i = 0; i < summary->count; i++) {
            Case next = case_then(summariser->algebra, &from, &summary->cases[i]);
            add_with_trail(summariser, out, &next, summary->cases[i].trail);
        }
    }
}
