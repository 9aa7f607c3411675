/* Each group of the section has a table of the entries that it may hold, and a reader. */
#include "elaborate/structure.h"

#include "base/minmax.h"
#include "elaborate/sections.h"

static const EntryForm section_forms[] = {
    {"rows", ENTRY_GROUP | ENTRY_REQUIRED, "rows { dark = 4; active = 480; }"},
    {"columns", ENTRY_GROUP | ENTRY_REQUIRED, "columns { dummy = 8; active = 640; }"},
    {"shutter", 0, "shutter = shutter_open;"},
    {"photodiodes", ENTRY_GROUP, "photodiodes { transfer = V2 == high; }"},
    {"vertical", ENTRY_GROUP, "vertical { phases = V1, V2; }"},
    {"horizontal", ENTRY_GROUP | ENTRY_REQUIRED | ENTRY_REPEATS | ENTRY_LABEL,
     "horizontal { phases = H1, H2; }"},
    {"output", ENTRY_GROUP | ENTRY_REQUIRED | ENTRY_REPEATS | ENTRY_LABEL,
     "output { reset = R; sample = fall(strobe); active = active_pixel; }"},
    {"grabber", ENTRY_GROUP | ENTRY_REQUIRED,
     "grabber { frame = frame_valid; line = line_valid; }"},
    {0},
};

static const EntryForm region_forms[] = {
    {"dummy", ENTRY_REPEATS, "dummy = 8;"},
    {"dark", ENTRY_REPEATS, "dark = 12;"},
    {"buffer", ENTRY_REPEATS, "buffer = 2;"},
    {"active", ENTRY_REQUIRED, "active = 1024;"},
    {0},
};

static const EntryForm photodiode_forms[] = {
    {"transfer", ENTRY_REQUIRED | ENTRY_REPEATS | ENTRY_LABEL, "transfer = V2 == high;"},
    {"drain", 0, "drain = SUB == high;"},
    {"smear", 0, "smear = 0.1 %;"},
    {0},
};

static const EntryForm vertical_forms[] = {
    {"phases", ENTRY_LIST, "phases = V1, V2;"},
    {"barriers", ENTRY_LIST, "barriers = V1B, V2B;"},
    {"step", ENTRY_WHILE, "step = rise(VCLK);"},
    {"divide", 0, "divide = 4;"},
    {"dump", 0, "dump = FD;"},
    {0},
};

static const EntryForm horizontal_forms[] = {
    {"phases", ENTRY_LIST, "phases = H1, H2;"},
    {"barriers", ENTRY_LIST, "barriers = H1B, H2B;"},
    {"step", ENTRY_WHILE, "step = rise(CLK);"},
    {"divide", 0, "divide = 4;"},
    {"dump", 0, "dump = DG;"},
    {"cells", 0, "cells = 512;"},
    {"towards", 0, "towards = B;"},
    {0},
};

static const EntryForm output_forms[] = {
    {"summing_gate", 0, "summing_gate = SW;"},
    {"reset", 0, "reset = R;"},
    {"clamp", 0, "clamp = clamp_strobe;"},
    {"delay", ENTRY_LIST, "delay = SB, T;"},
    {"sample", ENTRY_REQUIRED | ENTRY_WHILE, "sample = fall(strobe);"},
    {"active", ENTRY_REQUIRED, "active = active_pixel;"},
    {0},
};

static const EntryForm grabber_forms[] = {
    {"frame", 0, "frame = frame_valid;"},
    {"line", ENTRY_REQUIRED, "line = line_valid;"},
    {"second_field", 0, "second_field = odd_field;"},
    {0},
};

static const Condition *condition_in(Scope *scope, const Entry *group, const char *key) {
    return entry_condition(scope, group_entry(group, key));
}

static const Condition *or_always(const Condition *condition) {
    return condition ? condition : condition_constant(true);
}

Regions regions_of(Scope *scope, const Entry *group) {
    Regions regions = {0};
    if (!group_check(scope->diags, group, region_forms))
        return regions;
    for (size_t i = 0; i < group->entries.count; i++) {
        const Entry *entry = group->entries.items[i];
        bool is_active = same(entry->key.text, "active");
        int64_t count = entry_count(scope, entry, is_active);
        if (count > MAX_PARAM_EXPR - regions.size) {
            diag_error(scope->diags, entry->span, "there are too many %s", group->key.text);
            break;
        }
        if (is_active) {
            regions.first_active = regions.size;
            regions.active = count;
        }
        regions.size += MAX_OF(count, 0);
    }
    return regions;
}

