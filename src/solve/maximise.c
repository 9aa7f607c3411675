/*
 * Branch and bound over a linear relaxation.
 *
 * Each branch solves its linear program. If the best vertex is no better than a known point, the
 * branch ends. If the vertex is a true solution, it is kept. Otherwise the branch is split on what
 * the vertex gets wrong: the guard, a min or max, a product, or an unknown that is not whole.
 */
#include "solve/maximise.h"

#include <string.h>

#include "solve/lattice.h"
#include "solve/relax.h"

enum {

    MAX_DEPTH = 1000,
    PLAIN_ROUNDINGS = 6, /* splits on single unknowns, before thin directions are sought */
    NEAR_ROUNDINGS = 14, /* splits at the vertex, before ranges are halved instead */
};

/* A row that a branch adds. It replaces an older one with the same subject and side. */
typedef struct Cut {
    Linear row;
    const void *subject;
    bool is_upper;
    const struct Cut *older;
} Cut;

typedef struct Branch {
    const Cut *cuts;
    const Guard *guard;    /* what the cuts have not yet decided */
    const Limits *factors; /* two for each product */
    size_t depth, roundings;
} Branch;

typedef struct Search {
    Arena *arena;
    Relaxation relaxation;
    int64_t budget;
    const Rat *best; /* the best solution so far */
    Rat best_value;
    Rat one, minus_one;
} Search;

static void explore(Search *search, Branch branch);

/* How far `form` is inside a limit. */
static Linear slack(const Search *search, Linear form, bool is_upper, Rat limit) {
    if (is_upper)
        return linear_add(search->arena, linear_constant(limit), search->minus_one, form);
    form.constant = rat_sub(search->arena, form.constant, limit);
    return form;
}

static Branch with_cut(const Search *search, Branch branch, const Linear *form, bool is_upper,
                       Rat limit) {
    Cut cut = {slack(search, *form, is_upper, limit), form->entries, is_upper, branch.cuts};
    branch.cuts = arena_copy(search->arena, &cut, 1, sizeof cut);
    return branch;
}

static bool is_replaced(const Cut *newest, const Cut *cut) {
    for (const Cut *newer = newest; newer != cut; newer = newer->older)
        if (newer->subject == cut->subject && newer->is_upper == cut->is_upper &&
            rat_compare(newer->row.constant, cut->row.constant) <= 0)
            return true;
    return false;
}

/* McCormick's envelope: a product of distances from the factors' limits has a known sign. */
static void add_envelope(const Search *search, Polytope *polytope, const Product *product,
                         const Limits *limits) {
    Arena *arena = search->arena;
    for (unsigned corner = 0; corner < 4; corner++) {
        bool first_high = corner & 1U, second_high = corner & 2U;
        Rat x = first_high ? limits[0].high : limits[0].low;
        Rat y = second_high ? limits[1].high : limits[1].low;
        Linear row = linear_add(arena, product->result, rat_neg(arena, x), product->factors[1]);
        row = linear_add(arena, row, rat_neg(arena, y), product->factors[0]);
        row.constant = rat_add(arena, row.constant, rat_mul(arena, x, y));
        PUSH(arena, &polytope->rows, first_high == second_high ? row : linear_negate(arena, row));
    }
}

static Polytope polytope_of(Search *search, const Branch *branch) {
    const Relaxation *relaxation = &search->relaxation;
    Polytope polytope = relaxation->polytope;
    polytope.rows.capacity = polytope.rows.count; /* so that the first push makes a copy */
    for (const Cut *cut = branch->cuts; cut; cut = cut->older)
        if (!is_replaced(branch->cuts, cut))
            PUSH(search->arena, &polytope.rows, cut->row);
    for (size_t i = 0; i < relaxation->products.count; i++)
        add_envelope(search, &polytope, &relaxation->products.items[i], &branch->factors[2 * i]);
    if (search->best)
        PUSH(search->arena, &polytope.rows,
             slack(search, relaxation->objective, false,
                   rat_add(search->arena, search->best_value, search->one)));
    search->budget -= (int64_t)(2000 * relaxation->products.count + 20 * branch->depth);
    return polytope;
}

static void explore_both(Search *search, Branch below, Branch above, bool above_first) {
    explore(search, above_first ? above : below);
    explore(search, above_first ? below : above);
}

