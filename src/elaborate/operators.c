#include "elaborate/operators.h"

#include <stdlib.h>

enum { MAX_NUMBER_BITS = 1024, MAX_POWER = 16, MAX_KNOBS = 64, MAX_PARAM_TERMS = 256 };

Datum datum_value(Value value) {
    return (Datum){DATUM_VALUE, .value = value};
}

Datum datum_sum(Arena *arena, const ParamExpr *sum) {
    if (!sum->count)
        return datum_value(value_exact(rat_int(arena, sum->constant), DIM_NUMBER));
    return (Datum){DATUM_SUM, .sum = sum};
}

Datum datum_truth(const Predicate *predicate) {
    return predicate ? (Datum){DATUM_TRUTH, .predicate = predicate} : NO_DATUM;
}

const char *datum_noun(Arena *arena, Datum datum) {
    if (datum.kind == DATUM_VALUE)
        return dimension_noun(arena, datum.value.dimension);
    return datum.kind == DATUM_SUM ? "a count that depends on a param" : "a condition";
}

static Datum fail(const Operation *op, const char *pattern, ...) PRINTF_LIKE(2, 3);
static Datum fail(const Operation *op, const char *pattern, ...) {
    va_list args;
    va_start(args, pattern);
    diag_error(op->diags, op->expr->span, "%s", vformat(op->arena, pattern, args));
    va_end(args);
    return NO_DATUM;
}

static bool is_plain(Datum datum) {
    return datum.kind == DATUM_VALUE && dimension_equal(datum.value.dimension, DIM_NUMBER);
}

static Datum sum_result(const Operation *op, const ParamExpr *sum) {
    return sum ? datum_sum(op->arena, sum) : fail(op, "this can exceed 2^60, the largest count");
}

const ParamExpr *datum_as_sum(const Operation *op, Datum datum, Span span) {
    if (datum.kind == DATUM_SUM || datum.kind == DATUM_ERROR)
        return datum.sum;
    int64_t number;
    if (!is_plain(datum))
        diag_error(op->diags, span, "expected an integer, but this is %s",
                   datum_noun(op->arena, datum));
    else if (datum.value.term_count)
        diag_error(op->diags, span, "expected an integer, but this has a tolerance");
    else if (!rat_is_integer(datum.value.nominal))
        diag_help(diag_error(op->diags, span, "expected an integer, but this is %s",
                             quantity_text_apart(op->arena, datum.value.nominal,
                                                 rat_nearest(op->arena, datum.value.nominal),
                                                 DIM_NUMBER)),
                  "round it with ceil, floor or nearest");
    else if (!rat_to_int(datum.value.nominal, &number) || !param_expr_constant(op->arena, number))
        diag_error(op->diags, span, "this exceeds 2^60, the largest count");
    else
        return param_expr_constant(op->arena, number);
    return NULL;
}

/* The test that `a` - `b` is at least `least`. */
static const Predicate *leads_by(const Operation *op, const ParamExpr *a, const ParamExpr *b,
                                 int64_t least) {
    const ParamExpr *lead = param_expr_add(op->arena, op->params, a, -1, b);
    lead = lead ? param_expr_add(op->arena, op->params, lead, -1,
                                 param_expr_constant(op->arena, least))
                : NULL;
    if (!lead)
        sum_result(op, NULL);
    return lead ? predicate_not_negative(op->arena, lead) : NULL;
}

static const Predicate *compare_sums(const Operation *op, ExprKind kind, const ParamExpr *a,
                                     const ParamExpr *b) {
    if (kind == EXPR_LESS || kind == EXPR_AT_MOST)
        return leads_by(op, b, a, kind == EXPR_LESS);
    if (kind == EXPR_GREATER || kind == EXPR_AT_LEAST)
        return leads_by(op, a, b, kind == EXPR_GREATER);
    const Predicate *above = leads_by(op, a, b, 0);
    const Predicate *below = leads_by(op, b, a, 0);
    if (!above || !below)
        return NULL;
    const Predicate *equal = predicate_and(op->arena, above, below);
    return kind == EXPR_EQUAL ? equal : predicate_not(op->arena, equal);
}

