#include "elaborate/drivers.h"

#include "base/minmax.h"
#include "elaborate/evaluate.h"
#include "elaborate/sections.h"

static const EntryForm driver_forms[] = {
    {"inverted", ENTRY_FLAG, "inverted;"},
    {"code", ENTRY_REPEATS | ENTRY_LABELS | ENTRY_LIST, "code mid = 1;"},
    {"delay", ENTRY_TOLERANCE, "delay = 12 ns +- 3 ns;"},
    {"rise", ENTRY_TOLERANCE, "rise = 15 ns +- 20 %;"},
    {"fall", ENTRY_TOLERANCE, "fall = 15 ns +- 20 %;"},
    {0},
};

/* Each pin gets a tolerance of its own: two channels of one part may lie at opposite ends. */
static DriverTime time_of(Scope *top, const Pin *pin, const Entry *section, const char *key) {
    const Entry *entry = group_entry(section, key);
    Env env = {.scope = top};
    const Value *given = entry ? evaluate_value(&env, entry->values.items[0], DIM_TIME) : NULL;
    if (!given)
        return (DriverTime){0};
    const char *name = format(top->arena, "%s's driver %s", pin->name, key);
    Datum datum = datum_value(*given);
    if (entry->tolerance)
        datum = evaluate_tolerance(&env, name, datum, entry->tolerance);
    if (datum.kind == DATUM_ERROR)
        return (DriverTime){0};
    if (rat_sign(value_low(top->arena, datum.value)) < 0)
        diag_error(top->diags, entry->span, "a driver's %s cannot be negative", key);
    return (DriverTime){arena_copy(top->arena, &datum.value, 1, sizeof datum.value), entry->span};
}

static void add_code(Scope *top, const Pin *pin, PinDriver *driver, Level level, const Expr *expr) {
    const ParamExpr *code = evaluate_count(&(Env){.scope = top}, expr);
    if (!code)
        return;
    if (code->constant < 0 || code->constant >= MAX_CODES) {
        diag_error(top->diags, expr->span, "a code must be from 0 to %d", MAX_CODES - 1);
        return;
    }
    if (driver->levels[code->constant] != NO_LEVEL) {
        diag_error(top->diags, expr->span, "this code is already used for the level %s.%s",
                   pin->name, pin->level_names[driver->levels[code->constant]]);
        return;
    }
    driver->levels[code->constant] = level;
    driver->width = MAX_OF(driver->width, bits_for((uint64_t)code->constant));
    if (driver->codes[level] == MAX_CODES)
        driver->codes[level] = (unsigned)code->constant;
}

/* Without `code` entries, level n has code n. MAX_CODES marks a level that has no code yet. */
static void read_codes(Scope *top, const Pin *pin, const Entry *section, PinDriver *driver) {
    Entries entries = group_entries(top->arena, section, "code");
    for (size_t code = 0; code < MAX_CODES; code++)
        driver->levels[code] = !entries.count && code < pin->level_count ? (Level)code : NO_LEVEL;
    for (unsigned level = 0; level < pin->level_count; level++)
        driver->codes[level] = entries.count ? MAX_CODES : level;
    driver->width = entries.count ? 1 : bits_for(pin->level_count - 1);

    size_t errors = top->diags->errors;
    for (size_t i = 0; i < entries.count; i++) {
        const Entry *entry = entries.items[i];
        for (size_t j = 0; j < entry->labels.count; j++) {
            int level = level_lookup(top->symbols, pin, entry->labels.items[j]);
            for (size_t k = 0; level >= 0 && k < entry->values.count; k++)
                add_code(top, pin, driver, (Level)level, entry->values.items[k]);
        }
    }
    for (size_t level = 0; level < pin->level_count && top->diags->errors == errors; level++)
        if (driver->codes[level] == MAX_CODES)
            diag_error(top->diags, section->span, "this driver gives no code for %s.%s", pin->name,
                       pin->level_names[level]);
}

static void invert(const Pin *pin, PinDriver *driver) {
    unsigned mask = (1U << driver->width) - 1;
    PinDriver plain = *driver;
    for (size_t level = 0; level < pin->level_count; level++)
        driver->codes[level] ^= mask;
    for (unsigned code = 0; code <= mask; code++)
        driver->levels[code] = plain.levels[code ^ mask];
}

static const PinDriver *driver_of(Scope *top, const Pin *pin, const Entry *section) {
    PinDriver *driver = NEW(top->arena, PinDriver);
    *driver = (PinDriver){section->span, .delay = time_of(top, pin, section, "delay"),
                          .rise = time_of(top, pin, section, "rise"),
                          .fall = time_of(top, pin, section, "fall")};
    read_codes(top, pin, section, driver);
    if (group_entry(section, "inverted"))
        invert(pin, driver);
    return driver;
}