/* The side of the guard's first comparison. */
static Branch guard_side(const Search *search, Branch branch, bool above) {
    const Guard *guard = branch.guard;
    branch.guard = above ? guard->above : guard->below;
    return with_cut(search, branch, relaxed_form(&search->relaxation, guard->form), !above,
                    rat_int(search->arena, guard->threshold - !above));
}

/* 1 above the threshold, -1 below it, 0 between the two integers that it parts. */
static int side_of(const Search *search, const Guard *guard, const Rat *vertex) {
    Arena *arena = search->arena;
    Rat value = linear_value(arena, *relaxed_form(&search->relaxation, guard->form), vertex);
    if (rat_compare(value, rat_int(arena, guard->threshold)) >= 0)
        return 1;
    return rat_compare(value, rat_int(arena, guard->threshold - 1)) <= 0 ? -1 : 0;
}

static bool split_guard(Search *search, const Branch *branch, const Rat *vertex) {
    const Guard *guard = branch->guard;
    while (guard->form) {
        int side = side_of(search, guard, vertex);
        guard = side > 0 ? guard->above : side < 0 ? guard->below : NEVER;
    }
    if (guard == ALWAYS)
        return false;
    explore_both(search, guard_side(search, *branch, false), guard_side(search, *branch, true),
                 side_of(search, branch->guard, vertex) > 0);
    return true;
}

static bool split_selection(Search *search, const Branch *branch, const Rat *vertex) {
    for (size_t i = 0; i < search->relaxation.selections.count; i++) {
        const Linear *gaps = search->relaxation.selections.items[i].gaps;
        Rat first = linear_value(search->arena, gaps[0], vertex);
        Rat second = linear_value(search->arena, gaps[1], vertex);
        if (!rat_sign(first) || !rat_sign(second))
            continue;
        Rat zero = rat_int(search->arena, 0);
        explore_both(search, with_cut(search, *branch, &gaps[0], true, zero),
                     with_cut(search, *branch, &gaps[1], true, zero),
                     rat_compare(second, first) < 0);
        return true;
    }
    return false;
}

static Rat width(Arena *arena, Limits limits) {
    return rat_sub(arena, limits.high, limits.low);
}

static Limits whole_part(Arena *arena, Limits limits) {
    return (Limits){rat_ceil(arena, limits.low), rat_floor(arena, limits.high)};
}

static Rat middle(Arena *arena, Limits limits) {
    return rat_floor(arena,
                     rat_div(arena, rat_add(arena, limits.low, limits.high), rat_int(arena, 2)));
}

static Branch within(const Search *search, Branch branch, const Linear *form, Limits limits) {
    return with_cut(search, with_cut(search, branch, form, false, limits.low), form, true,
                    limits.high);
}

/* `factor` counts through both factors of each product. */
static Branch with_factor(const Search *search, Branch branch, size_t factor, Limits limits) {
    const Relaxation *relaxation = &search->relaxation;
    Limits *factors =
        arena_copy(search->arena, branch.factors, 2 * relaxation->products.count, sizeof *factors);
    factors[factor] = limits;
    branch.factors = factors;
    return within(search, branch, &relaxation->products.items[factor / 2].factors[factor % 2],
                  limits);
}

/* The whole numbers that a form can reach; false if there are none. */
static bool reach(Search *search, const Polytope *polytope, Linear form, Limits *limits) {
    Arena *arena = search->arena;
    const Rat *top = simplex_maximise(arena, polytope, form, &search->budget);
    const Rat *bottom =
        simplex_maximise(arena, polytope, linear_negate(arena, form), &search->budget);
    if (!top || !bottom)
        return false;
    *limits = whole_part(
        arena, (Limits){linear_value(arena, form, bottom), linear_value(arena, form, top)});
    return rat_compare(limits->low, limits->high) <= 0;
}

/* Narrows both factors to what they can reach, and halves the narrower one. */
static void refine_product(Search *search, Branch branch, const Polytope *polytope, size_t index,
                           const Rat *vertex) {
    Arena *arena = search->arena;
    const Product *product = &search->relaxation.products.items[index];
    Limits limits[2];
    for (size_t i = 0; i < 2; i++) {
        if (!reach(search, polytope, product->factors[i], &limits[i]))
            return;
        branch = with_factor(search, branch, 2 * index + i, limits[i]);
    }
    size_t narrow = rat_compare(width(arena, limits[1]), width(arena, limits[0])) < 0;
    if (!rat_sign(width(arena, limits[narrow]))) {
        explore(search, branch);
        return;
    }
    Rat cut = middle(arena, limits[narrow]);
    Limits below = {limits[narrow].low, cut};
    Limits above = {rat_add(arena, cut, search->one), limits[narrow].high};
    explore_both(search, with_factor(search, branch, 2 * index + narrow, below),
                 with_factor(search, branch, 2 * index + narrow, above),
                 rat_compare(linear_value(arena, product->factors[narrow], vertex), cut) > 0);
}