static bool sign_passes(ExprKind kind, int sign) {
    switch (kind) {
    case EXPR_EQUAL:
        return sign == 0;
    case EXPR_UNEQUAL:
        return sign != 0;
    case EXPR_LESS:
        return sign < 0;
    case EXPR_GREATER:
        return sign > 0;
    case EXPR_AT_MOST:
        return sign <= 0;
    default:
        return sign >= 0;
    }
}

static const Predicate *compare_with_zero(const Operation *op, ExprKind kind, Value lead) {
    bool answer = sign_passes(kind, rat_sign(lead.nominal));
    int highest = rat_sign(value_high(op->arena, lead));
    for (int sign = rat_sign(value_low(op->arena, lead)); sign <= highest; sign++) {
        if (sign_passes(kind, sign) != answer && !op->follows_nominal) {
            fail(op, "a tolerance makes this true for some parts and false for others");
            return NULL;
        }
    }
    return predicate_constant(answer);
}

const Predicate *datum_as_test(const Operation *op, Datum datum, Span span) {
    if (datum.kind == DATUM_TRUTH || datum.kind == DATUM_ERROR)
        return datum.predicate;
    if (datum.kind == DATUM_SUM)
        return compare_sums(op, EXPR_UNEQUAL, datum.sum, param_expr_constant(op->arena, 0));
    if (is_plain(datum))
        return compare_with_zero(op, EXPR_UNEQUAL, datum.value);
    diag_error(op->diags, span, "expected a condition, but this is %s",
               datum_noun(op->arena, datum));
    return NULL;
}

/* Whether both are numbers of one dimension. */
static bool check_alike(const Operation *op, const char *verb, Datum a, Datum b) {
    if (a.kind != DATUM_TRUTH && b.kind != DATUM_TRUTH &&
        dimension_equal(a.value.dimension, b.value.dimension))
        return true;
    fail(op, "cannot %s %s and %s", verb, datum_noun(op->arena, a), datum_noun(op->arena, b));
    return false;
}

static bool as_sums(const Operation *op, Datum a, Datum b, const ParamExpr *sums[2]) {
    sums[0] = datum_as_sum(op, a, op->expr->span);
    sums[1] = datum_as_sum(op, b, op->expr->span);
    return sums[0] && sums[1];
}

static bool both_values(Datum a, Datum b) {
    return a.kind == DATUM_VALUE && b.kind == DATUM_VALUE;
}

static Datum add(const Operation *op, Datum a, int sign, Datum b) {
    if (!check_alike(op, sign > 0 ? "add" : "subtract", a, b))
        return NO_DATUM;
    if (both_values(a, b))
        return datum_value((sign > 0 ? value_add : value_sub)(op->arena, a.value, b.value));
    const ParamExpr *sums[2];
    if (!as_sums(op, a, b, sums))
        return NO_DATUM;
    return sum_result(op, param_expr_add(op->arena, op->params, sums[0], sign, sums[1]));
}

static Datum misused_param(const Operation *op) {
    Diag *diag = diag_error(op->diags, op->expr->span, "a param cannot be used in this way");
    diag_note(diag, NOWHERE,
              "params can only be added, subtracted, multiplied by a whole number, and used in "
              "min, max and abs");
    diag_help(diag, "to wait for a time that is chosen at run time, repeat a fixed wait");
    return NO_DATUM;
}

static Datum scale_sum(const Operation *op, const ParamExpr *sum, Datum factor) {
    if (!is_plain(factor) || factor.value.term_count)
        return misused_param(op);
    Rat ratio = factor.value.nominal;
    if (!mpz_fits_slong_p(mpq_numref(ratio)) || !mpz_fits_slong_p(mpq_denref(ratio)))
        return sum_result(op, NULL);
    sum = param_expr_divide(op->arena, op->params, sum, mpz_get_si(mpq_denref(ratio)));
    if (!sum)
        return misused_param(op);
    return sum_result(op, param_expr_add(op->arena, op->params, param_expr_constant(op->arena, 0),
                                         mpz_get_si(mpq_numref(ratio)), sum));
}

