#include "elaborate/scope.h"

#include "elaborate/evaluate.h"

typedef enum Progress { NOT_BEGUN, UNDER_WAY, FINISHED } Progress;

typedef struct Cell {
    Progress progress;
    const Decl *set; /* NULL where the definition holds */
    Datum datum;
} Cell;

static const char *is_set(const Scope *scope, const Slot *slot) {
    return format(scope->arena, "'%s' is set", slot->name);
}

static Scope *copy_of(const Scope *other) {
    size_t count = other->symbols->slots.count;
    Scope *scope = arena_copy(other->arena, other, 1, sizeof *other);
    scope->cells = NEW_ARRAY(scope->arena, Cell, count);
    for (size_t i = 0; i < count; i++)
        scope->cells[i].set = other->cells[i].set;
    return scope;
}

Scope *scope_top(const Symbols *symbols) {
    Scope *scope = NEW(symbols->arena, Scope);
    *scope = (Scope){symbols->arena, symbols->diags, symbols, .top = scope,
                     .cells = NEW_ARRAY(symbols->arena, Cell, symbols->slots.count)};
    for (size_t i = 0; i < symbols->slots.count; i++) {
        const Slot *slot = symbols->slots.items[i];
        if (slot->sets.count)
            scope->cells[i].set = claims_winner(symbols, &slot->sets, is_set(scope, slot));
    }
    return scope;
}

/* Weighs a mode's own `set` against the top level's. */
static const Decl *stronger_set(const Scope *scope, const Slot *slot, const Decl *own,
                                const Decl *top) {
    if (!top || own->origin == top->origin || own->origin->depth < top->origin->depth)
        return own;
    if (own->origin->depth == top->origin->depth) {
        report_conflict(scope->symbols, own, top, is_set(scope, slot));
        return own;
    }
    Diag *diag =
        diag_add(scope->diags, SEVERITY_NOTE, top->span,
                 "this also replaces mode %s's own value of %s", scope->mode->name, slot->name);
    diag->mode = scope->mode->name;
    diag_note(diag, own->span, "the mode sets it here");
    return top;
}

Scope *scope_of_mode(Scope *top, const Symbol *mode) {
    if (!mode->mode_sets.count)
        return top;
    Scope *scope = copy_of(top);
    scope->mode = mode;
    Claims *own = NEW_ARRAY(top->arena, Claims, top->symbols->slots.count);
    for (size_t i = 0; i < mode->mode_sets.count; i++)
        PUSH(top->arena, &own[mode->mode_sets.items[i].slot->number],
             mode->mode_sets.items[i].decl);
    for (size_t i = 0; i < top->symbols->slots.count; i++) {
        const Slot *slot = top->symbols->slots.items[i];
        if (own[i].count)
            scope->cells[i].set =
                stronger_set(scope, slot, claims_winner(top->symbols, &own[i], is_set(top, slot)),
                             top->cells[i].set);
    }
    return scope;
}

Scope *scope_with_corners(Scope *plain) {
    Scope *scope = copy_of(plain);
    scope->is_corners = true;
    scope->plain = plain;
    return scope;
}

static Env env_of(Scope *scope, const Slot *slot) {
    bool is_level = slot->symbol && slot->symbol->kind == SYMBOL_PIN;
    return (Env){scope, .siblings = is_level ? slot->symbol : NULL};
}

static const Definition *source_of(const Scope *scope, const Slot *slot) {
    const Decl *set = scope->cells[slot->number].set;
    return set ? &set->value : slot->definition;
}

Span scope_source(const Scope *scope, const Slot *slot) {
    return source_of(scope, slot)->value->span;
}

/*
 * How far a value may move towards one end of its range. One that already follows another moves
 * only if the end follows in the same way, as in "low + 6 V in low + 5.5 V .. low + 6.5 V".
 */
static Rat room_towards(Arena *arena, const Value *end, Value value) {
    Value gap = value_sub(arena, end ? *end : value, value);
    return gap.term_count && value.term_count ? rat_int(arena, 0) : gap.nominal;
}

static Value with_corners(Scope *scope, const Slot *slot, Value value) {
    Arena *arena = scope->arena;
    if (dimension_equal(value.dimension, DIM_TIME) ||
        dimension_equal(value.dimension, DIM_FREQUENCY))
        return value;
    /* A range may name the value itself, or one that is defined from it. */
    scope->cells[slot->number].datum = datum_value(value);
    scope->cells[slot->number].progress = FINISHED;
    Env env = env_of(value.term_count ? scope : scope->plain, slot);
    Bound bound;
    if (!evaluate_bound(&env, &slot->definition->ranges, value.dimension, &bound))
        return value;
    Rat down = rat_int(arena, 0);
    Rat up = down;
    for (size_t i = 0; i < bound.count; i++) {
        down = rat_min(down, room_towards(arena, bound.items[i].low, value));
        up = rat_max(up, room_towards(arena, bound.items[i].high, value));
    }
    return value_with_error(arena, value, slot->name, down, up);
}

static Datum work_out(Scope *scope, const Slot *slot) {
    const Definition *source = source_of(scope, slot);
    Env env = env_of(scope, slot);
    Datum datum = evaluate_constant(&env, source->value);
    if (scope->is_corners && datum.kind == DATUM_VALUE) {
        Value loose = with_corners(scope, slot, datum.value);
        if (loose.term_count > datum.value.term_count)
            return datum_value(loose);
    }
    if (datum.kind != DATUM_ERROR && source->tolerance)
        return evaluate_tolerance(&env, slot->name, datum, source->tolerance);
    return datum;
}

