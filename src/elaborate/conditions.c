#include "elaborate/conditions.h"

#include "base/unreachable.h"

const Symbol *expr_pin(const Symbols *symbols, const Expr *expr) {
    const Symbol *symbol = expr->kind == EXPR_NAME ? symbol_find(symbols, expr->name) : NULL;
    return symbol && symbol->kind == SYMBOL_PIN ? symbol : NULL;
}

static const Condition *pin_at(const Symbols *symbols, const Symbol *symbol, Name level_name) {
    int level = level_lookup(symbols, &symbols->design->pins.items[symbol->number], level_name);
    return level < 0 ? NULL : condition_level(symbols->arena, symbol->number, (Level)level);
}

/* As in a tie, levels match by position. */
static const Condition *pins_equal(const Symbols *symbols, const Symbol *a, const Symbol *b,
                                   Span span) {
    Arena *arena = symbols->arena;
    size_t count = symbols->design->pins.items[a->number].level_count;
    if (count != symbols->design->pins.items[b->number].level_count) {
        diag_error(symbols->diags, span,
                   "%s and %s cannot be compared, because they have different numbers of levels",
                   a->name, b->name);
        return NULL;
    }
    levels_paired(symbols, (LevelPairing){span, a, b, false});
    const Condition *equal = condition_constant(false);
    for (size_t level = 0; level < count; level++)
        equal = condition_or(arena, equal,
                             condition_and(arena, condition_level(arena, a->number, (Level)level),
                                           condition_level(arena, b->number, (Level)level)));
    return equal;
}

/* `pin == x` or `pin != x`, where x is one of the pin's levels or another pin. */
static const Condition *comparison_of(const Symbols *symbols, const Symbol *pin, const Expr *expr) {
    const Expr *level = expr->operands.items[1];
    if (level->kind != EXPR_NAME) {
        level_expected(symbols, &symbols->design->pins.items[pin->number], level->span);
        return NULL;
    }
    bool is_level = level_find(&symbols->design->pins.items[pin->number], level->name.text) >= 0;
    const Symbol *other = is_level ? NULL : expr_pin(symbols, level);
    const Condition *equal =
        other ? pins_equal(symbols, pin, other, expr->span) : pin_at(symbols, pin, level->name);
    return equal && expr->comparison == COMPARE_NOT_EQUAL ? condition_not(symbols->arena, equal)
                                                          : equal;
}

/* A part of a condition that reads no pin. */
static const Condition *constant_of(const Symbols *symbols, Scope *constants, const Expr *expr) {
    bool truth;
    if (constants)
        return evaluate_boolean(&(Env){.scope = constants}, expr, &truth)
                   ? condition_constant(truth)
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
    switch (expr->kind) {
    case EXPR_TRUE:
    case EXPR_FALSE:
        return condition_constant(expr->kind == EXPR_TRUE);
    case EXPR_NAME: {
        const Symbol *pin = expr_pin(symbols, expr);
        return pin ? pin_at(symbols, pin, (Name){"high", expr->span})
                   : constant_of(symbols, constants, expr);
    }
    case EXPR_COMPARISON: {
        const Symbol *pin =
            expr_is_equality(expr) ? expr_pin(symbols, expr->operands.items[0]) : NULL;
        return pin ? comparison_of(symbols, pin, expr) : constant_of(symbols, constants, expr);
    }
    case EXPR_NOT: {
        const Condition *operand = condition_of(symbols, constants, expr->operands.items[0]);
        return operand ? condition_not(arena, operand) : NULL;
    }
    case EXPR_AND:
    case EXPR_OR: {
        const Condition *left = condition_of(symbols, constants, expr->operands.items[0]);
        const Condition *right = condition_of(symbols, constants, expr->operands.items[1]);
        if (!left || !right)
            return NULL;
        return (expr->kind == EXPR_AND ? condition_and : condition_or)(arena, left, right);
    }
    case EXPR_NUMBER:
    case EXPR_TICKS:
    case EXPR_STRING:
    case EXPR_LEVEL:
    case EXPR_CALL:
    case EXPR_LIST:
    case EXPR_NEGATE:
    case EXPR_ARITHMETIC:
    case EXPR_CONDITIONAL:
        return constant_of(symbols, constants, expr);
    }
    UNREACHABLE();
}

static const char *operand_text(Arena *arena, const Expr *parent, size_t index) {
    const Expr *operand = parent->operands.items[index];
    bool binds_looser = parent->kind == EXPR_NOT
                            ? operand->operands.count > 1
                            : parent->kind == EXPR_AND && operand->kind == EXPR_OR;
    return format(arena, binds_looser ? "(%s)" : "%s", condition_text(arena, operand));
}

static const char *infix_text(Arena *arena, const Expr *expr, const char *sign) {
    return format(arena, "%s %s %s", operand_text(arena, expr, 0), sign,
                  operand_text(arena, expr, 1));
}

const char *condition_text(Arena *arena, const Expr *expr) {
    switch (expr->kind) {
    case EXPR_NAME:
        return expr->name.text;
    case EXPR_NOT:
        return format(arena, "!%s", operand_text(arena, expr, 0));
    case EXPR_AND:
        return infix_text(arena, expr, "&&");
    case EXPR_OR:
        return infix_text(arena, expr, "||");
    case EXPR_COMPARISON:
        if (expr_is_equality(expr))
            return infix_text(arena, expr, expr->comparison == COMPARE_EQUAL ? "==" : "!=");
        return span_text(arena, expr->span);
    case EXPR_NUMBER:
    case EXPR_TICKS:
    case EXPR_STRING:
    case EXPR_TRUE:
    case EXPR_FALSE:
    case EXPR_LEVEL:
    case EXPR_CALL:
    case EXPR_LIST:
    case EXPR_NEGATE:
    case EXPR_ARITHMETIC:
    case EXPR_CONDITIONAL:
        return span_text(arena, expr->span);
    }
    UNREACHABLE();
}

/* "V1 rises", "V1 leaves mid", "(V1 && V2) begins" */
static const char *edge_text(Arena *arena, const Expr *expr, bool rises) {
    switch (expr->kind) {
    case EXPR_NOT:
        return edge_text(arena, expr->operands.items[0], !rises);
    case EXPR_NAME:
        return format(arena, "%s %s", expr->name.text, rises ? "rises" : "falls");
    case EXPR_COMPARISON:
        if (!expr_is_equality(expr))
            break;
        return format(arena, "%s %s %s", expr->operands.items[0]->name.text,
                      rises == (expr->comparison == COMPARE_EQUAL) ? "goes to" : "leaves",
                      expr->operands.items[1]->name.text);
    case EXPR_NUMBER:
    case EXPR_TICKS:
    case EXPR_STRING:
    case EXPR_TRUE:
    case EXPR_FALSE:
    case EXPR_LEVEL:
    case EXPR_CALL:
    case EXPR_LIST:
    case EXPR_NEGATE:
    case EXPR_ARITHMETIC:
    case EXPR_AND:
    case EXPR_OR:
    case EXPR_CONDITIONAL:
        break;
    }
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