/* `transfer = ...;` for all the rows, or `transfer even = ...;` and `transfer odd = ...;`. */
static void read_transfers(Scope *scope, const Entry *group, Photodiodes *photodiodes) {
    static const char *const parities[] = {"even", "odd", NULL};
    Entries entries = group_entries(scope->arena, group, "transfer");
    for (size_t i = 0; i < entries.count; i++) {
        const Entry *entry = entries.items[i];
        const Condition *transfer = entry_condition(scope, entry);
        if (entries.count != (entry->labels.count ? 2 : 1)) {
            diag_error(scope->diags, entry->span,
                       "give either one 'transfer', or 'transfer even' and 'transfer odd'");
            return;
        }
        if (!entry->labels.count) {
            photodiodes->transfer[0] = photodiodes->transfer[1] = transfer;
            return;
        }
        int parity = word_index(scope->diags, entry->labels.items[0], parities, "a kind of row");
        if (parity >= 0)
            photodiodes->transfer[parity] = transfer;
    }
}

static const Photodiodes *photodiodes_of(Scope *scope, const Entry *group) {
    if (!group_check(scope->diags, group, photodiode_forms))
        return NULL;
    Photodiodes *photodiodes = NEW(scope->arena, Photodiodes);
    read_transfers(scope, group, photodiodes);
    photodiodes->drain = condition_in(scope, group, "drain");

    const Entry *entry = group_entry(group, "smear");
    Rat smear = entry_exact(scope, entry, DIM_NUMBER);
    if (smear && (rat_sign(smear) < 0 || rat_compare(smear, rat_int(scope->arena, 1)) > 0))
        diag_error(scope->diags, entry->values.items[0]->span, "'smear' must be 0 %% to 100 %%");
    photodiodes->smear = smear ? smear : rat_int(scope->arena, 0);
    return photodiodes;
}

static Clocking clocking_of(Scope *scope, const Entry *group) {
    const Entry *phases = group_entry(group, "phases");
    const Entry *barriers = group_entry(group, "barriers");
    const Entry *step = group_entry(group, "step");
    const Entry *divide = group_entry(group, "divide");
    if (!phases == !step)
        diag_error(scope->diags, group->span, "'%s' needs either 'phases' or 'step'",
                   group->key.text);
    if (barriers && (!phases || phases->values.count != 2))
        diag_error(scope->diags, barriers->span, "only a register of two phases has 'barriers'");
    if (divide && !step)
        diag_error(scope->diags, divide->span, "'divide' can be used only with 'step'");

    Clocking clocking = {.step = entry_event(scope, step),
                         .stepping = entry_while(scope, step),
                         .divide = divide ? entry_count(scope, divide, 1) : 1};
    clocking.phase_count = entry_conditions(scope, phases, 2, MAX_PHASES, clocking.phases);
    entry_conditions(scope, barriers, 2, 2, clocking.barriers);
    return clocking;
}

static void read_vertical(Scope *scope, const Entry *group, Structure *structure) {
    if (!group_check(scope->diags, group, vertical_forms))
        return;
    Clocking clocking = clocking_of(scope, group);
    structure->vertical = arena_copy(scope->arena, &clocking, 1, sizeof clocking);
    structure->fast_dump = condition_in(scope, group, "dump");
}

/* The groups of a kind that a sensor has one or two of; none after an error. */
static Entries one_or_two(Scope *scope, const Entry *section, const char *key) {
    Entries groups = group_entries(scope->arena, section, key);
    if (groups.count > END_COUNT) {
        diag_error(scope->diags, groups.items[END_COUNT]->span,
                   "a structure may have at most two '%s' groups", key);
        return (Entries){0};
    }
    for (size_t i = 0; i < groups.count && groups.count > 1; i++)
        if (!entry_label(groups.items[i]))
            diag_help(diag_error(scope->diags, groups.items[i]->span,
                                 "each '%s' needs a name where there are two", key),
                      "write it like '%s A { ... }'", key);
    return groups;
}

static Amplifier amplifier_of(Scope *scope, const Entry *group) {
    Amplifier amplifier = {.name = entry_label(group)};
    if (!group_check(scope->diags, group, output_forms))
        return amplifier;
    amplifier.summing_gate = condition_in(scope, group, "summing_gate");
    amplifier.reset = condition_in(scope, group, "reset");
    amplifier.clamp = condition_in(scope, group, "clamp");
    amplifier.delay_count =
        entry_conditions(scope, group_entry(group, "delay"), 1, MAX_DELAYS, amplifier.delays);
    amplifier.sample = entry_event(scope, group_entry(group, "sample"));
    amplifier.sampling = entry_while(scope, group_entry(group, "sample"));
    amplifier.active = condition_in(scope, group, "active");
    return amplifier;
}