Datum scope_value(Scope *scope, const Slot *slot, Span use) {
    Cell *cell = &scope->cells[slot->number];
    if (cell->progress == UNDER_WAY) {
        Diag *diag = diag_error(scope->diags, use, "'%s' is defined from itself", slot->name);
        diag_note(diag, scope_source(scope, slot), "its value is given here");
        return NO_DATUM;
    }
    if (cell->progress == NOT_BEGUN) {
        cell->progress = UNDER_WAY;
        cell->datum = work_out(scope, slot);
        cell->progress = FINISHED;
    }
    return cell->datum;
}

bool scope_changes(Scope *scope, const Symbol *symbol) {
    size_t count = symbol->kind == SYMBOL_PIN ? symbol->decl->levels.count : symbol->slots != NULL;
    for (size_t i = 0; i < count; i++) {
        Datum own = scope_value(scope, &symbol->slots[i], symbol->decl->span);
        Datum top = scope_value(scope->top, &symbol->slots[i], symbol->decl->span);
        if (own.kind != top.kind || own.predicate != top.predicate || own.value.term_count ||
            top.value.term_count ||
            (own.kind == DATUM_VALUE && rat_compare(own.value.nominal, top.value.nominal) != 0))
            return true;
    }
    return false;
}

Rat scope_tick(Scope *scope, Span use) {
    Scope *top = scope->top;
    const Slot *slot = top->symbols->tick;
    Design *design = top->symbols->design;
    if (design->tick || !slot)
        return design->tick;
    Datum datum = scope_value(top, slot, use);
    if (datum.kind == DATUM_ERROR)
        return NULL;

    Value value = datum.value;
    bool is_time = dimension_equal(value.dimension, DIM_TIME);
    if (!is_time && !dimension_equal(value.dimension, DIM_FREQUENCY))
        diag_error(top->diags, scope_source(top, slot),
                   "the tick must be a frequency or a time, but this is %s",
                   datum_noun(top->arena, datum));
    else if (rat_sign(value.nominal) <= 0 || value.term_count)
        diag_error(top->diags, scope_source(top, slot), "the tick must be exact and above zero");
    else
        design->tick =
            is_time ? value.nominal : rat_div(top->arena, rat_int(top->arena, 1), value.nominal);
    return design->tick;
}

/* A `set` keeps the kind of a value. As in C, a plain number may stand for a condition. */
static bool check_kind(Scope *scope, const Slot *slot, Datum datum) {
    Env env = env_of(scope, slot);
    Datum wanted = datum;
    if (slot->symbol->kind == SYMBOL_BIAS || slot->symbol->kind == SYMBOL_PIN)
        wanted = datum_value((Value){.dimension = DIM_VOLTAGE});
    else if (scope->cells[slot->number].set)
        wanted = evaluate_constant(&env, slot->definition->value);
    if (wanted.kind == DATUM_ERROR)
        return false;
    if (dimension_equal(wanted.value.dimension, datum.value.dimension) &&
        (wanted.kind == datum.kind || wanted.kind == DATUM_TRUTH))
        return true;
    report_wrong_kind(&env, scope_source(scope, slot), datum_noun(scope->arena, wanted), datum);
    return false;
}

static void check_range(Scope *scope, const Slot *slot, Datum datum, Diagnostics *breaches) {
    const RangeExprs *ranges = &slot->definition->ranges;
    Env env = env_of(scope, slot);
    Bound bound;
    if (datum.kind != DATUM_VALUE) {
        diag_error(scope->diags, ranges->items[0].span, "a condition cannot have a range");
        return;
    }
    Value value = datum.value;
    if (!evaluate_bound(&env, ranges, value.dimension, &bound) ||
        bound_holds(scope->arena, &bound, value))
        return;

    Arena *arena = scope->arena;
    Rat margin = bound_margin(arena, &bound, value);
    const char *amount = quantity_text_apart(
        arena, value.nominal, rat_add(arena, value.nominal, margin), value.dimension);
    if (value.term_count)
        amount = format(arena, "%s to %s with its tolerance",
                        quantity_text(arena, value_low(arena, value), value.dimension),
                        quantity_text(arena, value_high(arena, value), value.dimension));
    Diag *diag = diag_error(breaches, scope_source(scope, slot), "%s is %s; it must be %s",
                            slot->name, amount, bound_text(arena, &bound));
    diag->measured = value.nominal;
    diag->unit = dimension_unit(arena, value.dimension);
    diag->mode = scope->mode ? scope->mode->name : NULL;
    if (diag->mode)
        diag_note(diag, NOWHERE, "in mode %s", diag->mode);
    if (scope->cells[slot->number].set)
        diag_note(diag, ranges->items[0].span, "range declared here");
}

void scope_check(Scope *scope, Diagnostics *breaches) {
    for (size_t i = 0; i < scope->symbols->slots.count; i++) {
        const Slot *slot = scope->symbols->slots.items[i];
        if (!slot->symbol || (slot->symbol->kind == SYMBOL_PARAM && scope != scope->top))
            continue;
        Datum datum = scope_value(scope, slot, slot->definition->name.span);
        if (datum.kind != DATUM_ERROR && check_kind(scope, slot, datum) &&
            slot->definition->ranges.count)
            check_range(scope, slot, datum, breaches);
    }
}
