/* The solver against brute force on small ranges, and against hand calculation on huge ones. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "solve/maximise.h"
#include "solve/satisfy.h"

enum { PARAMS = 3 };

#define BILLIONS INT64_C(4000000000)

typedef struct Bench {
    Arena *arena;
    Design design;
    uint64_t random;
} Bench;

static Bench bench_new(uint64_t seed) {
    return (Bench){.arena = arena_new(), .random = seed};
}

static int64_t between(Bench *bench, int64_t low, int64_t high) {
    bench->random = bench->random * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return low + (int64_t)((bench->random >> 33) % (uint64_t)(high - low + 1));
}

static void add_param(Bench *bench, int64_t low, int64_t high) {
    PUSH(bench->arena, &bench->design.params,
         (Param){.name = "p", .low = low, .high = high, .default_value = low});
}

static Bench bench_up_to(int64_t high) {
    Bench bench = bench_new(0);
    for (size_t i = 0; i < PARAMS; i++)
        add_param(&bench, 0, high);
    return bench;
}

static Bench random_bench(uint64_t seed) {
    Bench bench = bench_new(seed);
    for (size_t i = 0; i < PARAMS; i++) {
        int64_t low = between(&bench, 0, 3);
        add_param(&bench, low, low + between(&bench, 0, 9));
    }
    return bench;
}

static const ParamExpr *linear(Bench *bench, int64_t a, int64_t b, int64_t c, int64_t constant) {
    const Param *params = bench->design.params.items;
    const int64_t weights[] = {a, b, c};
    const ParamExpr *sum = param_expr_constant(bench->arena, constant);
    for (size_t i = 0; i < PARAMS; i++)
        sum = param_expr_add(bench->arena, params, sum, weights[i],
                             param_expr_of_param(bench->arena, params, i));
    return sum;
}

static const Predicate *in_range(Bench *bench, int64_t a, int64_t b, int64_t c, Interval range) {
    return predicate_and(
        bench->arena, predicate_not_negative(bench->arena, linear(bench, a, b, c, -range.low)),
        predicate_not_negative(bench->arena, linear(bench, -a, -b, -c, range.high)));
}

static const ParamExpr *random_sum(Bench *bench, int depth) {
    int64_t numbers[4];
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        numbers[i] = between(bench, -7, 7);
    const ParamExpr *sum = linear(bench, numbers[0], numbers[1], numbers[2], 3 * numbers[3]);
    if (!depth || between(bench, 0, 2))
        return sum;
    const Param *params = bench->design.params.items;
    const ParamExpr *left = random_sum(bench, depth - 1);
    const ParamExpr *right = random_sum(bench, depth - 1);
    ParamTermKind kind = between(bench, 0, 1) ? TERM_MIN : TERM_MAX;
    return param_expr_add(bench->arena, params, sum, between(bench, -2, 2),
                          param_expr_min_max(bench->arena, params, kind, left, right));
}

static const Predicate *random_test(Bench *bench, int depth) {
    if (!depth)
        return predicate_not_negative(bench->arena, random_sum(bench, 2));
    const Predicate *left = random_test(bench, depth - 1);
    const Predicate *right = random_test(bench, depth - 1);
    switch (between(bench, 0, 3)) {
    case 0:
        return predicate_or(bench->arena, left, right);
    case 1:
        return predicate_not(bench->arena, predicate_or(bench->arena, left, right));
    default:
        return predicate_and(bench->arena, left, right);
    }
}

/* Steps through every point, from the presets, which are the low ends. */
static bool next_point(const Design *design, int64_t *point) {
    for (size_t i = 0; i < PARAMS; i++) {
        if (point[i]++ < design->params.items[i].high)
            return true;
        point[i] = design->params.items[i].low;
    }
    return false;
}

static void satisfy_agrees_with_brute_force(void **state) {
    (void)state;
    size_t satisfiable = 0;
    for (uint64_t seed = 0; seed < 600; seed++) {
        Bench bench = random_bench(seed);
        const Predicate *predicate = random_test(&bench, (int)(seed % 4));
        int64_t *point = design_defaults(bench.arena, &bench.design);
        bool expected;
        do
            expected = predicate_holds(predicate, point);
        while (!expected && next_point(&bench.design, point));

        assert_int_equal(satisfy(&bench.design, predicate, point), expected ? SAT_YES : SAT_NO);
        Frame frame = {.requirement = predicate};
        assert_int_equal(frame_allows(&bench.design, &frame, point), expected);
        satisfiable += expected;
        arena_free(bench.arena);
    }
    assert_in_range(satisfiable, 150, 450);
}

/* a * b + c, for three random sums. */
typedef struct Quadratic {
    const ParamExpr *sums[3];
} Quadratic;

static Quadratic random_quadratic(Bench *bench) {
    Quadratic quadratic;
    for (size_t i = 0; i < COUNT_OF(quadratic.sums); i++)
        quadratic.sums[i] = random_sum(bench, 1);
    return quadratic;
}

