/*
 * A query is answered in two stages.
 *
 * At given params, a weight is greatest or least when each choice variable gives its best option at
 * every pick. Such a selection of one option for each variable is called an extreme point. The
 * first stage lists the extreme points, leaving out options that are plainly dominated, and
 * maximises each over the params. This settles almost every query.
 *
 * The best extreme point may lie beyond the window, or, in a skew, the other `b` may be nearer. The
 * answer is then a mixture of options. The second stage makes the number of picks of each option an
 * integer unknown, states the window and the other distance as constraints, and hands that problem
 * to the solver. Only this stage can leave an answer uncertain.
 */
#include "prove/weight.h"

#include <assert.h>
#include <stdlib.h>

#include "base/minmax.h"

enum {
    MAX_EXTREME_POINTS = 4096,
    TOTAL_BUDGET = 3 * SEARCH_BUDGET,
    SMALL_BUDGET =
        SEARCH_BUDGET / 200, /* for a quick search, and for all once the total is spent */
};

static int by_poly(const void *a, const void *b) {
    return poly_compare(*(const Poly *)a, *(const Poly *)b);
}

Variable choice_new(ChoiceTable *choices, const Poly *options, size_t count, bool is_unbounded) {
    assert(count > 0);
    Poly *key = NEW_ARRAY(choices->arena, Poly, count + 1);
    for (size_t i = 0; i < count; i++)
        key[i] = options[i];
    qsort(key, count, sizeof *key, by_poly);
    key[count] = poly_constant(is_unbounded);
    Variable *symbol = map_get(&choices->numbers, key, (count + 1) * sizeof *key);
    if (!symbol) {
        size_t number = FIRST_CHOICE + choices->list.count;
        symbol = NEW(choices->arena, Variable);
        *symbol = number < NO_VARIABLE ? (Variable)number : NO_VARIABLE;
        ChoiceVariable choice = {is_unbounded, count, .options = key};
        for (size_t i = 0; i < count; i++)
            for (WeightPart part = PART_VALUE; part <= PART_OTHER_DISTANCE; part++)
                choice.divisors[part] =
                    gcd_of(choice.divisors[part], weight_divisor(choices, key[i], part));
        PUSH(choices->arena, &choices->list, choice);
        map_put(&choices->numbers, key, (count + 1) * sizeof *key, symbol);
    }
    return *symbol;
}

const ChoiceVariable *choice_of(const ChoiceTable *choices, Variable symbol) {
    assert(symbol >= FIRST_CHOICE && (size_t)(symbol - FIRST_CHOICE) < choices->list.count);
    return &choices->list.items[symbol - FIRST_CHOICE];
}

bool weight_has_choices(Poly weight) {
    return weight.varying && poly_last_variable(weight) >= FIRST_CHOICE;
}

static Poly part_of(Algebra *algebra, Poly weight, WeightPart part) {
    if (!weight.varying)
        return part == PART_VALUE ? weight : poly_constant(0);
    PolyDivision division = poly_factor_out(algebra, weight, OTHER_DISTANCE);
    return part == PART_VALUE ? division.remainder : division.quotient;
}

/* A monomial has at most one symbol, because only counts multiply weights. */
int64_t weight_divisor(const ChoiceTable *choices, Poly weight, WeightPart part) {
    int64_t divisor = part == PART_VALUE ? llabs(weight.constant) : 0;
    for (size_t i = 0; weight.varying && i < weight.varying->count; i++) {
        const Monomial *monomial = &weight.varying->items[i];
        Variable last = monomial_last_variable(monomial);
        if (last >= FIRST_CHOICE)
            divisor = gcd_of(divisor, choice_of(choices, last)->divisors[part]);
        else if ((last == OTHER_DISTANCE) == (part == PART_OTHER_DISTANCE))
            divisor = gcd_of(divisor, monomial->coefficient);
    }
    return divisor;
}

bool search_budget_is_spent(const ChoiceTable *choices) {
    return choices->spent > TOTAL_BUDGET;
}

/* A weight in which some choice variables have been replaced by picks. */
typedef struct Picked {
    Poly weight;
    const Pick *picks;
} Picked;

static Picked with_pick(ChoiceTable *choices, Picked picked, Variable choice, Poly option,
                        Poly count) {
    Pick pick = {choice, option, count, picked.picks};
    Poly added = poly_mul(choices->algebra, count, option);
    return (Picked){poly_add(choices->algebra, picked.weight, added),
                    arena_copy(choices->arena, &pick, 1, sizeof pick)};
}

