/*
 * A loop is cut at the start of each pass, at a "stop".
 *
 * After a pass or two the levels at a stop are always the same, and a watch's phase only advances.
 * So, at given params, the laps from stop to stop never lead back, except from a stop straight to
 * itself. Every way through the loop is then a short path of distinct stops, with the remaining
 * passes shared out in any way among the laps that stay in place: a bag.
 */
#include "prove/loop.h"

typedef struct Stop {
    WatchState state;
    Cases laps;  /* to the start of the next pass; the measurement may end just there */
    Cases exits; /* to the end of the last pass, or to where the measurement ends within one */
} Stop;

typedef struct Loop {
    Summariser *summariser;
    const Node *node;
    Poly count; /* of a `repeat` */
    VEC(const Stop *) stops;
    VEC(const Stop *) path;
    VEC(const Case *) arrivals; /* at each stop of the path */
    VEC(const Case *) stays;    /* the laps that are shared out, in the order of the path */
    Cases *out;
} Loop;

/* A way out of the loop from the end of the path. */
typedef struct Ending {
    const Case *last;
    Poly amount;   /* of the arrivals and the last case */
    Poly spare;    /* the passes of a `repeat` that are left over */
    bool may_skip; /* whether passes may be left unused */
} Ending;

static bool is_until(const Loop *loop) {
    return loop->node->kind == NODE_UNTIL;
}

/*
 * Where the body has an `until`, the levels of its last tick can depend on the input. Its stops
 * then lie just after the start of its first tick, whose levels cannot.
 */
static void enter_body(const Loop *loop, Case from, Cases *out) {
    if (!loop->node->body->uses_inputs) {
        cases_add(loop->summariser, out, from);
        return;
    }
    Cases peeked = cases_borrow(loop->summariser);
    from.state.peek = PEEK_ASKED;
    follow_node(loop->summariser, loop->node->body, from, &peeked);
    for (size_t i = 0; i < peeked.list.count; i++) {
        Case next = peeked.list.items[i];
        if (next.state.peek == PEEK_ASKED)
            continue; /* a body that takes no time: only at params that are not allowed */
        next.state.peek = PEEK_NONE;
        cases_add(loop->summariser, out, next);
    }
    cases_return(loop->summariser, peeked);
}

/* Makes the loop's test at the end of a pass; false if it cannot come out that way. */
static bool answer(const Loop *loop, Case *pass, bool leave) {
    if (!is_until(loop))
        return true;
    pass->trail = trail_answer(loop->summariser->arena, pass->trail, leave);
    return watch_test(loop->summariser->watch, &pass->state, loop->node, leave);
}

/* An `until` may go round for ever, with the measurement still running. */
static void add_endless_exit(const Loop *loop, Stop *stop) {
    Case endless = case_at(watch_finish(loop->summariser->watch, stop->state, PHASE_ENDLESS));
    endless.trail = trail_phase(loop->summariser->arena, NULL, PHASE_ENDLESS);
    for (size_t i = 0; i < stop->laps.list.count; i++) {
        endless.guard = stop->laps.list.items[i].guard;
        if (state_equal(stop->laps.list.items[i].state, stop->state))
            cases_add(loop->summariser, &stop->exits, endless);
    }
}

static const Stop *stop_at(Loop *loop, WatchState state) {
    for (size_t i = 0; i < loop->stops.count; i++)
        if (state_equal(loop->stops.items[i]->state, state))
            return loop->stops.items[i];
    Summariser *summariser = loop->summariser;
    Stop *stop = NEW(summariser->arena, Stop);
    *stop = (Stop){state, cases_borrow(summariser), cases_borrow(summariser)};
    Cases passes = cases_borrow(summariser);
    follow_node(summariser, loop->node->body, case_at(state), &passes);
    for (size_t i = 0; i < passes.list.count; i++) {
        Case leaving = passes.list.items[i], staying = leaving;
        bool is_final = state_is_final(leaving.state);
        if (is_final || answer(loop, &leaving, true))
            cases_add(summariser, &stop->exits, leaving);
        if (!is_final && answer(loop, &staying, false))
            enter_body(loop, staying, &stop->laps);
    }
    cases_return(summariser, passes);
    if (is_until(loop) && state.phase == PHASE_RUNNING)
        add_endless_exit(loop, stop);
    PUSH(summariser->arena, &loop->stops, stop);
    return stop;
}

