#include "elaborate/bounds.h"

#include "base/unreachable.h"
#include "elaborate/edges.h"
#include "elaborate/formula.h"
#include "tree/rule_pins.h"

static void add_exception(const Env *env, const Rule *rule, const ExceptClause *exception,
                          RuleBounds *bounds) {
    if (rule->measures[0].kind != MEASURE_ALWAYS)
        evaluate_bound(env, &exception->ranges, rule->dimension, &bounds->exception);
    const Value *time = evaluate_value(env, exception->time, DIM_TIME);
    if (!time)
        return;
    bounds->exception_seconds = value_low(env->scope->arena, *time);
    if (rat_sign(bounds->exception_seconds) < 0)
        diag_error(env->scope->diags, exception->time->span, "this time is negative");
}

/* Whether measures of this kind have entries in RuleBounds.values. */
static bool has_values(MeasureKind kind) {
    switch (kind) {
    case MEASURE_LEVELS:
    case MEASURE_CROSSOVER:
        return true;
    case MEASURE_WIDTH:
    case MEASURE_PERIOD:
    case MEASURE_DELAY:
    case MEASURE_SKEW:
    case MEASURE_COUNT:
    case MEASURE_ALWAYS:
    case MEASURE_ALWAYS_AT:
        return false;
    }
    UNREACHABLE();
}

static RuleBounds evaluate_rule_bounds(Scope *scope, const Rule *rule, const RuleSyntax *syntax,
                                       const Subjects *subjects) {
    Env env = {.scope = scope};
    RuleBounds bounds = {.applies = true};
    evaluate_bound(&env, &syntax->bound, rule->dimension, &bounds.bound);
    if (syntax->exception.time)
        add_exception(&env, rule, &syntax->exception, &bounds);
    if (!has_values(rule->measures[0].kind))
        return bounds;
    const Value **values = NEW_ARRAY(scope->arena, const Value *, rule->measure_count);
    const Formula **formulas = NEW_ARRAY(scope->arena, const Formula *, rule->measure_count);
    for (size_t i = 0; i < rule->measure_count; i++) {
        const Measure *measure = &rule->measures[i];
        const Expr *subject = subjects->items[i];
        values[i] = is_edge_measure(subject)
                        ? edge_values(scope, subject)
                        : level_values(scope, measure, subject, &rule->dimension);
        if (values[i] && measure_follows_ramps(scope->symbols->design, rule, measure))
            formulas[i] = formula_of(scope, measure, subject);
    }
    bounds.values = values;
    bounds.formulas = formulas;
    return bounds;
}

/* Whether the expression may mean something else here than at the top level. */
static bool differs(Scope *scope, const Expr *expr) {
    if (!expr)
        return false;
    const Symbol *symbol = expr_symbol(scope->symbols, expr);
    if (symbol && scope_changes(scope, symbol))
        return true;
    for (size_t i = 0; i < expr->operands.count; i++)
        if (differs(scope, expr->operands.items[i]))
            return true;
    return false;
}

static bool range_differs(Scope *scope, const RangeExprs *ranges) {
    for (size_t i = 0; i < ranges->count; i++)
        if (differs(scope, ranges->items[i].low) || differs(scope, ranges->items[i].high))
            return true;
    return false;
}

static bool rule_differs(Scope *scope, const RuleSyntax *syntax) {
    return scope != scope->top &&
           (differs(scope, syntax->subject) || range_differs(scope, &syntax->bound) ||
            range_differs(scope, &syntax->exception.ranges) ||
            differs(scope, syntax->exception.time));
}

const RuleBounds *rule_bounds_of(Scope *scope, const Symbol *mode, const Subjects *subjects,
                                 const RuleBounds *top_bounds) {
    const Symbols *symbols = scope->symbols;
    RuleBounds *bounds = NEW_ARRAY(scope->arena, RuleBounds, symbols->rules.count);
    for (size_t i = 0; i < symbols->rules.count; i++) {
        const Symbol *symbol = symbols->rules.items[i];
        const Rule *rule = &symbols->design->rules.items[i];
        if (!rule->measure_count || (symbol->mode && symbol->mode != mode))
            continue;
        bool is_shared = top_bounds && !symbol->mode && !rule_differs(scope, &symbol->decl->rule);
        bounds[i] = is_shared
                        ? top_bounds[i]
                        : evaluate_rule_bounds(scope, rule, &symbol->decl->rule, &subjects[i]);
    }
    return bounds;
}