/* The part of an option that a query asks for, as far as it can be told without picking. */
static Poly part_of_option(const ChoiceTable *choices, Poly option, WeightPart part) {
    if (!weight_divisor(choices, option, part))
        return poly_constant(0);
    return weight_has_choices(option) ? option : part_of(choices->algebra, option, part);
}

/* Whether option `a` is plainly at least as good as `b`. */
static bool is_no_worse(const ChoiceTable *choices, const WeightQuery *query, Poly a, Poly b) {
    Poly lesser = part_of_option(choices, query->greatest ? b : a, query->part);
    if (poly_is_zero(lesser))
        return true;
    Poly greater = part_of_option(choices, query->greatest ? a : b, query->part);
    return lesser.varying == greater.varying && lesser.constant <= greater.constant;
}

static bool is_dominated(const ChoiceTable *choices, const WeightQuery *query,
                         const ChoiceVariable *choice, size_t index) {
    for (size_t i = 0; i < choice->count; i++)
        if (i != index && is_no_worse(choices, query, choice->options[i], choice->options[index]) &&
            (i < index || !is_no_worse(choices, query, choice->options[index], choice->options[i])))
            return true;
    return false;
}

typedef struct ExtremePointSearch {
    ChoiceTable *choices;
    const WeightQuery *query;
    size_t points;
    Optimum best;
    Poly best_weight;
} ExtremePointSearch;

static Solution best_of(const ExtremePointSearch *search, Poly objective) {
    const WeightQuery *query = search->query;
    return maximise(search->choices->algebra,
                    &(Problem){query->guard, query->params, .objective = objective});
}

/*
 * UNBOUNDED_COUNT multiplies what the unbounded choice variables add. If its factor can be
 * positive, the weight has no greatest value.
 */
static void try_extreme_point(ExtremePointSearch *search, Picked extreme) {
    Algebra *algebra = search->choices->algebra;
    Poly value = part_of(algebra, extreme.weight, search->query->part);
    if (poly_last_variable(value) == UNBOUNDED_COUNT) {
        PolyDivision division = poly_factor_out(algebra, value, UNBOUNDED_COUNT);
        Poly growth =
            poly_substitute(algebra, division.quotient, UNBOUNDED_COUNT, poly_constant(1));
        if (best_of(search, growth).value > 0) {
            search->best = (Optimum){true, .value = UNBOUNDED};
            return;
        }
        value = division.remainder;
    }
    int64_t sign = search->query->greatest ? 1 : -1;
    Solution solution = best_of(search, poly_scale(algebra, value, sign));
    if (solution.point && (!search->best.exists || solution.value > sign * search->best.value)) {
        search->best =
            (Optimum){true, sign * solution.value, 0, solution.point, .picks = extreme.picks};
        search->best_weight = extreme.weight;
    }
}

static void try_extreme_points(ExtremePointSearch *search, Picked picked) {
    Algebra *algebra = search->choices->algebra;
    if (algebra->give_up_reason || search->best.value == UNBOUNDED)
        return;
    if (!weight_has_choices(picked.weight)) {
        if (++search->points > MAX_EXTREME_POINTS)
            algebra_give_up(algebra,
                            "it spans too many loops whose iterations can differ in length");
        try_extreme_point(search, picked);
        return;
    }
    Variable symbol = poly_last_variable(picked.weight);
    const ChoiceVariable *choice = choice_of(search->choices, symbol);
    PolyDivision division = poly_factor_out(algebra, picked.weight, symbol);
    picked.weight = division.remainder;
    if (choice->is_unbounded && !search->query->greatest) {
        try_extreme_points(search, picked);
        return;
    }
    Poly count = division.quotient;
    if (choice->is_unbounded)
        count = poly_mul(algebra, count, poly_variable(algebra, UNBOUNDED_COUNT));
    for (size_t i = 0; i < choice->count; i++)
        if (!is_dominated(search->choices, search->query, choice, i))
            try_extreme_points(
                search, with_pick(search->choices, picked, symbol, choice->options[i], count));
}

