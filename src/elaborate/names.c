#include "elaborate/names.h"

#include "elaborate/operators.h"
#include "elaborate/rules.h"

/* Where an expression stands. */
typedef struct Place {
    const Symbols *symbols;
    Names locals; /* a wave's parameters, or a pin's levels */
    bool reads_pins, is_rule;
} Place;

static bool is_local(const Place *place, const char *name) {
    for (size_t i = 0; i < place->locals.count; i++)
        if (same(place->locals.items[i].text, name))
            return true;
    return false;
}

static Symbol *use(const Place *place, Name name, unsigned kinds, const char *noun) {
    /* The locals are values, so they are no answer where a pin, wave or input is wanted. */
    const Names *locals = kinds & VALUE_KINDS ? &place->locals : NULL;
    Symbol *symbol = symbol_lookup(place->symbols, name, kinds, noun, locals);
    if (symbol) {
        symbol->is_used = true;
        symbol->is_in_rule |= place->is_rule;
    }
    return symbol;
}

static const Pin *pin_of(const Place *place, const Symbol *symbol) {
    return symbol && symbol->kind == SYMBOL_PIN
               ? &place->symbols->design->pins.items[symbol->number]
               : NULL;
}

static const Pin *named_pin(const Place *place, const Expr *expr) {
    if (expr->kind != EXPR_NAME || is_local(place, expr->name.text))
        return NULL;
    return pin_of(place, map_get_name(&place->symbols->names, expr->name.text));
}

/* Whether its arguments are worth a look. */
static bool check_function(const Place *place, Name name) {
    Suggestion suggestion = {.word = name.text};
    for (const Function *function = functions; function->name; function++) {
        if (same(function->name, name.text))
            return true;
        suggestion_offer(&suggestion, function->name);
    }
    if (is_rule_word(name.text)) {
        bool is_in_place = place->is_rule && place->reads_pins;
        if (!is_in_place)
            report_no_function(place->symbols->diags, name);
        return is_in_place;
    }
    for (const char *const *word = rule_words; *word && place->is_rule; word++)
        suggestion_offer(&suggestion, *word);
    diag_suggest(report_no_function(place->symbols->diags, name), &suggestion);
    return true;
}

static void check_expr(const Place *place, const Expr *expr) {
    if (!expr)
        return;
    size_t operands = expr->operands.count;
    if (expr->kind == EXPR_NAME && !is_local(place, expr->name.text)) {
        use(place, expr->name, VALUE_KINDS | (place->reads_pins ? KIND(SYMBOL_PIN) : 0),
            place->reads_pins ? "pin or value" : "value");
    } else if (expr->kind == EXPR_LEVEL) {
        const Pin *pin = pin_of(place, use(place, expr->name, KIND(SYMBOL_PIN), "pin"));
        if (pin)
            level_lookup(place->symbols, pin, expr->level);
    } else if (expr->kind == EXPR_CALL) {
        if (!check_function(place, expr->name))
            return;
    } else if (place->reads_pins && (expr->kind == EXPR_EQUAL || expr->kind == EXPR_UNEQUAL)) {
        /* After a pin, or a list of them, may come a level: conditions.c looks that up. */
        const Expr *left = expr->operands.items[0];
        if ((named_pin(place, left) || left->kind == EXPR_LIST) &&
            !named_pin(place, expr->operands.items[1]))
            operands = 1;
    }
    for (size_t i = 0; i < operands; i++)
        check_expr(place, expr->operands.items[i]);
}

static void check_ranges(const Place *place, const RangeExprs *ranges) {
    for (size_t i = 0; i < ranges->count; i++) {
        check_expr(place, ranges->items[i].low);
        check_expr(place, ranges->items[i].high);
    }
}

static void check_definition(const Place *place, const Definition *definition) {
    check_expr(place, definition->value);
    check_expr(place, definition->tolerance);
    check_ranges(place, &definition->ranges);
}

/* A place in which a pin's levels are known by their bare names. */
static Place among_levels(const Symbols *symbols, Name pin_name) {
    Place place = {.symbols = symbols};
    const Pin *pin =
        pin_name.text ? pin_of(&place, map_get_name(&symbols->names, pin_name.text)) : NULL;
    for (size_t i = 0; pin && i < pin->level_count; i++)
        PUSH(symbols->arena, &place.locals, (Name){.text = pin->level_names[i]});
    return place;
}

/* The right side of `PIN = level`. */
static void check_level(const Place *place, const Pin *pin, const Expr *expr) {
    if (expr->kind == EXPR_NAME) {
        level_lookup(place->symbols, pin, expr->name);
    } else if (expr->kind == EXPR_CHOICE) {
        check_expr(place, expr->operands.items[0]);
        check_level(place, pin, expr->operands.items[1]);
        check_level(place, pin, expr->operands.items[2]);
    }
}

static const Pin *drive(const Place *place, Name name) {
    Symbol *symbol = use(place, name, KIND(SYMBOL_PIN), "pin or signal");
    if (symbol)
        symbol->is_driven = true;
    return pin_of(place, symbol);
}

static void check_assignment(const Place *place, Name pin_name, const Expr *level) {
    const Pin *pin = drive(place, pin_name);
    if (pin)
        check_level(place, pin, level);
}

static void check_call(const Place *place, const Expr *call) {
    use(place, call->name, KIND(SYMBOL_WAVE), "wave");
    for (size_t i = 0; i < call->operands.count; i++)
        check_expr(place, call->operands.items[i]);
}

