/*
 * Sums and multiples are pushed down into the branches of each min and max, so that only the leaves
 * do arithmetic. `max(A, B) - C` becomes `max(A - C, B - C)`, and `abs(A)` becomes `max(A, -A, 0)`.
 */
#include "elaborate/formula.h"

#include "base/unreachable.h"
#include "elaborate/conditions.h"

enum { MAX_LEAVES = 32 };

typedef struct FormulaBuilder {
    Scope *scope;
    const Measure *measure;
} FormulaBuilder;

const Value *level_values(Scope *scope, const Measure *measure, const Expr *expr,
                          const Dimension *dimension) {
    Value *values = NEW_ARRAY(scope->arena, Value, measure->combinations);
    Level levels[MAX_PINS] = {0};
    for (size_t number = 0; number < measure->combinations; number++) {
        for (size_t i = 0; i < measure->pin_count; i++) {
            size_t count = scope->symbols->design->pins.items[measure->pins[i]].level_count;
            levels[measure->pins[i]] = (Level)(number / measure->strides[i] % count);
        }
        Env env = {scope, .levels = levels};
        Datum datum = dimension ? NO_DATUM : evaluate(&env, expr);
        const Value *value = dimension ? evaluate_value(&env, expr, *dimension) : &datum.value;
        if (!value || !value->nominal)
            return NULL;
        values[number] = *value;
    }
    return values;
}

static bool reads_pins(const Symbols *symbols, const Expr *expr) {
    bool reads = expr_pin(symbols, expr);
    for (size_t i = 0; i < expr->operands.count && !reads; i++)
        reads = reads_pins(symbols, expr->operands.items[i]);
    return reads;
}

static const Formula *leaf(const FormulaBuilder *builder, const Value *values) {
    Formula formula = {FORMULA_LINEAR, values, .leaves = 1};
    return values ? arena_copy(builder->scope->arena, &formula, 1, sizeof formula) : NULL;
}

static const Formula *branch(const FormulaBuilder *builder, FormulaKind kind, const Formula *left,
                             const Formula *right) {
    if (!left || !right || left->leaves + right->leaves > MAX_LEAVES)
        return NULL;
    Formula formula = {kind, NULL, left, right, left->leaves + right->leaves};
    return arena_copy(builder->scope->arena, &formula, 1, sizeof formula);
}

static const Formula *sum(const FormulaBuilder *builder, const Formula *a, const Formula *b) {
    if (!a || !b)
        return NULL;
    if (a->kind != FORMULA_LINEAR)
        return branch(builder, a->kind, sum(builder, a->left, b), sum(builder, a->right, b));
    if (b->kind != FORMULA_LINEAR)
        return sum(builder, b, a);
    Arena *arena = builder->scope->arena;
    Value *values = NEW_ARRAY(arena, Value, builder->measure->combinations);
    for (size_t i = 0; i < builder->measure->combinations; i++)
        values[i] = value_add(arena, a->values[i], b->values[i]);
    return leaf(builder, values);
}

/* A negative factor turns each min into a max, so the sign has to be certain. */
static const Formula *scaled(const FormulaBuilder *builder, const Formula *a, Value factor) {
    Arena *arena = builder->scope->arena;
    if (!a)
        return NULL;
    if (a->kind != FORMULA_LINEAR) {
        bool is_negative = rat_sign(value_low(arena, factor)) < 0;
        if (is_negative && rat_sign(value_high(arena, factor)) > 0)
            return NULL;
        return branch(builder, (a->kind == FORMULA_MAX) != is_negative ? FORMULA_MAX : FORMULA_MIN,
                      scaled(builder, a->left, factor), scaled(builder, a->right, factor));
    }
    Value *values = NEW_ARRAY(arena, Value, builder->measure->combinations);
    for (size_t i = 0; i < builder->measure->combinations; i++)
        values[i] = value_mul(arena, a->values[i], factor);
    return leaf(builder, values);
}

static Value number(const FormulaBuilder *builder, int64_t amount) {
    return value_exact(rat_int(builder->scope->arena, amount), DIM_NUMBER);
}

