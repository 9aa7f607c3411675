#include "tree/params.h"

#include <stdlib.h>

#include "base/minmax.h"
#include "base/unreachable.h"

static int64_t pick(ParamTermKind kind, int64_t a, int64_t b) {
    assert(kind == TERM_MIN || kind == TERM_MAX);
    return kind == TERM_MIN ? MIN_OF(a, b) : MAX_OF(a, b);
}

/* *total += a * b, unless that passes MAX_PARAM_EXPR. */
static bool accumulate(int64_t *total, int64_t a, int64_t b) {
    int64_t product;
    return !__builtin_mul_overflow(a, b, &product) && product >= -MAX_PARAM_EXPR &&
           product <= MAX_PARAM_EXPR && llabs(*total += product) <= MAX_PARAM_EXPR;
}

/* Works out the bounds and the size, and keeps the expression. */
static const ParamExpr *finish(Arena *arena, const Param *params, ParamExpr expr) {
    int64_t reach = 0;
    if (!accumulate(&reach, expr.constant, expr.constant < 0 ? -1 : 1))
        return NULL;
    expr.low = expr.high = expr.constant;
    expr.size = expr.count;
    for (size_t i = 0; i < expr.count; i++) {
        const ParamTerm *term = &expr.terms[i];
        int64_t low = 0, high = 0;
        switch (term->kind) {
        case TERM_PARAM:
            low = params[term->param].low;
            high = params[term->param].high;
            break;
        case TERM_MIN:
        case TERM_MAX:
            low = pick(term->kind, term->left->low, term->right->low);
            high = pick(term->kind, term->left->high, term->right->high);
            expr.size += term->left->size + term->right->size;
            break;
        }
        if (!accumulate(&reach, llabs(term->coefficient), MAX_OF(llabs(low), llabs(high))))
            return NULL;
        expr.low += term->coefficient * (term->coefficient > 0 ? low : high);
        expr.high += term->coefficient * (term->coefficient > 0 ? high : low);
    }
    expr.terms = arena_copy(arena, expr.terms, expr.count, sizeof(ParamTerm));
    return arena_copy(arena, &expr, 1, sizeof expr);
}

const ParamExpr *param_expr_constant(Arena *arena, int64_t constant) {
    return finish(arena, NULL, (ParamExpr){.constant = constant});
}

const ParamExpr *param_expr_of_param(Arena *arena, const Param *params, size_t param) {
    ParamTerm term = {TERM_PARAM, 1, .param = param};
    return finish(arena, params, (ParamExpr){.count = 1, .terms = &term});
}

static bool same_operand(const ParamTerm *a, const ParamTerm *b) {
    if (a->kind != b->kind)
        return false;
    return a->kind == TERM_PARAM
               ? a->param == b->param
               : param_expr_equal(a->left, b->left) && param_expr_equal(a->right, b->right);
}

static bool goes_before(const ParamTerm *a, const ParamTerm *b) {
    return a->kind == TERM_PARAM && (b->kind != TERM_PARAM || a->param < b->param);
}

/* The entry of `terms` with the same operand, made in its proper place if there is none. */
static ParamTerm *slot_for(ParamTerm *terms, size_t *count, const ParamTerm *term) {
    for (size_t i = 0; i < *count; i++)
        if (same_operand(&terms[i], term))
            return &terms[i];
    size_t place = (*count)++;
    for (; place && goes_before(term, &terms[place - 1]); place--)
        terms[place] = terms[place - 1];
    terms[place] = *term;
    terms[place].coefficient = 0;
    return &terms[place];
}

const ParamExpr *param_expr_add(Arena *arena, const Param *params, const ParamExpr *a,
                                int64_t factor, const ParamExpr *b) {
    ParamTerm *terms = NEW_ARRAY(arena, ParamTerm, a->count + b->count);
    size_t count = a->count;
    for (size_t i = 0; i < count; i++)
        terms[i] = a->terms[i];
    for (size_t i = 0; i < b->count; i++) {
        const ParamTerm *term = &b->terms[i];
        if (!accumulate(&slot_for(terms, &count, term)->coefficient, factor, term->coefficient))
            return NULL;
    }
    ParamExpr expr = {.constant = a->constant, .terms = terms};
    for (size_t i = 0; i < count; i++)
        if (terms[i].coefficient)
            terms[expr.count++] = terms[i];
    return accumulate(&expr.constant, factor, b->constant) ? finish(arena, params, expr) : NULL;
}

const ParamExpr *param_expr_divide(Arena *arena, const Param *params, const ParamExpr *a,
                                   int64_t divisor) {
    if (a->constant % divisor)
        return NULL;
    ParamTerm *terms = arena_copy(arena, a->terms, a->count, sizeof *terms);
    for (size_t i = 0; i < a->count; i++) {
        if (terms[i].coefficient % divisor)
            return NULL;
        terms[i].coefficient /= divisor;
    }
    return finish(arena, params, (ParamExpr){a->constant / divisor, a->count, .terms = terms});
}