/* `cells` is left at -1 where it is not given. */
static Horizontal horizontal_of(Scope *scope, const Entry *group, const Structure *structure) {
    Horizontal horizontal = {.name = entry_label(group), .cells = -1};
    if (!group_check(scope->diags, group, horizontal_forms))
        return horizontal;
    const char *outputs[] = {structure->amplifiers[END_NEAR].name,
                             structure->amplifiers[END_FAR].name, NULL};
    int towards =
        entry_word_index(scope->diags, group_entry(group, "towards"), outputs, "an output");
    horizontal.forwards = towards == END_FAR ? END_FAR : END_NEAR;
    horizontal.cells = entry_count(scope, group_entry(group, "cells"), 1);
    horizontal.clocking = clocking_of(scope, group);
    horizontal.dump = condition_in(scope, group, "dump");
    return horizontal;
}

/*
 * The halves that give no `cells` share the remaining columns equally. If one column is left over,
 * the near half takes it.
 */
static void share_out_cells(Diagnostics *diags, const Entry *first_group, Structure *structure) {
    int64_t left = structure->columns.size;
    int64_t unsized = 0;
    for (size_t i = 0; i < structure->horizontal_count; i++) {
        int64_t cells = structure->horizontals[i].cells;
        unsized += cells < 0;
        left -= MAX_OF(cells, 0);
    }
    if (unsized ? left < unsized : left != 0) {
        diag_error(diags, first_group->span,
                   "the horizontal register's cells cannot add up to the %s",
                   plural(diags->arena, structure->columns.size, "column"));
        return;
    }
    for (size_t i = 0; i < structure->horizontal_count && unsized; i++) {
        Horizontal *horizontal = &structure->horizontals[i];
        if (horizontal->cells >= 0)
            continue;
        horizontal->cells = (left + unsized - 1) / unsized;
        left -= horizontal->cells;
        unsized--;
    }
}

static void read_serial_parts(Scope *scope, const Entry *section, Structure *structure) {
    Entries outputs = one_or_two(scope, section, "output");
    structure->amplifier_count = outputs.count;
    for (size_t i = 0; i < outputs.count; i++)
        structure->amplifiers[i] = amplifier_of(scope, outputs.items[i]);

    Entries halves = one_or_two(scope, section, "horizontal");
    structure->horizontal_count = halves.count;
    for (size_t i = 0; i < halves.count; i++)
        structure->horizontals[i] = horizontal_of(scope, halves.items[i], structure);
}

static void read_grabber(Scope *scope, const Entry *group, Structure *structure) {
    if (!group_check(scope->diags, group, grabber_forms))
        return;
    structure->frame = or_always(condition_in(scope, group, "frame"));
    structure->line = condition_in(scope, group, "line");
    structure->second_field = condition_in(scope, group, "second_field");
}

/* Checks what concerns several groups, once each is valid. */
static void check_whole(Diagnostics *diags, const Entry *section, Structure *structure) {
    share_out_cells(diags, group_entry(section, "horizontal"), structure);
    if (!structure->vertical && (!structure->photodiodes || structure->rows.size > 1))
        diag_help(diag_error(diags, section->span, "'structure' lacks 'vertical'"),
                  "only a linear sensor, with 'photodiodes' and one row, may leave it out");
    bool marks_exposures = structure->photodiodes || structure->shutter->kind != CONDITION_TRUE ||
                           structure->frame->kind != CONDITION_TRUE;
    if (!marks_exposures)
        diag_help(diag_error(diags, section->span, "nothing in 'structure' ends an exposure"),
                  "give a 'shutter', 'photodiodes' or the grabber's 'frame'");
}

const Structure *structure_of(Scope *top) {
    Diagnostics *diags = top->diags;
    size_t errors = diags->errors;
    const Entry *section = section_find(top->symbols, "structure");
    if (!group_check(diags, section, section_forms))
        return NULL;

    Structure *structure = NEW(top->arena, Structure);
    structure->span = section->span;
    structure->rows = regions_of(top, group_entry(section, "rows"));
    structure->columns = regions_of(top, group_entry(section, "columns"));
    structure->shutter = or_always(condition_in(top, section, "shutter"));
    structure->photodiodes = photodiodes_of(top, group_entry(section, "photodiodes"));
    read_vertical(top, group_entry(section, "vertical"), structure);
    read_serial_parts(top, section, structure);
    read_grabber(top, group_entry(section, "grabber"), structure);
    if (!diags->errors)
        check_whole(diags, section, structure);
    return diags->errors == errors ? structure : NULL;
}
