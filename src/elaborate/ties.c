#include "elaborate/ties.h"

#include "base/minmax.h"
#include "elaborate/conditions.h"
#include "elaborate/nodes.h"

typedef struct TieMaker {
    Scope *scope;
    const Pin *pin;
    Tie *tie;
} TieMaker;

/* The pin is at `level` wherever both `path` and `condition` hold. */
static void add_case(const TieMaker *maker, size_t level, const Condition *path,
                     const Condition *condition) {
    Arena *arena = maker->scope->arena;
    const Condition *when = condition_and(arena, path, condition);
    maker->tie->when[level] = condition_or(arena, maker->tie->when[level], when);
    maker->tie->sources = pinset_union(maker->tie->sources, when->pins);
}

/* The pin copies another: levels match by position, or in reverse order if `inverted`. */
static bool add_copy_cases(const TieMaker *maker, const Symbol *source, bool inverted, Span span,
                           const Condition *path) {
    const Pin *pin = maker->pin;
    size_t count = maker->scope->symbols->design->pins.items[source->number].level_count;
    if (count != pin->level_count) {
        diag_help(diag_error(maker->scope->diags, span, "%s has %zu levels, but %s has %zu",
                             source->name, count, pin->name, pin->level_count),
                  "say which level gives which, as in '%s == level ? ... : ...'", source->name);
        return false;
    }
    const Symbols *symbols = maker->scope->symbols;
    levels_paired(symbols,
                  (LevelPairing){span, symbols->pins.items[maker->tie->pin], source, inverted});
    for (size_t level = 0; level < count; level++)
        add_case(maker, inverted ? count - 1 - level : level, path,
                 condition_level(maker->scope->arena, source->number, (Level)level));
    return true;
}

/* While the condition holds, the pin is at `high`, or at its second level if none has that name. */
static bool add_condition_cases(const TieMaker *maker, const Expr *expr, const Condition *path) {
    Scope *scope = maker->scope;
    const Condition *condition = condition_of(scope->symbols, scope, expr);
    if (!condition)
        return false;
    if (maker->pin->level_count != 2) {
        diag_error(scope->diags, expr->span, "a condition cannot choose among %s's %zu levels",
                   maker->pin->name, maker->pin->level_count);
        return false;
    }
    size_t high = level_find(maker->pin, "high") == 0 ? 0 : 1;
    add_case(maker, high, path, condition);
    add_case(maker, 1 - high, path, condition_not(scope->arena, condition));
    return true;
}

/* Adds the cases of `expr`, which gives the level wherever `path` holds. */
static bool add_cases(const TieMaker *maker, const Expr *expr, const Condition *path) {
    Scope *scope = maker->scope;
    Arena *arena = scope->arena;
    if (expr->kind == EXPR_CONDITIONAL) {
        const Condition *choice = condition_of(scope->symbols, scope, expr->operands.items[0]);
        return choice &&
               add_cases(maker, expr->operands.items[1], condition_and(arena, path, choice)) &&
               add_cases(maker, expr->operands.items[2],
                         condition_and(arena, path, condition_not(arena, choice)));
    }
    int level = expr->kind == EXPR_NAME ? level_find(maker->pin, expr->name.text) : -1;
    if (level >= 0) {
        add_case(maker, (size_t)level, path, condition_constant(true));
        return true;
    }
    bool inverted = expr->kind == EXPR_NOT;
    const Symbol *source = expr_pin(scope->symbols, inverted ? expr->operands.items[0] : expr);
    return source ? add_copy_cases(maker, source, inverted, expr->span, path)
                  : add_condition_cases(maker, expr, path);
}

/*
 * Whether a tie at the top level was probably meant to replace a mode's too, as an outer `set`
 * does. That is so if its file is the outer one. Of two files that are equally far out, the one
 * that declares the pin gives only the pin's usual tie.
 */
static bool seems_to_replace(Arena *arena, const Decl *top, const Decl *own, const Symbol *pin) {
    if (top->origin == own->origin || top->origin->depth > own->origin->depth)
        return false;
    if (top->origin->depth == own->origin->depth && top->origin == pin->decl->origin)
        return false;
    return !same(condition_text(arena, top->expr), condition_text(arena, own->expr));
}

static void warn_of_overridden_tie(const Symbols *symbols, const Decl *top, const Decl *own,
                                   const Symbol *mode, const Symbol *pin) {
    Diag *diag =
        diag_warning(symbols->diags, top->span,
                     "this tie does not hold in mode %s, which keeps its own 'tie %s = %s'",
                     mode->name, pin->name, span_text(symbols->arena, own->expr->span));
    diag->warning = WARNING_OVERRIDDEN_TIE;
    diag->subject = pin->name;
    diag->mode = mode->name;
    diag_note(diag, own->span, "the mode's tie is here");
    diag_help(diag,
              "to replace that too, write 'override mode %s { ... }' with this tie and the "
              "mode's statements in it",
              mode->name);
}