const ParamExpr *param_expr_min_max(Arena *arena, const Param *params, ParamTermKind kind,
                                    const ParamExpr *a, const ParamExpr *b) {
    const ParamExpr *difference = param_expr_add(arena, params, a, -1, b);
    if (!difference)
        return NULL;
    if (difference->low >= 0 || difference->high <= 0)
        return (difference->low >= 0) == (kind == TERM_MAX) ? a : b;
    ParamTerm term = {kind, 1, .left = a, .right = b};
    return finish(arena, params, (ParamExpr){.count = 1, .terms = &term});
}

bool param_expr_equal(const ParamExpr *a, const ParamExpr *b) {
    if (a == b)
        return true;
    if (a->constant != b->constant || a->count != b->count)
        return false;
    for (size_t i = 0; i < a->count; i++)
        if (a->terms[i].coefficient != b->terms[i].coefficient ||
            !same_operand(&a->terms[i], &b->terms[i]))
            return false;
    return true;
}

static int64_t operand_value(const ParamTerm *term, const int64_t *values) {
    switch (term->kind) {
    case TERM_PARAM:
        return values[term->param];
    case TERM_MIN:
    case TERM_MAX:
        return pick(term->kind, param_expr_value(term->left, values),
                    param_expr_value(term->right, values));
    }
    UNREACHABLE();
}

int64_t param_expr_value(const ParamExpr *expr, const int64_t *values) {
    int64_t total = expr->constant;
    for (size_t i = 0; i < expr->count; i++)
        total += expr->terms[i].coefficient * operand_value(&expr->terms[i], values);
    return total;
}

const Predicate *predicate_constant(bool truth) {
    static const Predicate yes = {.kind = PREDICATE_TRUE};
    static const Predicate no = {.kind = PREDICATE_FALSE};
    return truth ? &yes : &no;
}

static const Predicate *keep(Arena *arena, Predicate predicate) {
    return arena_copy(arena, &predicate, 1, sizeof predicate);
}

const Predicate *predicate_not_negative(Arena *arena, const ParamExpr *expr) {
    if (expr->low >= 0 || expr->high < 0)
        return predicate_constant(expr->low >= 0);
    return keep(arena, (Predicate){PREDICATE_NOT_NEGATIVE, .expr = expr, .size = 1 + expr->size});
}

const Predicate *predicate_not(Arena *arena, const Predicate *a) {
    if (a->kind == PREDICATE_TRUE || a->kind == PREDICATE_FALSE)
        return predicate_constant(a->kind == PREDICATE_FALSE);
    if (a->kind == PREDICATE_NOT)
        return a->left;
    return keep(arena, (Predicate){PREDICATE_NOT, .left = a, .size = 1 + a->size});
}

static const Predicate *join(Arena *arena, PredicateKind kind, const Predicate *a,
                             const Predicate *b) {
    PredicateKind neutral = kind == PREDICATE_AND ? PREDICATE_TRUE : PREDICATE_FALSE;
    PredicateKind decisive = kind == PREDICATE_AND ? PREDICATE_FALSE : PREDICATE_TRUE;
    if (a->kind == neutral || b->kind == decisive)
        return b;
    if (b->kind == neutral || a->kind == decisive || a == b)
        return a;
    return keep(arena, (Predicate){kind, .left = a, .right = b, .size = 1 + a->size + b->size});
}

const Predicate *predicate_and(Arena *arena, const Predicate *a, const Predicate *b) {
    return join(arena, PREDICATE_AND, a, b);
}

const Predicate *predicate_or(Arena *arena, const Predicate *a, const Predicate *b) {
    return join(arena, PREDICATE_OR, a, b);
}

bool predicate_equal(const Predicate *a, const Predicate *b) {
    if (a == b)
        return true;
    if (!a || !b || a->kind != b->kind)
        return false;
    if (a->kind == PREDICATE_NOT_NEGATIVE)
        return param_expr_equal(a->expr, b->expr);
    return predicate_equal(a->left, b->left) && predicate_equal(a->right, b->right);
}

bool predicate_holds(const Predicate *predicate, const int64_t *values) {
    switch (predicate->kind) {
    case PREDICATE_NOT_NEGATIVE:
        return param_expr_value(predicate->expr, values) >= 0;
    case PREDICATE_NOT:
        return !predicate_holds(predicate->left, values);
    case PREDICATE_AND:
        return predicate_holds(predicate->left, values) &&
               predicate_holds(predicate->right, values);
    case PREDICATE_OR:
        return predicate_holds(predicate->left, values) ||
               predicate_holds(predicate->right, values);
    case PREDICATE_TRUE:
        return true;
    case PREDICATE_FALSE:
        return false;
    }
    UNREACHABLE();
}