static Laps laps_of(const Loop *loop, const Ending *ending) {
    Arena *arena = loop->summariser->arena;
    Laps laps = {.bag = NO_VARIABLE, .count = ending->spare};
    if (ending->may_skip && !is_until(loop))
        PUSH(arena, &laps.stages, (Stage){.repeats = true});
    size_t next_stay = 0;
    for (size_t i = 0; i < loop->path.count; i++) {
        PUSH(arena, &laps.stages, (Stage){.trail = loop->arrivals.items[i]->trail});
        for (; next_stay < loop->stays.count; next_stay++) {
            const Case *stay = loop->stays.items[next_stay];
            if (!state_equal(stay->state, loop->path.items[i]->state))
                break;
            PUSH(arena, &laps.stages, (Stage){stay->trail, true, stay->amount});
        }
    }
    PUSH(arena, &laps.stages, (Stage){.trail = ending->last->trail});
    return laps;
}

/* Adds the case in which the spare passes are shared out among the chosen stays. */
static void add_ending(const Loop *loop, const Ending *ending, const Guard *guard) {
    Summariser *summariser = loop->summariser;
    Algebra *algebra = summariser->algebra;
    Laps laps = laps_of(loop, ending);
    VEC(Poly) options = {0};
    for (size_t i = 0; i < laps.stages.count; i++)
        if (laps.stages.items[i].repeats)
            PUSH(summariser->arena, &options, laps.stages.items[i].amount);

    Poly each = options.count ? options.items[0] : poly_constant(0);
    if (options.count > !is_until(loop)) {
        laps.bag = bag_new(summariser->bags, options.items, options.count, is_until(loop));
        each = poly_variable(algebra, laps.bag);
    }
    if (!is_until(loop) && !options.count)
        guard = guard_and(algebra, guard,
                          guard_not(algebra, guard_at_least(algebra, ending->spare, 1)));
    Poly shared = is_until(loop) ? each : poly_mul(algebra, ending->spare, each);
    cases_add(summariser, loop->out,
              (Case){ending->last->state, poly_add(algebra, ending->amount, shared), guard,
                     trail_laps(summariser->arena, &laps)});
}

static bool adds_an_option(const Loop *loop, const Ending *ending, const Case *lap) {
    for (size_t i = 0; i < loop->stays.count; i++)
        if (poly_equal(loop->stays.items[i]->amount, lap->amount))
            return false;
    return !ending->may_skip || !poly_is_zero(lap->amount);
}

/* Splits the params by which stays they allow, from the given lap of the given stop on. */
static void choose_stays(Loop *loop, const Ending *ending, const Guard *guard, size_t place,
                         size_t first_lap) {
    Algebra *algebra = loop->summariser->algebra;
    for (; place < loop->path.count; place++, first_lap = 0) {
        const Stop *stop = loop->path.items[place];
        for (size_t i = first_lap; i < stop->laps.list.count; i++) {
            const Case *lap = &stop->laps.list.items[i];
            if (guard == NEVER || algebra->trouble)
                return;
            if (!state_equal(lap->state, stop->state) || !adds_an_option(loop, ending, lap))
                continue;
            const Guard *allowed = guard_and(algebra, guard, lap->guard);
            if (allowed == NEVER)
                continue;
            PUSH(loop->summariser->arena, &loop->stays, lap);
            choose_stays(loop, ending, allowed, place, i + 1);
            loop->stays.count--;
            guard = guard_and(algebra, guard, guard_not(algebra, lap->guard));
        }
    }
    if (guard != NEVER)
        add_ending(loop, ending, guard);
}

/* Where the loop can have that many passes. */
static const Guard *with_passes(const Loop *loop, const Guard *guard, size_t passes) {
    Algebra *algebra = loop->summariser->algebra;
    return is_until(loop)
               ? guard
               : guard_and(algebra, guard, guard_at_least(algebra, loop->count, (int64_t)passes));
}