static void check_input(const Place *place, const Expr *expr) {
    if (expr->kind == EXPR_NOT)
        expr = expr->operands.items[0];
    if (expr->kind == EXPR_NAME)
        use(place, expr->name, KIND(SYMBOL_INPUT), "input");
    else
        diag_error(place->symbols->diags, expr->span,
                   "'until' waits for one input: write 'until NAME' or 'until !NAME'");
}

static void check_decl(const Symbols *symbols, const Decl *decl);

/* `owner` is the declaration whose own braces these are, if any. */
static void check_member(const Place *place, const Decl *member, const Decl *owner) {
    bool is_require = member->kind == DECL_REQUIRE;
    if (owner && owner->kind == DECL_MODE)
        check_decl(place->symbols, member);
    else if (owner && owner->kind == DECL_WAVE && is_require)
        check_expr(place, member->expr);
    else
        diag_error(place->symbols->diags, member->span,
                   "this may appear only at the top level, or directly in a mode%s",
                   is_require ? " or wave" : "");
}

static void check_block(const Place *place, Block block, const Decl *owner) {
    for (size_t i = 0; i < block.count; i++) {
        const Stmt *stmt = block.items[i];
        if (stmt->kind == STMT_MEMBER)
            check_member(place, stmt->member, owner);
        else if (stmt->kind == STMT_CALL || stmt->kind == STMT_WITH)
            check_call(place, stmt->expr);
        else if (stmt->kind == STMT_UNTIL)
            check_input(place, stmt->expr);
        else
            check_expr(place, stmt->expr);

        for (size_t j = 0; j < stmt->assignments.count; j++)
            check_assignment(place, stmt->assignments.items[j].pin,
                             stmt->assignments.items[j].level);
        check_block(place, stmt->body, NULL);
        check_block(place, stmt->otherwise, NULL);
    }
}

static void check_program(const Symbols *symbols, const Decl *decl) {
    Place place = {.symbols = symbols};
    for (size_t i = 0; i < decl->names.count; i++) {
        Name name = decl->names.items[i];
        if (is_local(&place, name.text))
            diag_error(symbols->diags, name.span, "'%s' is declared twice", name.text);
        PUSH(symbols->arena, &place.locals, name);
    }
    check_block(&place, decl->body, decl);
}

static void check_rule(const Symbols *symbols, const RuleSyntax *rule) {
    Place place = {symbols, .reads_pins = true, .is_rule = true};
    check_expr(&place, rule->subject);
    check_expr(&place, rule->during);
    place.reads_pins = false;
    check_ranges(&place, &rule->bound);
    if (!excepts_skew(rule))
        check_ranges(&place, &rule->exception.ranges);
    check_expr(&place, rule->exception.time);
}

static void check_silence(const Symbols *symbols, const Decl *decl) {
    Diagnostics *diags = symbols->diags;
    Warning warning = diags_find_warning(diags, decl->span, decl->name.text);
    if (!warning)
        return;
    if (!decl->names.count)
        PUSH(symbols->arena, &diags->silences, (Silence){warning, NULL});
    for (size_t i = 0; i < decl->names.count; i++) {
        Name name = decl->names.items[i];
        if (map_get_name(&symbols->rule_names, name.text) ||
            symbol_lookup(symbols, name, ~0U, "name", NULL))
            PUSH(symbols->arena, &diags->silences, (Silence){warning, name.text});
    }
}

static void mark_names(const Symbols *symbols, const Expr *expr) {
    if (!expr)
        return;
    Symbol *symbol = expr->kind == EXPR_NAME || expr->kind == EXPR_LEVEL
                         ? map_get_name(&symbols->names, expr->name.text)
                         : NULL;
    if (symbol)
        symbol->is_used = true;
    for (size_t i = 0; i < expr->operands.count; i++)
        mark_names(symbols, expr->operands.items[i]);
}

/* A section has words of its own among the names, so its own module reports the unknown ones. */
static void mark_entry(const Symbols *symbols, const Entry *entry) {
    for (size_t i = 0; i < entry->values.count; i++)
        mark_names(symbols, entry->values.items[i]);
    mark_names(symbols, entry->tolerance);
    mark_names(symbols, entry->during);
    for (size_t i = 0; i < entry->entries.count; i++)
        mark_entry(symbols, entry->entries.items[i]);
}

static void check_decl(const Symbols *symbols, const Decl *decl) {
    Place place = among_levels(
        symbols, decl->kind == DECL_PIN || decl->kind == DECL_TIE ? decl->name : decl->owner);
    place.reads_pins = decl->kind == DECL_TIE;
    switch (decl->kind) {
    case DECL_INITIAL:
        check_assignment(&place, decl->name, decl->expr);
        break;
    case DECL_WAVE:
    case DECL_MODE:
    case DECL_IDLE:
    case DECL_STARTUP:
        check_program(symbols, decl);
        break;
    case DECL_RULE:
        check_rule(symbols, &decl->rule);
        break;
    case DECL_SECTION:
        mark_entry(symbols, decl->section);
        break;
    case DECL_SILENCE:
        check_silence(symbols, decl);
        break;
    default:
        if (decl->kind == DECL_TIE)
            drive(&place, decl->name);
        check_expr(&place, decl->expr);
        check_definition(&place, &decl->value);
        for (size_t i = 0; i < decl->levels.count; i++)
            check_definition(&place, &decl->levels.items[i]);
    }
}

void names_check(const Symbols *symbols) {
    for (size_t i = 0; i < symbols->program->decls.count; i++)
        check_decl(symbols, symbols->program->decls.items[i]);
}