static Datum multiply(const Operation *op, Datum a, Datum b) {
    if (a.kind == DATUM_TRUTH || b.kind == DATUM_TRUTH)
        return fail(op, "cannot do arithmetic on a condition");
    if (both_values(a, b))
        return datum_value(value_mul(op->arena, a.value, b.value));
    return a.kind == DATUM_SUM ? scale_sum(op, a.sum, b) : scale_sum(op, b.sum, a);
}

static Datum divide(const Operation *op, Datum a, Datum b) {
    if (b.kind == DATUM_SUM)
        return misused_param(op);
    if (b.kind == DATUM_TRUTH)
        return multiply(op, a, b);
    if (rat_sign(value_low(op->arena, b.value)) <= 0 &&
        rat_sign(value_high(op->arena, b.value)) >= 0) {
        if (rat_sign(b.value.nominal) == 0 || !op->follows_nominal)
            return fail(op, "division by zero");
        b.value.term_count = 0;
    }
    Value one = value_exact(rat_int(op->arena, 1), DIM_NUMBER);
    return multiply(op, a, datum_value(value_div(op->arena, one, b.value)));
}

static Datum compare_truths(const Operation *op, Datum a, Datum b) {
    const Predicate *x = datum_as_test(op, a, op->expr->operands.items[0]->span);
    const Predicate *y = datum_as_test(op, b, op->expr->operands.items[1]->span);
    if (!x || !y)
        return NO_DATUM;
    Arena *arena = op->arena;
    const Predicate *equal =
        predicate_or(arena, predicate_and(arena, x, y),
                     predicate_and(arena, predicate_not(arena, x), predicate_not(arena, y)));
    return datum_truth(op->expr->kind == EXPR_EQUAL ? equal : predicate_not(arena, equal));
}

static Datum compare(const Operation *op, Datum a, Datum b) {
    ExprKind kind = op->expr->kind;
    if ((kind == EXPR_EQUAL || kind == EXPR_UNEQUAL) &&
        (a.kind == DATUM_TRUTH || b.kind == DATUM_TRUTH))
        return compare_truths(op, a, b);
    if (!check_alike(op, "compare", a, b))
        return NO_DATUM;
    if (both_values(a, b))
        return datum_truth(compare_with_zero(op, kind, value_sub(op->arena, a.value, b.value)));
    const ParamExpr *sums[2];
    return datum_truth(as_sums(op, a, b, sums) ? compare_sums(op, kind, sums[0], sums[1]) : NULL);
}

static Datum negate(const Operation *op, Datum a) {
    return multiply(op, a, datum_value(value_exact(rat_int(op->arena, -1), DIM_NUMBER)));
}

Datum apply_unary(const Operation *op, Datum a) {
    if (op->expr->kind == EXPR_NEGATE)
        return negate(op, a);
    const Predicate *predicate = datum_as_test(op, a, op->expr->operands.items[0]->span);
    return datum_truth(predicate ? predicate_not(op->arena, predicate) : NULL);
}

Datum apply_binary(const Operation *op, Datum a, Datum b) {
    switch (op->expr->kind) {
    case EXPR_ADD:
        return add(op, a, 1, b);
    case EXPR_SUBTRACT:
        return add(op, a, -1, b);
    case EXPR_MULTIPLY:
        return multiply(op, a, b);
    case EXPR_DIVIDE:
        return divide(op, a, b);
    default:
        return compare(op, a, b);
    }
}

static Datum extreme(const Operation *op, ParamTermKind kind, Datum a, Datum b) {
    if (!check_alike(op, "compare", a, b))
        return NO_DATUM;
    if (both_values(a, b))
        return datum_value((kind == TERM_MIN ? value_min : value_max)(op->arena, a.value, b.value));
    const ParamExpr *sums[2];
    if (!as_sums(op, a, b, sums))
        return NO_DATUM;
    return sum_result(op, param_expr_min_max(op->arena, op->params, kind, sums[0], sums[1]));
}

static Datum call_min(const Operation *op, Datum a, Datum b) {
    return extreme(op, TERM_MIN, a, b);
}

static Datum call_max(const Operation *op, Datum a, Datum b) {
    return extreme(op, TERM_MAX, a, b);
}