static void leave(Loop *loop, const Case *so_far, const Case *last, size_t passes) {
    Algebra *algebra = loop->summariser->algebra;
    Ending ending = {last, poly_add(algebra, so_far->amount, last->amount),
                     poly_add(algebra, loop->count, poly_constant(-(int64_t)passes)),
                     is_until(loop) || state_is_final(last->state)};
    const Guard *guard = with_passes(loop, guard_and(algebra, so_far->guard, last->guard), passes);
    choose_stays(loop, &ending, guard, 0, 0);
}

static bool is_on_path(const Loop *loop, WatchState state) {
    for (size_t i = 0; i < loop->path.count; i++)
        if (state_equal(loop->path.items[i]->state, state))
            return true;
    return false;
}

/* Extends the path by one arrival, and adds every ending that follows from there. */
static void arrive(Loop *loop, const Case *before, const Case *arrival) {
    Summariser *summariser = loop->summariser;
    size_t passes = loop->path.count + 1;
    if (state_is_final(arrival->state)) {
        leave(loop, before, arrival, passes);
        return;
    }
    Case so_far = case_then(summariser->algebra, before, arrival);
    so_far.guard = with_passes(loop, so_far.guard, passes);
    if (so_far.guard == NEVER || summariser->algebra->trouble)
        return;
    if (is_on_path(loop, arrival->state)) {
        if (guard_example(summariser->algebra, so_far.guard))
            algebra_give_up(summariser->algebra, "the passes of a loop do not settle");
        return;
    }
    const Stop *stop = stop_at(loop, arrival->state);
    PUSH(summariser->arena, &loop->path, stop);
    PUSH(summariser->arena, &loop->arrivals, arrival);
    for (size_t i = 0; i < stop->exits.list.count; i++)
        leave(loop, &so_far, &stop->exits.list.items[i], passes);
    for (size_t i = 0; i < stop->laps.list.count; i++)
        if (!state_equal(stop->laps.list.items[i].state, stop->state))
            arrive(loop, &so_far, &stop->laps.list.items[i]);
    loop->path.count--;
    loop->arrivals.count--;
}

/*
 * The loop that does not run gathers 0. Where the count is 0, so is any multiple of it: the amount
 * of a case that does run may serve, and then the two can merge.
 */
static Poly amount_of_no_passes(const Loop *loop, WatchState entry) {
    Algebra *algebra = loop->summariser->algebra;
    for (size_t i = 0; i < loop->stops.count; i++) {
        const Stop *stop = loop->stops.items[i];
        for (size_t j = 0; j < stop->laps.list.count && stop->state.phase == entry.phase; j++) {
            const Case *lap = &stop->laps.list.items[j];
            if (state_equal(lap->state, stop->state) && !amount_has_bags(lap->amount))
                return poly_mul(algebra, loop->count, lap->amount);
        }
    }
    return poly_constant(0);
}

void summarise_loop(Summariser *summariser, const Node *node, WatchState entry, Cases *out) {
    Algebra *algebra = summariser->algebra;
    Loop loop = {summariser, node, .out = out};
    if (!is_until(&loop))
        loop.count = poly_of_param_expr(algebra, node->count);
    Case start = case_at(entry);
    start.guard = with_passes(&loop, ALWAYS, 1);
    if (entry.peek || poly_equal(loop.count, poly_constant(1))) {
        follow_node(summariser, node->body, start, out);
    } else {
        Cases arrivals = cases_borrow(summariser);
        enter_body(&loop, case_at(entry), &arrivals);
        for (size_t i = 0; i < arrivals.list.count; i++)
            arrive(&loop, &start, &arrivals.list.items[i]);
        cases_return(summariser, arrivals);
    }
    if (start.guard != ALWAYS)
        cases_add(summariser, out,
                  (Case){entry, amount_of_no_passes(&loop, entry),
                         .guard = guard_not(algebra, start.guard)});
    for (size_t i = 0; i < loop.stops.count; i++) {
        cases_return(summariser, loop.stops.items[i]->laps);
        cases_return(summariser, loop.stops.items[i]->exits);
    }
}
