#include "elaborate/conditions.h"

const Symbol *expr_pin(const Symbols *symbols, const Expr *expr) {
    const Symbol *symbol =
        expr->kind == EXPR_NAME ? map_get_name(&symbols->names, expr->name.text) : NULL;
    return symbol && symbol->kind == SYMBOL_PIN ? symbol : NULL;
}

static const Condition *pin_at(const Symbols *symbols, const Symbol *symbol, Name level_name) {
    int level = level_lookup(symbols, &symbols->design->pins.items[symbol->number], level_name);
    return level < 0 ? NULL : condition_level(symbols->arena, symbol->number, (Level)level);
}

/* As in a tie, levels match by position. */
static const Condition *pins_alike(const Symbols *symbols, const Symbol *a, const Symbol *b,
                                   Span span) {
    Arena *arena = symbols->arena;
    size_t count = symbols->design->pins.items[a->number].level_count;
    if (count != symbols->design->pins.items[b->number].level_count) {
        diag_error(symbols->diags, span,
                   "%s and %s cannot be compared, because they have different numbers of levels",
                   a->name, b->name);
        return NULL;
    }
    const Condition *alike = condition_constant(false);
    for (size_t level = 0; level < count; level++)
        alike = condition_or(arena, alike,
                             condition_and(arena, condition_level(arena, a->number, (Level)level),
                                           condition_level(arena, b->number, (Level)level)));
    return alike;
}

static const Condition *comparison_of(const Symbols *symbols, const Symbol *pin, const Expr *expr) {
    const Expr *level = expr->operands.items[1];
    if (level->kind != EXPR_NAME) {
        level_expected(symbols, &symbols->design->pins.items[pin->number], level->span);
        return NULL;
    }
    bool is_level = level_find(&symbols->design->pins.items[pin->number], level->name.text) >= 0;
    const Symbol *other = is_level ? NULL : expr_pin(symbols, level);
    const Condition *equal =
        other ? pins_alike(symbols, pin, other, expr->span) : pin_at(symbols, pin, level->name);
    return equal && expr->kind == EXPR_UNEQUAL ? condition_not(symbols->arena, equal) : equal;
}

static const Condition *constant_of(const Symbols *symbols, Scope *constants, const Expr *expr) {
    bool truth = expr->kind == EXPR_TRUE;
    if (truth || expr->kind == EXPR_FALSE)
        return condition_constant(truth);
    if (constants)
        return evaluate_truth(&(Env){.scope = constants}, expr, &truth) ? condition_constant(truth)
                                                                        : NULL;
    if (expr->kind == EXPR_NAME &&
        !symbol_lookup(symbols, expr->name, VALUE_KINDS | KIND(SYMBOL_PIN), "pin or value", NULL))
        return NULL;
    diag_help(diag_error(symbols->diags, expr->span, "expected a condition on pins"),
              "write PIN, PIN == level or PIN != level, and join them with !, && and ||");
    return NULL;
}

const Condition *condition_of(const Symbols *symbols, Scope *constants, const Expr *expr) {
    Arena *arena = symbols->arena;
    const Symbol *pin = expr_pin(symbols, expr);
    if (pin)
        return pin_at(symbols, pin, (Name){"high", expr->span});
    if (expr->kind == EXPR_EQUAL || expr->kind == EXPR_UNEQUAL)
        pin = expr_pin(symbols, expr->operands.items[0]);
    if (pin)
        return comparison_of(symbols, pin, expr);
    if (expr->kind != EXPR_NOT && expr->kind != EXPR_AND && expr->kind != EXPR_OR)
        return constant_of(symbols, constants, expr);

    const Condition *left = condition_of(symbols, constants, expr->operands.items[0]);
    if (expr->kind == EXPR_NOT)
        return left ? condition_not(arena, left) : NULL;
    const Condition *right = condition_of(symbols, constants, expr->operands.items[1]);
    if (!left || !right)
        return NULL;
    return (expr->kind == EXPR_AND ? condition_and : condition_or)(arena, left, right);
}

static const char *operand_text(Arena *arena, const Expr *parent, size_t index) {
    const Expr *operand = parent->operands.items[index];
    bool binds_looser = parent->kind == EXPR_NOT
                            ? operand->operands.count > 1
                            : parent->kind == EXPR_AND && operand->kind == EXPR_OR;
    return format(arena, binds_looser ? "(%s)" : "%s", condition_text(arena, operand));
}

const char *condition_text(Arena *arena, const Expr *expr) {
    static const char *const signs[] = {
        [EXPR_EQUAL] = "==", [EXPR_UNEQUAL] = "!=", [EXPR_AND] = "&&", [EXPR_OR] = "||"};
    if (expr->kind == EXPR_NOT)
        return format(arena, "!%s", operand_text(arena, expr, 0));
    if (expr->kind < COUNT_OF(signs) && signs[expr->kind])
        return format(arena, "%s %s %s", operand_text(arena, expr, 0), signs[expr->kind],
                      operand_text(arena, expr, 1));
    return expr->kind == EXPR_NAME ? expr->name.text : span_text(arena, expr->span);
}

static const char *edge_text(Arena *arena, const Expr *expr, bool rises) {
    if (expr->kind == EXPR_NOT)
        return edge_text(arena, expr->operands.items[0], !rises);
    if (expr->kind == EXPR_NAME)
        return format(arena, "%s %s", expr->name.text, rises ? "rises" : "falls");
    if (expr->kind == EXPR_EQUAL || expr->kind == EXPR_UNEQUAL)
        return format(arena, "%s %s %s", expr->operands.items[0]->name.text,
                      rises == (expr->kind == EXPR_EQUAL) ? "goes to" : "leaves",
                      expr->operands.items[1]->name.text);
    return format(arena, "(%s) %s", condition_text(arena, expr), rises ? "begins" : "ends");
}

Event edge_of(Arena *arena, const Condition *condition, const Expr *expr, bool rises) {
    return (Event){rises ? condition : condition_not(arena, condition),
                   edge_text(arena, expr, rises)};
}

bool event_of(const Symbols *symbols, const Expr *expr, Event *event) {
    bool is_call = expr->kind == EXPR_CALL && expr->operands.count == 1;
    bool rises = is_call && same(expr->name.text, "rise");
    if (!rises && !(is_call && same(expr->name.text, "fall"))) {
        diag_error(symbols->diags, expr->span, "expected an event: rise(...) or fall(...)");
        return false;
    }
    const Condition *condition = condition_of(symbols, NULL, expr->operands.items[0]);
    if (condition)
        *event = edge_of(symbols->arena, condition, expr->operands.items[0], rises);
    return condition != NULL;
}
