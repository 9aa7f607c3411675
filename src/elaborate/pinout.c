#include "elaborate/pinout.h"

#include <ctype.h>

#include "elaborate/sections.h"

static const EntryForm pinout_forms[] = {
    {"part", ENTRY_REQUIRED, "part = \"up5k\";"},
    {"package", ENTRY_REQUIRED, "package = \"sg48\";"},
    {"oscillator", ENTRY_REQUIRED | ENTRY_TOLERANCE, "oscillator = 12 MHz;"},
    {"clk", ENTRY_REQUIRED, "clk = 35;"},
    {"standard", 0, "standard = \"LVCMOS33\";"},
    {"name", ENTRY_REPEATS | ENTRY_LABELS | ENTRY_LIST, "name P1A1, P1A2 = 4, 2;"},
    {"driven", ENTRY_LIST, "driven = P1A1, P1A2;"},
    {0},
};

BoardName board_name_of(Scope *top, const Expr *expr) {
    BoardName name = {expr->kind == EXPR_STRING ? expr->name.text
                                                : span_text(top->arena, expr->span),
                      expr->span};
    bool is_plain = isalnum((unsigned char)*name.text);
    for (const char *c = name.text; *c; c++)
        is_plain = is_plain && (isalnum((unsigned char)*c) || *c == '-' || *c == '_' || *c == ':');
    if (!is_plain)
        diag_error(top->diags, expr->span,
                   "a name on the board must begin with a letter or digit, and may contain only "
                   "letters, digits, '-', '_' and ':'");
    return name;
}

static void report_unknown_name(Scope *top, const Pinout *pinout, BoardName name) {
    Suggestion suggestion = {.word = name.text};
    for (size_t i = 0; i < pinout->names.count; i++)
        suggestion_offer(&suggestion, pinout->names.items[i]);
    Diag *diag =
        diag_error(top->diags, name.span, "the board does not bring out a pin %s", name.text);
    diag_note(diag, pinout->section->span, "its pins are listed here");
    diag_suggest(diag, &suggestion);
}

BoardName package_pin_of(Scope *top, const Pinout *pinout, const Expr *expr) {
    size_t errors = top->diags->errors;
    BoardName name = board_name_of(top, expr);
    const char *upper = upper_case(top->arena, name.text);
    if (!pinout || same(upper, "INTERNAL"))
        return (BoardName){upper, name.span};
    const char *pin = map_get_name(&pinout->pins, upper);
    if (!pin && top->diags->errors == errors)
        report_unknown_name(top, pinout, name);
    return (BoardName){pin ? pin : upper, name.span};
}

/* A name hides a package pin that is spelt like it, whichever of the two comes first. */
static void add_package_pin(Pinout *pinout, const char *pin) {
    if (!map_get_name(&pinout->pins, pin))
        map_put_name(&pinout->pins, pin, (void *)pin);
}

static void read_names(Scope *top, Pinout *pinout, const Entry *entry) {
    if (entry->labels.count != entry->values.count) {
        diag_error(top->diags, entry->span, "this entry lists %s for %s",
                   plural(top->arena, (long long)entry->values.count, "package pin"),
                   plural(top->arena, (long long)entry->labels.count, "name"));
        return;
    }
    for (size_t i = 0; i < entry->labels.count; i++) {
        const char *name = entry->labels.items[i].text;
        const char *pin = package_pin_of(top, NULL, entry->values.items[i]).text;
        map_put_name(&pinout->pins, upper_case(top->arena, name), (void *)pin);
        add_package_pin(pinout, pin);
        PUSH(top->arena, &pinout->names, name);
    }
}

const Pinout *pinout_of(Scope *top) {
    Arena *arena = top->arena;
    size_t errors = top->diags->errors;
    const Entry *section = section_find(top->symbols, "pinout");
    if (!group_check(top->diags, section, pinout_forms))
        return NULL;
    Pinout *pinout = NEW(arena, Pinout);
    *pinout = (Pinout){section, .pins.arena = arena, .driven.arena = arena};
    add_package_pin(pinout,
                    package_pin_of(top, NULL, group_entry(section, "clk")->values.items[0]).text);
    Entries names = group_entries(arena, section, "name");
    for (size_t i = 0; i < names.count; i++)
        read_names(top, pinout, names.items[i]);
    const Entry *driven = group_entry(section, "driven");
    for (size_t i = 0; driven && i < driven->values.count; i++)
        map_put_name(&pinout->driven, package_pin_of(top, pinout, driven->values.items[i]).text,
                     &driven->values.items[i]->span);
    return top->diags->errors == errors ? pinout : NULL;
}

void pinout_check_output(Scope *top, const Pinout *pinout, const char *port, BoardName pin) {
    const Span *driven = map_get_name(&pinout->driven, pin.text);
    if (driven)
        diag_note(diag_error(top->diags, pin.span,
                             "the output %s cannot be on package pin %s, which the board drives",
                             port, pin.text),
                  *driven, "the pinout says so here");
}