/* A number that neither part exceeds while each unbounded choice variable gives only one pick. */
static int64_t upper_bound(ChoiceTable *choices, Poly weight) {
    Algebra *algebra = choices->algebra;
    while (weight_has_choices(weight) && !algebra->give_up_reason) {
        Variable symbol = poly_last_variable(weight);
        const ChoiceVariable *choice = choice_of(choices, symbol);
        int64_t most = 0;
        for (size_t i = 0; i < choice->count; i++)
            most = MAX_OF(most, upper_bound(choices, choice->options[i]));
        weight = poly_substitute(algebra, weight, symbol, poly_constant(most));
    }
    weight = poly_substitute(algebra, weight, OTHER_DISTANCE, poly_constant(1));
    return algebra->give_up_reason ? 0 : poly_range(algebra, weight).high;
}

/*
 * A value above this limit must use an unbounded choice variable or an unbounded extra, and so must
 * an other distance that is at least as large. Both can then grow for ever. So a search that
 * reaches twice as far as the limit misses nothing, and any value above the limit means UNBOUNDED.
 */
static int64_t finite_limit(ChoiceTable *choices, const WeightQuery *query) {
    Algebra *algebra = choices->algebra;
    Progression extra = query->extra;
    int64_t parts[] = {extra.first,
                       checked_mul(algebra, extra.step, extra.steps == UNBOUNDED ? 1 : extra.steps),
                       llabs(query->other_extra), query->window.low, query->window.high};
    int64_t total = upper_bound(choices, query->weight);
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (parts[i] > 0 && parts[i] < UNBOUNDED - 1)
            total = checked_add(algebra, total, parts[i]);
    return total;
}

static void require(Algebra *algebra, Problem *problem, Poly larger, Poly smaller) {
    Poly slack = poly_sub(algebra, larger, smaller);
    PUSH(algebra->arena, &problem->not_negative, slack);
}

/* Replaces the last choice variable by its options, each picked an unknown number of times. */
static Picked expand_choice(ChoiceTable *choices, Problem *problem, Picked picked,
                            int64_t most_picks) {
    Algebra *algebra = choices->algebra;
    Variable symbol = poly_last_variable(picked.weight);
    const ChoiceVariable *choice = choice_of(choices, symbol);
    PolyDivision division = poly_factor_out(algebra, picked.weight, symbol);
    Poly left = division.quotient;
    picked.weight = division.remainder;
    int64_t most = choice->is_unbounded ? most_picks : left.varying ? MAX_TICKS : left.constant;
    for (size_t i = !choice->is_unbounded; i < choice->count; i++) {
        Poly count = problem_unknown(algebra, problem, most);
        picked = with_pick(choices, picked, symbol, choice->options[i], count);
        if (!choice->is_unbounded)
            left = poly_sub(algebra, left, count);
        else if (left.varying)
            require(algebra, problem, poly_scale(algebra, left, most), count);
    }
    if (choice->is_unbounded)
        return picked;
    require(algebra, problem, left, poly_constant(0));
    return with_pick(choices, picked, symbol, choice->options[0], left);
}

static Solution search_picks(ChoiceTable *choices, const Problem *problem, Effort effort) {
    int64_t allowance =
        effort == EFFORT_QUICK || search_budget_is_spent(choices) ? SMALL_BUDGET : SEARCH_BUDGET;
    int64_t budget = allowance;
    Solution solution = maximise_within(choices->algebra, problem, &budget);
    choices->spent += allowance - budget;
    return solution;
}

static Optimum solve_picks(ChoiceTable *choices, const WeightQuery *query) {
    Algebra *algebra = choices->algebra;
    int64_t limit = finite_limit(choices, query);
    int64_t most_picks = checked_mul(algebra, checked_add(algebra, limit, 1), 2);
    Problem problem = {query->guard, .params = query->params, .accept_any = query->accept_any};
    Picked picked = {.weight = query->weight};
    while (weight_has_choices(picked.weight) && !algebra->give_up_reason)
        picked = expand_choice(choices, &problem, picked, most_picks);

    Poly extra = poly_constant(query->extra.first);
    if (query->extra.steps) {
        int64_t most = query->extra.steps == UNBOUNDED ? most_picks : query->extra.steps;
        Poly steps = problem_unknown(algebra, &problem, most);
        extra = poly_add(algebra, extra, poly_scale(algebra, steps, query->extra.step));
    }
    Poly value = poly_add(algebra, part_of(algebra, picked.weight, query->part), extra);
    if (query->window.low > 0)
        require(algebra, &problem, value, poly_constant(query->window.low));
    if (query->window.high < UNBOUNDED - 1)
        require(algebra, &problem, poly_constant(query->window.high), value);
    if (query->must_be_nearest)
        require(algebra, &problem,
                poly_add(algebra, part_of(algebra, picked.weight, PART_OTHER_DISTANCE),
                         poly_constant(query->other_extra)),
                value);
    problem.objective = poly_scale(algebra, value, query->greatest ? 1 : -1);

    Solution solution = search_picks(choices, &problem, query->effort);
    if (!solution.point)
        return (Optimum){.is_uncertain = solution.is_uncertain};
    if (query->greatest && solution.value > limit)
        return (Optimum){true, .value = UNBOUNDED};
    return (Optimum){
        true,           llabs(solution.value), poly_value(algebra, extra, solution.point),
        solution.point, picked.picks,          solution.is_uncertain};
}

