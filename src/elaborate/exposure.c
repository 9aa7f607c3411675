#include "elaborate/exposure.h"

#include "elaborate/sections.h"

static const EntryForm forms[] = {
    {"time", ENTRY_REQUIRED, "time = exposure_time;"},
    {"params", ENTRY_REQUIRED | ENTRY_LIST, "params = exposure_ms;"},
    {0},
};

/* The index of the symbol that `value` names, or -1 after an error. */
static int symbol_index(const Symbols *symbols, const Expr *value, const SymbolList *list,
                        const char *noun) {
    Diagnostics *diags = symbols->diags;
    Suggestion suggestion = {.word = span_text(diags->arena, value->span)};
    Name name = {suggestion.word, value->span};
    const Symbol *symbol = (list == &symbols->rules ? rule_find : symbol_find)(symbols, name);
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i] == symbol)
            return (int)i;
        suggestion_offer(&suggestion, list->items[i]->name);
    }
    diag_suggest(diag_error(diags, value->span, "'%s' is not %s", suggestion.word, noun),
                 &suggestion);
    return -1;
}

const Exposure *exposure_of(const Symbols *symbols, const Design *design) {
    Diagnostics *diags = symbols->diags;
    const Entry *section = section_find(symbols, "exposure");
    if (!group_check(diags, section, forms))
        return NULL;
    size_t errors = diags->errors;
    Exposure *exposure = NEW(diags->arena, Exposure);
    exposure->span = section->span;

    const Expr *time = group_entry(section, "time")->values.items[0];
    int rule = symbol_index(symbols, time, &symbols->rules, "a measure or rule");
    exposure->rule = (size_t)rule;
    if (rule >= 0 && exposure->rule < design->rules.count &&
        !dimension_equal(design->rules.items[rule].dimension, DIM_TIME))
        diag_error(diags, time->span, "'%s' does not measure a time",
                   design->rules.items[rule].name);

    const Exprs *params = &group_entry(section, "params")->values;
    for (size_t i = 0; i < params->count; i++) {
        int param = symbol_index(symbols, params->items[i], &symbols->params, "a param");
        PUSH(diags->arena, &exposure->params, (size_t)param);
    }
    return diags->errors == errors ? exposure : NULL;
}