static bool split_product(Search *search, const Branch *branch, const Polytope *polytope,
                          const Rat *vertex) {
    Arena *arena = search->arena;
    for (size_t i = 0; i < search->relaxation.products.count; i++) {
        const Product *product = &search->relaxation.products.items[i];
        Rat exact = rat_mul(arena, linear_value(arena, product->factors[0], vertex),
                            linear_value(arena, product->factors[1], vertex));
        if (rat_compare(exact, linear_value(arena, product->result, vertex)) != 0) {
            refine_product(search, *branch, polytope, i, vertex);
            return true;
        }
    }
    return false;
}

static void split_after(Search *search, Branch branch, const Linear *form, Rat cut, Rat value) {
    Rat next = rat_add(search->arena, cut, search->one);
    explore_both(search, with_cut(search, branch, form, true, cut),
                 with_cut(search, branch, form, false, next),
                 rat_compare(rat_nearest(search->arena, value), next) >= 0);
}

static void split_thin_direction(Search *search, Branch branch, const Polytope *polytope,
                                 const Rat *vertex) {
    Arena *arena = search->arena;
    size_t count = search->relaxation.unknown_columns.count;
    const Direction *directions = lattice_directions(
        arena, polytope, search->relaxation.unknown_columns.items, count, &search->budget);
    const Direction *thinnest = NULL;
    for (size_t i = 0; directions && i < count; i++) {
        Limits limits = directions[i].reach;
        bool is_settled = !rat_sign(width(arena, limits)) && rat_is_integer(limits.low);
        if (!is_settled &&
            (!thinnest || rat_compare(width(arena, limits), width(arena, thinnest->reach)) < 0))
            thinnest = &directions[i];
    }
    if (!thinnest)
        return;
    Limits whole = whole_part(arena, thinnest->reach);
    branch = within(search, branch, &thinnest->form, whole);
    if (rat_compare(whole.low, whole.high) >= 0) {
        explore(search, branch);
        return;
    }
    Rat value = linear_value(arena, thinnest->form, vertex);
    Rat near = rat_max(whole.low,
                       rat_min(rat_floor(arena, value), rat_sub(arena, whole.high, search->one)));
    Rat cut = branch.roundings > NEAR_ROUNDINGS ? middle(arena, whole) : near;
    split_after(search, branch, &thinnest->form, cut, value);
}

static bool split_fraction(Search *search, Branch branch, const Polytope *polytope,
                           const Rat *vertex) {
    for (size_t i = 0; i < search->relaxation.unknown_columns.count; i++) {
        size_t column = search->relaxation.unknown_columns.items[i];
        if (rat_is_integer(vertex[column]))
            continue;
        if (++branch.roundings > PLAIN_ROUNDINGS) {
            split_thin_direction(search, branch, polytope, vertex);
        } else {
            Linear form = linear_column(search->arena, column);
            split_after(search, branch, &form, rat_floor(search->arena, vertex[column]),
                        vertex[column]);
        }
        return true;
    }
    return false;
}

static void explore(Search *search, Branch branch) {
    while (branch.guard->form && (branch.guard->below == NEVER || branch.guard->above == NEVER))
        branch = guard_side(search, branch, branch.guard->below == NEVER);
    if (++branch.depth > MAX_DEPTH)
        search->budget = -1;
    bool any_will_do =
        search->relaxation.problem->first_will_do || !search->relaxation.objective.count;
    if (branch.guard == NEVER || search->budget < 0 || (search->best && any_will_do))
        return;

    Linear objective = search->relaxation.objective;
    Polytope polytope = polytope_of(search, &branch);
    const Rat *vertex = simplex_maximise(search->arena, &polytope, objective, &search->budget);
    if (!vertex || split_guard(search, &branch, vertex) ||
        split_selection(search, &branch, vertex) ||
        split_product(search, &branch, &polytope, vertex) ||
        split_fraction(search, branch, &polytope, vertex))
        return;
    search->best = vertex;
    search->best_value = linear_value(search->arena, objective, vertex);
}