static const Decl *winning_tie(const Symbols *symbols, const Symbol *mode, const Symbol *pin) {
    Candidates candidates = {0};
    for (size_t i = 0; mode && i < mode->mode_ties.count; i++)
        if (symbol_find(symbols, mode->mode_ties.items[i]->name) == pin)
            PUSH(symbols->arena, &candidates, mode->mode_ties.items[i]);
    if (!candidates.count && !pin->ties.count)
        return NULL;
    const char *what = format(symbols->arena, "%s is tied", pin->name);
    const Decl *top = candidates_winner(symbols, &pin->ties, what);
    const Decl *own = candidates_winner(symbols, &candidates, what);
    if (mode && top && own && seems_to_replace(symbols->arena, top, own, pin))
        warn_of_overridden_tie(symbols, top, own, mode, pin);
    return own ? own : top;
}

static const Tie *tie_of(Scope *scope, const Symbol *mode, const Symbol *symbol) {
    const Decl *decl = winning_tie(scope->symbols, mode, symbol);
    if (!decl)
        return NULL;
    const Pin *pin = &scope->symbols->design->pins.items[symbol->number];
    Tie *tie = NEW(scope->arena, Tie);
    *tie = (Tie){symbol->number, decl->span, .level_count = pin->level_count};
    for (size_t level = 0; level < pin->level_count; level++)
        tie->when[level] = condition_constant(false);
    return add_cases(&(TieMaker){scope, pin, tie}, decl->expr, condition_constant(true)) ? tie
                                                                                         : NULL;
}

typedef struct Sorter {
    const Symbols *symbols;
    const Tie *by_pin[MAX_PINS];
    bool is_open[MAX_PINS];
    Ties sorted;
} Sorter;

/* A depth-first topological sort. A pin that is met while it is still open is on a cycle. */
static void place_after_sources(Sorter *sorter, size_t pin) {
    const Tie *tie = sorter->by_pin[pin];
    const Symbols *symbols = sorter->symbols;
    if (!tie)
        return;
    if (sorter->is_open[pin]) {
        diag_error(symbols->diags, tie->span, "%s follows itself, through a cycle of ties",
                   symbols->pins.items[pin]->name);
        return;
    }
    sorter->is_open[pin] = true;
    for (size_t source = 0; source < symbols->pins.count; source++)
        if (pinset_has(tie->sources, source))
            place_after_sources(sorter, source);
    PUSH(symbols->arena, &sorter->sorted, *tie);
    sorter->by_pin[pin] = NULL;
}

Ties ties_of(Scope *scope, const Symbol *mode) {
    const Symbols *symbols = scope->symbols;
    Sorter sorter = {.symbols = symbols};
    for (size_t pin = 0; pin < symbols->pins.count; pin++)
        sorter.by_pin[pin] = tie_of(scope, mode, symbols->pins.items[pin]);
    for (size_t pin = 0; pin < symbols->pins.count; pin++)
        place_after_sources(&sorter, pin);
    return sorter.sorted;
}

static void report_tied(const Symbols *symbols, const Tie *tie, Span span) {
    Diag *diag = diag_error(symbols->diags, span, "%s is tied, so it cannot be set",
                            symbols->pins.items[tie->pin]->name);
    diag_note(diag, tie->span, "the tie is here");
}

void ties_check_body(const Symbols *symbols, const Ties *ties, const Node *body) {
    for (size_t i = 0; i < ties->count; i++) {
        const Tie *tie = &ties->items[i];
        SetNodes sets = find_set_nodes(symbols->arena, body, pinset_of(tie->pin), false);
        for (size_t j = 0; j < sets.count; j++)
            report_tied(symbols, tie, sets.items[j]->span);
    }
}

const Level *initial_levels(Scope *top, const Ties *ties) {
    const Symbols *symbols = top->symbols;
    Level *levels = NEW_ARRAY(top->arena, Level, symbols->pins.count);
    for (size_t pin = 0; pin < symbols->pins.count; pin++) {
        const Symbol *symbol = symbols->pins.items[pin];
        const Decl *decl =
            candidates_winner(symbols, &symbol->initials,
                              format(top->arena, "%s's initial level is given", symbol->name));
        if (!decl)
            continue;
        int level =
            evaluate_level(&(Env){.scope = top}, &symbols->design->pins.items[pin], decl->expr);
        levels[pin] = (Level)MAX_OF(level, 0);
        for (size_t i = 0; i < ties->count; i++)
            if (ties->items[i].pin == pin)
                report_tied(symbols, &ties->items[i], decl->span);
    }
    ties_apply(ties, levels);
    return levels;
}
