/*
 * Along any path the forms come in the order of their ids, and the thresholds of one form rise
 * along `above`. A form has no common factor and its first coefficient is positive.
 */
#include "solve/guard.h"

enum { MAX_JOINS = 400000 };

const Guard guard_constants[2] = {{0}, {0}};

typedef enum Operation { OPERATION_AND, OPERATION_OR, OPERATION_XOR } Operation;

static const Guard *decision(Algebra *algebra, Guard guard) {
    bool next_step_is_level = guard.above->form == guard.form && guard.above->below == guard.below;
    if (guard.below == guard.above || next_step_is_level)
        return guard.above;
    Guard *kept = map_get(&algebra->guards, &guard, sizeof guard);
    if (!kept) {
        kept = arena_copy(algebra->arena, &guard, 1, sizeof guard);
        map_put(&algebra->guards, &guard, sizeof guard, kept);
    }
    return kept;
}

const Guard *guard_at_least(Algebra *algebra, Poly sum, int64_t least) {
    if (!sum.varying)
        return sum.constant >= least ? ALWAYS : NEVER;
    Interval range = poly_range(algebra, sum);
    if (range.low >= least || range.high < least)
        return range.low >= least ? ALWAYS : NEVER;

    int64_t factor = poly_content((Poly){0, sum.varying});
    int64_t needed = checked_add(algebra, least, -sum.constant);
    int64_t threshold = factor > 1 ? needed / factor + (needed % factor > 0) : needed;
    bool falling = sum.varying->items[0].coefficient < 0;
    Poly form = poly_divide(algebra, (Poly){0, sum.varying}, falling ? -factor : factor);
    if (falling)
        return decision(algebra, (Guard){form.varying, 1 - threshold, ALWAYS, NEVER});
    return decision(algebra, (Guard){form.varying, threshold, NEVER, ALWAYS});
}

static bool decides_first(const Guard *a, const Guard *b) {
    if (!a->form || !b->form)
        return a->form != NULL;
    return a->form == b->form ? a->threshold < b->threshold : a->form->id < b->form->id;
}

static const Guard *when_below(const Guard *guard, const Guard *first) {
    return guard->form == first->form ? guard->below : guard;
}

static const Guard *when_above(const Guard *guard, const Guard *first) {
    return guard->form == first->form && guard->threshold == first->threshold ? guard->above
                                                                              : guard;
}

static const Guard *join(Algebra *algebra, Operation operation, const Guard *a, const Guard *b) {
    const Guard *neutral = operation == OPERATION_AND ? ALWAYS : NEVER;
    if (a == neutral || b == neutral)
        return a == neutral ? b : a;
    if (a == b)
        return operation == OPERATION_XOR ? NEVER : a;
    if (operation != OPERATION_XOR && (!a->form || !b->form))
        return a->form ? b : a;

    uintptr_t key[] = {operation, (uintptr_t)a, (uintptr_t)b};
    const Guard *result = map_get(&algebra->joins, key, sizeof key);
    if (result)
        return result;
    if (algebra->joins.count > MAX_JOINS)
        algebra_give_up(algebra, "its conditions on params combine in too many ways");
    if (algebra->trouble)
        return NEVER;

    const Guard *first = decides_first(a, b) ? a : b;
    const Guard *below = join(algebra, operation, when_below(a, first), when_below(b, first));
    const Guard *above = join(algebra, operation, when_above(a, first), when_above(b, first));
    result = decision(algebra, (Guard){first->form, first->threshold, below, above});
    map_put(&algebra->joins, key, sizeof key, (void *)result);
    return result;
}

const Guard *guard_not(Algebra *algebra, const Guard *a) {
    return join(algebra, OPERATION_XOR, a, ALWAYS);
}

const Guard *guard_and(Algebra *algebra, const Guard *a, const Guard *b) {
    return join(algebra, OPERATION_AND, a, b);
}

const Guard *guard_or(Algebra *algebra, const Guard *a, const Guard *b) {
    return join(algebra, OPERATION_OR, a, b);
}

const Guard *guard_of_predicate(Algebra *algebra, const Predicate *predicate) {
    switch (predicate->kind) {
    case PREDICATE_NOT_NEGATIVE:
        return guard_at_least(algebra, poly_of_param_expr(algebra, predicate->expr), 0);
    case PREDICATE_NOT:
        return guard_not(algebra, guard_of_predicate(algebra, predicate->left));
    case PREDICATE_AND:
    case PREDICATE_OR: {
        const Guard *left = guard_of_predicate(algebra, predicate->left);
        const Guard *right = guard_of_predicate(algebra, predicate->right);
        return join(algebra, predicate->kind == PREDICATE_AND ? OPERATION_AND : OPERATION_OR, left,
                    right);
    }
    default:
        return predicate->kind == PREDICATE_TRUE ? ALWAYS : NEVER;
    }
}

bool guard_holds(Algebra *algebra, const Guard *guard, const int64_t *params) {
    while (guard->form) {
        int64_t value = poly_value(algebra, (Poly){0, guard->form}, params);
        guard = value >= guard->threshold ? guard->above : guard->below;
    }
    return guard == ALWAYS;
}
