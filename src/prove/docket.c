/* Every diagnostic has the same notes in the same order: place, other frames, details, the rule. */
#include "prove/docket.h"

/* A diagnostic, and the frames beyond its own that have the same fault. */
typedef struct Reported {
    Diag *diag;
    bool *frames;
    size_t remark; /* where the note that lists them goes */
    bool has_remark;
} Reported;

static bool is_worse(const Account *a, const Account *b) {
    if (a->is_corner != b->is_corner)
        return b->is_corner;
    return b->margin && (!a->margin || rat_compare(a->margin, b->margin) < 0);
}

void docket_add(const Trial *trial, const Account *account) {
    Docket *docket = trial->docket;
    for (size_t i = 0; i < docket->accounts.count; i++) {
        Account *known = &docket->accounts.items[i];
        if (known->frame != account->frame || known->fault != account->fault)
            continue;
        if (is_worse(account, known))
            *known = *account;
        return;
    }
    PUSH(trial->scratch, &docket->accounts, *account);
}

static const Frame *frame_of(const Trial *trial, const Account *account) {
    return &trial->design->frames.items[account->frame];
}

static void add_frame(const Trial *trial, Reported *reported, const Account *account) {
    if (reported->frames[account->frame] || account->is_static)
        return;
    reported->frames[account->frame] = true;
    const char *name = frame_text(trial->scratch, frame_of(trial, account));
    Diag *diag = reported->diag;
    if (reported->has_remark) {
        Remark *remark = &diag->remarks.items[reported->remark];
        remark->message = format(trial->arena, "%s, %s", remark->message, name);
        return;
    }
    diag_note(diag, NOWHERE, "likewise in %s", name);
    Remark *remarks = diag->remarks.items;
    for (size_t place = diag->remarks.count - 1; place > reported->remark; place--) {
        Remark later = remarks[place];
        remarks[place] = remarks[place - 1];
        remarks[place - 1] = later;
    }
    reported->has_remark = true;
}

static void note_place(const Trial *trial, Diag *diag, const Account *account) {
    Arena *scratch = trial->scratch;
    const Witness *witness = account->witness;
    const Place *place = &account->blame.place;
    if (account->is_static || !place->visit) {
        if (frame_of(trial, account)->kind == FRAME_MODE || !account->is_static)
            diag_note(diag, NOWHERE, "in %s", frame_text(scratch, frame_of(trial, account)));
        return;
    }
    diag_note(diag, NOWHERE, "%s", place_text(scratch, trial->design, place, account->blame.tick));
    if (place->visit->frame != frame_of(trial, account)) {
        Place start = place_at(scratch, &witness->scenario, witness->start, (PinSet){0});
        if (start.visit && start.visit != place->visit)
            diag_note(diag, NOWHERE, "it begins %s",
                      place_text(scratch, trial->design, &start, witness->start));
    }
    const Scenario *scenario = &witness->scenario;
    if (scenario->count > 2 || scenario->items[scenario->count - 1].times > 1)
        diag_note(diag, NOWHERE, "to see it, run %s",
                  scenario_text(scratch, trial->design, scenario));
}

static void note_rule(const Rule *rule, Diag *diag) {
    if (!span_equal(diag->span, rule->span))
        diag_note(diag, rule->span, "%s declared here%s%s", rule_kind_name(rule->kind),
                  rule->text ? ": " : "", rule->text ? rule->text : "");
    else if (rule->text)
        diag_note(diag, NOWHERE, "%s", rule->text);
}

static Reported *diagnose(const Trial *trial, const Account *account, Span span) {
    const Rule *rule = trial->rule;
    bool is_warning = account->is_corner || rule->kind == RULE_ADVICE;
    Diag *diag = diag_add(trial->diags, is_warning ? SEVERITY_WARNING : SEVERITY_ERROR, span, "%s",
                          account->message);
    diag->rule = rule->name;
    diag->warning = account->is_corner ? WARNING_CORNERS : WARNING_UNNAMED;
    if (!account->is_static || frame_of(trial, account)->kind == FRAME_MODE)
        diag->mode = frame_of(trial, account)->name;
    diag->measured = account->measured;
    diag->unit = dimension_unit(trial->arena, account->dimension);
    note_place(trial, diag, account);

    Reported *reported = NEW(trial->arena, Reported);
    *reported = (Reported){diag, NEW_ARRAY(trial->arena, bool, trial->design->frames.count),
                           .remark = diag->remarks.count};
    reported->frames[account->frame] = true;
    for (size_t i = 0; i < account->notes.count; i++)
        diag_note(diag, account->notes.items[i].span, "%s", account->notes.items[i].message);
    note_rule(rule, diag);
    if (account->blame.help)
        diag_help(diag, "%s", account->blame.help);
    return reported;
}

/* A corner is one finding wherever it is first reached, so its place is left out of the key. */
static void report(const Trial *trial, const Account *account) {
    Span span = account->blame.span.source ? account->blame.span : trial->rule->span;
    Span keyed = account->is_corner ? NOWHERE : span;
    const char *key = format(trial->scratch, "%zu %p %zu %s", trial->rule_index,
                             (const void *)keyed.source, keyed.start, account->message);
    Reported *reported = map_get_name(&trial->docket->reported, key);
    if (reported)
        add_frame(trial, reported, account);
    else
        map_put_name(&trial->docket->reported, key, diagnose(trial, account, span));
}

void docket_report(const Trial *trial) {
    Docket *docket = trial->docket;
    for (size_t i = 0; i < docket->accounts.count; i++)
        report(trial, &docket->accounts.items[i]);
    *docket = (Docket){.reported = docket->reported};
}