/* At fixed params the problem is linear, so this is a cheap first attempt to find any value. */
static Optimum solve_at(ChoiceTable *choices, WeightQuery query, const int64_t *params) {
    if (query.params || !params)
        return (Optimum){0};
    query.params = params;
    return solve_picks(choices, &query);
}

static Optimum with_extra(Algebra *algebra, const WeightQuery *query, Optimum optimum) {
    Progression extra = query->extra;
    if (optimum.value == UNBOUNDED || (query->greatest && extra.steps == UNBOUNDED))
        return (Optimum){true, .value = UNBOUNDED};
    int64_t steps = query->greatest ? extra.steps : 0;
    optimum.extra = checked_add(algebra, extra.first, checked_mul(algebra, extra.step, steps));
    optimum.value = checked_add(algebra, optimum.value, optimum.extra);
    return optimum;
}

static bool is_nearest(const ExtremePointSearch *search, Optimum optimum) {
    Algebra *algebra = search->choices->algebra;
    if (!search->query->must_be_nearest)
        return true;
    if (optimum.value == UNBOUNDED)
        return false;
    Poly other = part_of(algebra, search->best_weight, PART_OTHER_DISTANCE);
    return optimum.value <= checked_add(algebra, poly_value(algebra, other, optimum.point),
                                        search->query->other_extra);
}

/* Many edges of a graph have the same case, and each is asked about many windows. */
static ExtremePointSearch best_extreme_point(ChoiceTable *choices, const WeightQuery *query) {
    int64_t key[] = {query->weight.constant,
                     (intptr_t)query->weight.varying,
                     (intptr_t)query->guard,
                     (intptr_t)query->params,
                     query->part,
                     query->greatest};
    ExtremePointSearch *known = map_get(&choices->extremes, key, sizeof key);
    if (!known) {
        known = NEW(choices->arena, ExtremePointSearch);
        *known = (ExtremePointSearch){choices, .query = query};
        try_extreme_points(known, (Picked){.weight = query->weight});
        map_put(&choices->extremes, key, sizeof key, known);
    }
    known->query = query;
    return *known;
}

static Optimum optimise(ChoiceTable *choices, const WeightQuery *query) {
    ExtremePointSearch search = best_extreme_point(choices, query);
    if (!search.best.exists || choices->algebra->give_up_reason)
        return (Optimum){0};
    Optimum extreme = with_extra(choices->algebra, query, search.best);
    bool is_below = extreme.value < query->window.low;
    bool is_above = extreme.value > query->window.high;
    if (query->greatest ? is_below : is_above)
        return (Optimum){0};
    if (!is_below && !is_above && is_nearest(&search, extreme))
        return extreme;
    if (!query->weight.varying && !query->extra.steps)
        return (Optimum){0};
    if (query->effort == EFFORT_EXTREME_POINTS)
        return (Optimum){.is_uncertain = true};
    Optimum optimum =
        query->accept_any ? solve_at(choices, *query, search.best.point) : (Optimum){0};
    return optimum.exists ? optimum : solve_picks(choices, query);
}

Optimum weight_optimise(ChoiceTable *choices, const WeightQuery *query) {
    Optimum optimum = optimise(choices, query);
    if (optimum.exists && optimum.value != UNBOUNDED && !choices->algebra->give_up_reason) {
        assert(optimum.value >= optimum.extra && optimum.extra >= 0);
        assert(optimum.value >= query->window.low && optimum.value <= query->window.high);
    }
    return optimum;
}