/* The fixed or default params, and 0 for each extra. */
static int64_t *starting_point(Algebra *algebra, const Problem *problem) {
    size_t count = algebra->design->params.count;
    int64_t *point = NEW_ARRAY(algebra->arena, int64_t, count + problem->extras.count);
    memcpy(point, problem->params ? problem->params : algebra->defaults, count * sizeof *point);
    return point;
}

static Solution solution_of(const Search *search) {
    const Relaxation *relaxation = &search->relaxation;
    Algebra *algebra = relaxation->algebra;
    bool is_doubtful = search->budget < 0;
    if (!search->best || algebra->trouble)
        return (Solution){.is_doubtful = is_doubtful};
    int64_t *point = starting_point(algebra, relaxation->problem);
    for (size_t i = 0; i < relaxation->unknowns.count; i++)
        rat_to_int(search->best[relaxation->unknown_columns.items[i]],
                   &point[relaxation->unknowns.items[i]]);
    return (Solution){point, poly_value(algebra, relaxation->problem->objective, point),
                      is_doubtful};
}

static Solution search_for(Algebra *algebra, const Problem *problem, int64_t *budget) {
    Arena *arena = arena_new();
    Search search = {arena, relax(arena, algebra, problem), *budget, .one = rat_int(arena, 1),
                     .minus_one = rat_int(arena, -1)};
    size_t factor_count = 2 * search.relaxation.products.count;
    Limits *factors = NEW_ARRAY(arena, Limits, factor_count);
    for (size_t i = 0; i < factor_count; i++)
        factors[i] = search.relaxation.products.items[i / 2].limits[i % 2];
    explore(&search, (Branch){.guard = problem->guard, .factors = factors});
    Solution solution = solution_of(&search);
    *budget = search.budget;
    arena_free(arena);
    return solution;
}

static Solution certain(Algebra *algebra, Solution solution) {
    if (!solution.is_doubtful)
        return solution;
    algebra_give_up(algebra, "the search through its params' values is too long");
    return (Solution){0};
}

/* The best params for a problem that has only a guard and an objective. */
static const int64_t *best_params(Algebra *algebra, const Guard *guard, const Monomials *goal) {
    if (!goal && guard_holds(algebra, guard, algebra->defaults))
        return algebra->defaults;
    const void *key[] = {guard, goal};
    Solution *known = map_get(&algebra->solutions, key, sizeof key);
    if (!known) {
        known = NEW(algebra->arena, Solution);
        Problem problem = {guard, .objective = {0, goal}};
        *known = certain(algebra, search_for(algebra, &problem, &(int64_t){SEARCH_BUDGET}));
        map_put(&algebra->solutions, key, sizeof key, known);
    }
    return known->point;
}

const int64_t *guard_example(Algebra *algebra, const Guard *guard) {
    return guard == NEVER || algebra->trouble ? NULL : best_params(algebra, guard, NULL);
}

Poly problem_unknown(Algebra *algebra, Problem *problem, int64_t most) {
    size_t variable = algebra->design->params.count + problem->extras.count;
    PUSH(algebra->arena, &problem->extras, most);
    return poly_variable(algebra, variable < FIRST_EXTREME ? variable : NO_VARIABLE);
}

Solution maximise_within(Algebra *algebra, const Problem *problem, int64_t *budget) {
    bool is_constrained = false;
    for (size_t i = 0; i < problem->not_negative.count; i++) {
        Poly row = problem->not_negative.items[i];
        if (!row.varying && row.constant < 0)
            return (Solution){0};
        is_constrained = is_constrained || row.varying;
    }
    if (problem->guard == NEVER || algebra->trouble ||
        (problem->params && !guard_holds(algebra, problem->guard, problem->params)))
        return (Solution){0};
    if (is_constrained || problem->extras.count)
        return search_for(algebra, problem, budget);
    const int64_t *point = problem->params
                               ? problem->params
                               : best_params(algebra, problem->guard, problem->objective.varying);
    return (Solution){point, .value = point ? poly_value(algebra, problem->objective, point) : 0};
}

Solution maximise(Algebra *algebra, const Problem *problem) {
    return certain(algebra, maximise_within(algebra, problem, &(int64_t){SEARCH_BUDGET}));
}