static Datum call_abs(const Operation *op, Datum a) {
    if (a.kind == DATUM_VALUE)
        return datum_value(value_abs(op->arena, a.value));
    Datum opposite = negate(op, a);
    return opposite.kind == DATUM_ERROR ? opposite : call_max(op, a, opposite);
}

typedef Rat Rounder(Arena *arena, Rat number);

static Datum round_with(const Operation *op, Rounder *rounder, Datum a) {
    if (a.kind == DATUM_SUM)
        return a;
    bool is_time = a.kind == DATUM_VALUE && dimension_equal(a.value.dimension, DIM_TIME);
    if (!is_time && !is_plain(a))
        return fail(op, "only a plain number or a time can be rounded, and this is %s",
                    datum_noun(op->arena, a));
    Arena *arena = op->arena;
    Rat step = is_time ? op->tick : rat_int(arena, 1);
    Rat low = rounder(arena, rat_div(arena, value_low(arena, a.value), step));
    Rat high = rounder(arena, rat_div(arena, value_high(arena, a.value), step));
    if (rat_compare(low, high) != 0 && !op->follows_nominal)
        return fail(op, "a tolerance makes this round in more than one way");
    Rat steps = rounder(arena, rat_div(arena, a.value.nominal, step));
    return datum_value(value_exact(rat_mul(arena, steps, step), a.value.dimension));
}

static Datum call_ceil(const Operation *op, Datum a) {
    return round_with(op, rat_ceil, a);
}

static Datum call_floor(const Operation *op, Datum a) {
    return round_with(op, rat_floor, a);
}

static Datum call_nearest(const Operation *op, Datum a) {
    return round_with(op, rat_nearest, a);
}

/* a - b * floor(a / b) */
static Datum call_mod(const Operation *op, Datum a, Datum b) {
    if (!check_alike(op, "take the remainder of", a, b))
        return NO_DATUM;
    if (!both_values(a, b))
        return misused_param(op);
    Datum times = divide(op, a, b);
    times = times.kind == DATUM_ERROR ? times : call_floor(op, times);
    return times.kind == DATUM_ERROR ? times : add(op, a, -1, multiply(op, times, b));
}

const Function functions[] = {
    {"min", .of_two = call_min, .takes_more = true},
    {"max", .of_two = call_max, .takes_more = true},
    {"abs", .of_one = call_abs},
    {"mod", .of_two = call_mod},
    {"ceil", .of_one = call_ceil, .rounds = true},
    {"floor", .of_one = call_floor, .rounds = true},
    {"nearest", .of_one = call_nearest, .rounds = true},
    {0},
};

static bool is_too_long(Rat number) {
    return mpz_sizeinbase(mpq_numref(number), 2) > MAX_NUMBER_BITS ||
           mpz_sizeinbase(mpq_denref(number), 2) > MAX_NUMBER_BITS;
}

static Datum value_within_limits(const Operation *op, Value value) {
    bool too_long = is_too_long(value.nominal);
    for (size_t i = 0; i < value.term_count; i++)
        too_long = too_long || is_too_long(value.terms[i].weight) ||
                   is_too_long(value.terms[i].symbol->down) ||
                   is_too_long(value.terms[i].symbol->up);
    if (too_long)
        return fail(op, "this number needs more than %d bits", MAX_NUMBER_BITS);
    if (value.term_count > MAX_KNOBS)
        return fail(op, "this depends on more than %d tolerances", MAX_KNOBS);
    Dimension d = value.dimension;
    if (abs(d.second) + abs(d.volt) + abs(d.ampere) + abs(d.degree) > MAX_POWER)
        return fail(op, "this has units to a power above %d", MAX_POWER);
    return datum_value(value);
}

Datum within_limits(const Operation *op, Datum datum) {
    if (datum.kind == DATUM_VALUE)
        return value_within_limits(op, datum.value);
    if ((datum.sum && datum.sum->size > MAX_PARAM_TERMS) ||
        (datum.predicate && datum.predicate->size > MAX_PARAM_TERMS))
        return fail(op, "this expression has more than %d terms that depend on params",
                    MAX_PARAM_TERMS);
    return datum;
}
