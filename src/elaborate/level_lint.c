#include "elaborate/level_lint.h"

#include "elaborate/operators.h"

/* 1 for `low`, 2 for `mid` and 3 for `high`. Any other name says nothing of its place, and is 0. */
static int name_rank(const char *name) {
    static const char *const names[] = {"low", "mid", "high"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (same(names[i], name))
            return (int)i + 1;
    return 0;
}

/* Whether the names alone say that level `a` is below level `b`. */
static bool is_named_below(const Pin *pin, size_t a, size_t b) {
    int rank = name_rank(pin->level_names[a]);
    return rank && rank < name_rank(pin->level_names[b]);
}

static const Pin *pin_of(const Symbols *symbols, const Symbol *symbol) {
    return &symbols->design->pins.items[symbol->number];
}

/* The nominal voltage. NULL for a signal, and after an error. */
static Rat level_voltage(Scope *scope, const Symbol *pin, size_t level) {
    return pin->slot_count ? scope_value(scope, &pin->slots[level], NOWHERE).value.nominal : NULL;
}

static bool has_lower_voltage(Scope *scope, const Symbol *pin, size_t a, size_t b) {
    Rat first = level_voltage(scope, pin, a);
    Rat second = level_voltage(scope, pin, b);
    return first && second && rat_compare(first, second) < 0;
}

/* The order of declaration */

static void warn_of_order(const Symbols *symbols, const Symbol *symbol, size_t early, size_t late) {
    const Pin *pin = pin_of(symbols, symbol);
    const char *upper = pin->level_names[early];
    const char *lower = pin->level_names[late];
    Diag *diag = diag_warning(symbols->diags, symbol->decl->levels.items[early].name.span,
                              "%s declares '%s' before '%s', so '%s' is its level number %zu and "
                              "'%s' is number %zu",
                              pin->name, upper, lower, upper, early, lower, late);
    diag->warning = WARNING_LEVEL_ORDER;
    diag->subject = pin->name;
    diag_note(diag, NOWHERE,
              "the port puts out these numbers unless a driver gives codes, ties pair levels by "
              "them, and without 'initial' the pin is at '%s' in reset",
              pin->level_names[0]);
    diag_help(diag, "declare '%s' before '%s'; if the pin's driver inverts, say so with 'driver'",
              lower, upper);
}

static void lint_order_of_pin(const Symbols *symbols, const Symbol *symbol) {
    const Pin *pin = pin_of(symbols, symbol);
    for (size_t early = 0; early < pin->level_count; early++) {
        for (size_t late = pin->level_count - 1; late > early; late--) {
            if (is_named_below(pin, late, early)) {
                warn_of_order(symbols, symbol, early, late);
                return;
            }
        }
    }
}

void lint_level_order(const Symbols *symbols) {
    for (size_t i = 0; i < symbols->pins.count; i++)
        lint_order_of_pin(symbols, symbols->pins.items[i]);
}

/* Voltages */

static void warn_of_voltages(Scope *scope, const Symbol *pin, size_t lower, size_t upper) {
    Arena *arena = scope->arena;
    const Slot *low = &pin->slots[lower];
    const Slot *high = &pin->slots[upper];
    Rat from = level_voltage(scope, pin, lower);
    Rat to = level_voltage(scope, pin, upper);
    const Decl *set = outer_decl(scope_outermost_set(scope, high), scope_outermost_set(scope, low));
    Diag *diag = diag_warning(
        scope->diags, set ? set->span : scope_source(scope, high),
        "%s is %s, which is below %s at %s, so the voltage falls when %s goes to '%s'", high->name,
        quantity_text_apart(arena, to, from, DIM_VOLTAGE), low->name,
        quantity_text_apart(arena, from, to, DIM_VOLTAGE), pin->name, high->definition->name.text);
    diag->warning = WARNING_LEVEL_VOLTAGE;
    diag->subject = pin->name;
    if (set)
        diag_note(diag, pin->decl->span, "%s is declared here", pin->name);
    diag_help(diag, "check the signs, and give the voltages that the sensor sees; if the pin's "
                    "driver inverts, say so with 'driver'");
}

static void lint_voltages_of_pin(Scope *scope, const Symbol *symbol) {
    const Pin *pin = pin_of(scope->symbols, symbol);
    for (size_t lower = 0; lower < pin->level_count; lower++) {
        for (size_t upper = pin->level_count; upper--;) {
            if (is_named_below(pin, lower, upper) &&
                has_lower_voltage(scope, symbol, upper, lower) &&
                !(scope->mode && has_lower_voltage(scope->top, symbol, upper, lower))) {
                warn_of_voltages(scope, symbol, lower, upper);
                return;
            }
        }
    }
}

void lint_level_voltages(Scope *scope) {
    for (size_t i = 0; i < scope->symbols->pins.count; i++)
        lint_voltages_of_pin(scope, scope->symbols->pins.items[i]);
}

/* Pairings */

/* The level of the right pin that goes with this level of the left one. */
static size_t partner(const LevelPairing *pairing, size_t level_count, size_t level) {
    return pairing->is_reversed ? level_count - 1 - level : level;
}

/* By name if both names have a rank, and otherwise by voltage if `by_voltage`. */
static bool is_below(Scope *top, const Symbol *symbol, size_t a, size_t b, bool by_voltage) {
    const Pin *pin = pin_of(top->symbols, symbol);
    if (name_rank(pin->level_names[a]) && name_rank(pin->level_names[b]))
        return is_named_below(pin, a, b);
    return by_voltage && has_lower_voltage(top, symbol, a, b);
}

/*
 * Levels are unlike if a name that both pins have is at different positions. They are also unlike
 * if one pin goes down as the other goes up, or in a reversed pairing if both go up. Where the two
 * lists of names are the same, the names say what is meant, whatever the voltages are.
 */
static bool pairs_unlike_levels(Scope *top, const LevelPairing *pairing) {
    const Pin *left = pin_of(top->symbols, pairing->left);
    const Pin *right = pin_of(top->symbols, pairing->right);
    size_t count = left->level_count;
    bool names_differ = false;
    for (size_t i = 0; i < count; i++) {
        int namesake = level_find(right, left->level_names[i]);
        if (namesake >= 0 && (size_t)namesake != i)
            return true;
        names_differ |= namesake < 0;
    }
    for (size_t a = 0; a < count; a++) {
        for (size_t b = 0; b < count; b++) {
            size_t from = partner(pairing, count, pairing->is_reversed ? a : b);
            size_t to = partner(pairing, count, pairing->is_reversed ? b : a);
            if (is_below(top, pairing->left, a, b, names_differ) &&
                is_below(top, pairing->right, from, to, names_differ))
                return true;
        }
    }
    return false;
}

static void warn_of_pairing(const Symbols *symbols, const LevelPairing *pairing) {
    const Pin *left = pin_of(symbols, pairing->left);
    const Pin *right = pin_of(symbols, pairing->right);
    Text pairs = text_new(symbols->arena);
    for (size_t i = 0; i < left->level_count; i++)
        text_printf(&pairs, "%s%s.%s with %s.%s", i ? ", " : "", left->name, left->level_names[i],
                    right->name, right->level_names[partner(pairing, left->level_count, i)]);
    Diag *diag = diag_warning(symbols->diags, pairing->span,
                              "this pairs levels by their order of declaration: %s", pairs.data);
    diag->warning = WARNING_UNLIKE_LEVELS;
    diag->subject = left->name;
    diag_note(diag, left->span, "%s is declared here", left->name);
    diag_note(diag, right->span, "%s is declared here", right->name);
    diag_help(diag,
              "declare the levels of both pins in the same order, or name the levels that you "
              "mean, as in '%s == %s'",
              right->name, right->level_names[0]);
}

void lint_level_pairings(Scope *top) {
    const LevelPairings *pairings = top->symbols->pairings;
    for (size_t i = 0; i < pairings->list.count; i++)
        if (pairs_unlike_levels(top, &pairings->list.items[i]))
            warn_of_pairing(top->symbols, &pairings->list.items[i]);
}