static void add_driver_candidates(const Symbols *symbols, const Decl *decl, Candidates *by_pin) {
    const Entry *section = decl->section;
    if (!section->labels.count)
        diag_help(diag_error(symbols->diags, section->span, "this driver names no pin"),
                  "write it like 'driver V1, V2 { ... }'");
    if (!group_check(symbols->diags, section, driver_forms))
        return;
    for (size_t i = 0; i < section->labels.count; i++) {
        Name name = section->labels.items[i];
        const Symbol *pin = symbol_lookup(symbols, name, KIND(SYMBOL_PIN), "pin or signal", NULL);
        if (pin && pin->decl->is_internal)
            diag_error(symbols->diags, name.span, "%s is internal, so it cannot have a driver",
                       pin->name);
        else if (pin)
            PUSH(symbols->arena, &by_pin[pin->number], decl);
    }
}

static bool have_same_codes(const Pin *pin, const PinDriver *a, const PinDriver *b) {
    for (size_t level = 0; level < pin->level_count; level++)
        if (a->codes[level] != b->codes[level])
            return false;
    return true;
}

static bool takes_time(Arena *arena, DriverTime time) {
    return time.seconds && rat_sign(value_high(arena, *time.seconds)) > 0;
}

static void warn_of_dropped_entry(Diagnostics *diags, const Symbol *pin, const Entry *entry,
                                  const char *effect) {
    Diag *diag = diag_warning(diags, pin->driver->span,
                              "this replaces %s's whole driver and drops its '%s', so %s",
                              pin->name, entry->key.text, effect);
    diag->warning = WARNING_DRIVER_REPLACED;
    diag->subject = pin->name;
    diag_note(diag, entry->span, "the replaced driver gives it here");
    diag_help(diag, "give '%s' here too, if it still holds for your board", entry->key.text);
}

/*
 * Warns of each entry that an inner driver has and the pin's own lacks, if that makes a difference.
 * The inner driver is not part of the design, so it is read in a quiet scope.
 */
static void lint_replaced_driver(const Scope *top, Scope *quiet, const Symbol *symbol,
                                 const Entry *section) {
    const Pin *pin = &top->symbols->design->pins.items[symbol->number];
    const PinDriver *inner = driver_of(quiet, pin, section);
    bool has_new_codes = !have_same_codes(pin, pin->driver, inner);
    const char *no_edge = "the proof takes those edges to be instant";
    const struct {
        const char *key;
        bool matters;
        const char *effect;
    } entries[] = {
        {"inverted", has_new_codes, "the FPGA does not invert the port"},
        {"code", has_new_codes, "the port's codes are the numbers of the levels, from 0"},
        {"delay", takes_time(top->arena, inner->delay), "the proof takes the delay to be 0"},
        {"rise", takes_time(top->arena, inner->rise), no_edge},
        {"fall", takes_time(top->arena, inner->fall), no_edge},
    };
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        const Entry *entry = group_entry(section, entries[i].key);
        if (entry && entries[i].matters && !group_entry(symbol->driver, entries[i].key))
            warn_of_dropped_entry(top->diags, symbol, entry, entries[i].effect);
    }
}

void drivers_elaborate(Scope *top) {
    const Symbols *symbols = top->symbols;
    Candidates *by_pin = NEW_ARRAY(top->arena, Candidates, symbols->pins.count);
    for (size_t i = 0; i < symbols->program->decls.count; i++) {
        const Decl *decl = symbols->program->decls.items[i];
        if (decl->kind == DECL_SECTION && same(decl->name.text, "driver"))
            add_driver_candidates(symbols, decl, by_pin);
    }
    Scope *quiet = scope_quiet(symbols, NULL);
    for (size_t i = 0; i < symbols->pins.count; i++) {
        Pin *pin = &symbols->design->pins.items[i];
        const Decl *decl = candidates_winner(symbols, &by_pin[i],
                                             format(top->arena, "%s has a driver", pin->name));
        if (!decl)
            continue;
        pin->driver = driver_of(top, pin, decl->section);
        symbols->pins.items[i]->driver = decl->section;
        for (size_t j = 0; j < by_pin[i].count; j++)
            if (by_pin[i].items[j]->origin->depth > decl->origin->depth)
                lint_replaced_driver(top, quiet, symbols->pins.items[i],
                                     by_pin[i].items[j]->section);
    }
}

static void check_time(Scope *scope, const Pin *pin, const Entry *section, const char *key,
                       DriverTime at_top) {
    Arena *arena = scope->arena;
    const Value *here = at_top.seconds ? time_of(scope, pin, section, key).seconds : NULL;
    if (here && (rat_compare(value_low(arena, *here), value_low(arena, *at_top.seconds)) != 0 ||
                 rat_compare(value_high(arena, *here), value_high(arena, *at_top.seconds)) != 0))
        diag_help(diag_error(scope->diags, at_top.span,
                             "a mode's 'set' changes this %s, but all modes share the driver", key),
                  "write it with consts that no mode sets");
}

void drivers_check_mode(Scope *scope) {
    const Design *design = scope->symbols->design;
    for (size_t i = 0; i < design->pins.count; i++) {
        const Pin *pin = &design->pins.items[i];
        const Entry *section = scope->symbols->pins.items[i]->driver;
        if (!section)
            continue;
        check_time(scope, pin, section, "delay", pin->driver->delay);
        check_time(scope, pin, section, "rise", pin->driver->rise);
        check_time(scope, pin, section, "fall", pin->driver->fall);
    }
}