static int64_t quadratic_value(Quadratic q, const int64_t *point) {
    return param_expr_value(q.sums[0], point) * param_expr_value(q.sums[1], point) +
           param_expr_value(q.sums[2], point);
}

static Poly quadratic_poly(Algebra *algebra, Quadratic q) {
    Poly a = poly_of_param_expr(algebra, q.sums[0]);
    Poly product = poly_mul(algebra, a, poly_of_param_expr(algebra, q.sums[1]));
    return poly_add(algebra, product, poly_of_param_expr(algebra, q.sums[2]));
}

static void maximise_agrees_with_brute_force(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 200; seed++) {
        Bench bench = random_bench(seed);
        const Predicate *predicate = random_test(&bench, (int)(seed % 2));
        Quadratic objective = random_quadratic(&bench);
        Quadratic constraint = random_quadratic(&bench);
        int64_t *point = design_defaults(bench.arena, &bench.design);
        int64_t best = INT64_MIN;
        do {
            if (predicate_holds(predicate, point) && quadratic_value(constraint, point) >= 0 &&
                quadratic_value(objective, point) > best)
                best = quadratic_value(objective, point);
        } while (next_point(&bench.design, point));

        Algebra *algebra = algebra_new(bench.arena, &bench.design);
        Problem problem = {.guard = guard_of_predicate(algebra, predicate)};
        problem.objective = quadratic_poly(algebra, objective);
        PUSH(bench.arena, &problem.not_negative, quadratic_poly(algebra, constraint));
        Solution solution = maximise(algebra, &problem);
        assert_null(algebra->trouble);
        assert_int_equal(solution.point ? solution.value : INT64_MIN, best);
        assert_true(!solution.point || predicate_holds(predicate, solution.point));
        arena_free(bench.arena);
    }
}

static void even_is_never_odd(void **state) {
    (void)state;
    Bench bench = bench_up_to(BILLIONS);
    const Predicate *even = in_range(&bench, 1, -2, 0, (Interval){0, 0});
    const Predicate *odd = in_range(&bench, 1, 0, -2, (Interval){1, 1});
    int64_t point[PARAMS];
    assert_int_equal(satisfy(&bench.design, predicate_and(bench.arena, even, odd), point), SAT_NO);
    arena_free(bench.arena);
}

static void a_long_sliver_is_decided(void **state) {
    (void)state;
    Bench bench = bench_up_to(BILLIONS);
    const Predicate *small = in_range(&bench, 0, 0, 1, (Interval){10, 20});
    const Predicate *missed = in_range(&bench, 1000, -1000, 1, (Interval){1, 9});
    const Predicate *met = in_range(&bench, 1000003, -999983, 1, (Interval){1, 1});
    int64_t point[PARAMS];
    assert_int_equal(satisfy(&bench.design, predicate_and(bench.arena, small, missed), point),
                     SAT_NO);
    assert_int_equal(satisfy(&bench.design, predicate_and(bench.arena, small, met), point),
                     SAT_YES);
    assert_int_equal(1000003 * point[0] - 999983 * point[1] + point[2], 1);
    arena_free(bench.arena);
}

static void the_largest_rectangle_is_nearly_square(void **state) {
    (void)state;
    Bench bench = bench_up_to(1000000000);
    Algebra *algebra = algebra_new(bench.arena, &bench.design);
    Problem problem = {
        .guard = guard_of_predicate(algebra, in_range(&bench, 1, 1, 0, (Interval){0, 1000000001})),
        .objective = poly_mul(algebra, poly_variable(algebra, 0), poly_variable(algebra, 1))};
    assert_int_equal(maximise(algebra, &problem).value, INT64_C(500000000) * 500000001);
    assert_null(algebra->trouble);
    arena_free(bench.arena);
}

/* 999999999989 is prime, but showing that by search is past the budget. */
static void a_hard_problem_is_given_up(void **state) {
    (void)state;
    Bench bench = bench_new(0);
    add_param(&bench, 2, 1000000000);
    add_param(&bench, 2, 1000000000);
    Algebra *algebra = algebra_new(bench.arena, &bench.design);
    Poly product = poly_mul(algebra, poly_variable(algebra, 0), poly_variable(algebra, 1));
    Poly excess = poly_sub(algebra, product, poly_constant(INT64_C(999999999989)));
    Problem problem = {.guard = ALWAYS};
    PUSH(bench.arena, &problem.not_negative, excess);
    PUSH(bench.arena, &problem.not_negative, poly_scale(algebra, excess, -1));
    assert_null(maximise(algebra, &problem).point);
    assert_non_null(algebra->trouble);
    arena_free(bench.arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(satisfy_agrees_with_brute_force),
        cmocka_unit_test(maximise_agrees_with_brute_force),
        cmocka_unit_test(even_is_never_odd),
        cmocka_unit_test(a_long_sliver_is_decided),
        cmocka_unit_test(the_largest_rectangle_is_nearly_square),
        cmocka_unit_test(a_hard_problem_is_given_up),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