static const Formula *build(const FormulaBuilder *builder, const Expr *expr);

static const Formula *product(const FormulaBuilder *builder, const Expr *varying, const Expr *fixed,
                              bool divides) {
    Scope *scope = builder->scope;
    const Value *factor = reads_pins(scope->symbols, fixed)
                              ? NULL
                              : level_values(scope, builder->measure, fixed, NULL);
    if (!factor)
        return NULL;
    if (divides && rat_sign(value_low(scope->arena, *factor)) <= 0 &&
        rat_sign(value_high(scope->arena, *factor)) >= 0)
        return NULL;
    return scaled(builder, build(builder, varying),
                  divides ? value_div(scope->arena, number(builder, 1), *factor) : *factor);
}

static const Formula *arithmetic(const FormulaBuilder *builder, const Expr *expr) {
    const Expr *a = expr->operands.items[0], *b = expr->operands.items[1];
    switch (expr->arithmetic) {
    case ARITHMETIC_ADD:
        return sum(builder, build(builder, a), build(builder, b));
    case ARITHMETIC_SUBTRACT:
        return sum(builder, build(builder, a),
                   scaled(builder, build(builder, b), number(builder, -1)));
    case ARITHMETIC_MULTIPLY:
        return reads_pins(builder->scope->symbols, a) ? product(builder, a, b, false)
                                                      : product(builder, b, a, false);
    case ARITHMETIC_DIVIDE:
        return product(builder, a, b, true);
    }
    UNREACHABLE();
}

static const Formula *call(const FormulaBuilder *builder, const Expr *expr) {
    const char *name = expr->name.text;
    const Formula *result = build(builder, expr->operands.items[0]);
    if (same(name, "abs")) {
        const Formula *either =
            branch(builder, FORMULA_MAX, result, scaled(builder, result, number(builder, -1)));
        while (result && result->kind != FORMULA_LINEAR)
            result = result->left;
        return branch(builder, FORMULA_MAX, either, scaled(builder, result, number(builder, 0)));
    }
    if (!same(name, "min") && !same(name, "max"))
        return NULL;
    for (size_t i = 1; i < expr->operands.count; i++)
        result = branch(builder, same(name, "min") ? FORMULA_MIN : FORMULA_MAX, result,
                        build(builder, expr->operands.items[i]));
    return result;
}

static const Formula *conditional(const FormulaBuilder *builder, const Expr *expr) {
    Expr *const *operands = expr->operands.items;
    bool truth;
    if (reads_pins(builder->scope->symbols, operands[0]) ||
        !evaluate_boolean(&(Env){.scope = builder->scope}, operands[0], &truth))
        return NULL;
    return build(builder, operands[truth ? 1 : 2]);
}

static const Formula *build(const FormulaBuilder *builder, const Expr *expr) {
    const Symbols *symbols = builder->scope->symbols;
    if (expr_pin(symbols, expr) || !reads_pins(symbols, expr))
        return leaf(builder, level_values(builder->scope, builder->measure, expr, NULL));
    switch (expr->kind) {
    case EXPR_NEGATE:
        return scaled(builder, build(builder, expr->operands.items[0]), number(builder, -1));
    case EXPR_ARITHMETIC:
        return arithmetic(builder, expr);
    case EXPR_CALL:
        return call(builder, expr);
    case EXPR_CONDITIONAL:
        return conditional(builder, expr);
    case EXPR_NUMBER:
    case EXPR_TICKS:
    case EXPR_STRING:
    case EXPR_TRUE:
    case EXPR_FALSE:
    case EXPR_NAME:
    case EXPR_LEVEL:
    case EXPR_LIST:
    case EXPR_NOT:
    case EXPR_COMPARISON:
    case EXPR_AND:
    case EXPR_OR:
        return NULL;
    }
    UNREACHABLE();
}

const Formula *formula_of(Scope *scope, const Measure *measure, const Expr *subject) {
    return build(&(FormulaBuilder){scope, measure}, subject);
}
