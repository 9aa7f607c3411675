#include "sim/results.h"

#include <inttypes.h>
#include <string.h>

#include "base/minmax.h"
#include "base/unreachable.h"

enum { NOTES_SHOWN = 4 };

JunitResult trial_result(const SimResult *result, const SimTrial *trial) {
    if (result->stop && trial == trial_at(result->plan, result->agreed))
        return JUNIT_FAILED;
    return trial->is_empty || trial->end > result->agreed ? JUNIT_SKIPPED : JUNIT_PASSED;
}

static const Diag *error_of_rule(const Diagnostics *diags, const Rule *rule) {
    for (size_t i = 0; i < diags->list.count; i++) {
        const Diag *diag = diags->list.items[i];
        if (diag->severity == SEVERITY_ERROR && diag->rule && same(diag->rule, rule->name))
            return diag;
    }
    return NULL;
}

JunitResult rule_result(const SimResult *result, const Diagnostics *diags, size_t rule) {
    if (error_of_rule(diags, &result->design->rules.items[rule]))
        return JUNIT_FAILED;
    return monitors_rule_stats(diags->arena, result->monitors, rule).measurements ? JUNIT_PASSED
                                                                                  : JUNIT_SKIPPED;
}

void warn_of_missed_modes(const SimResult *result, Diagnostics *diags) {
    const Frame *startup = &result->design->frames.items[STARTUP_FRAME];
    Text names = text_new(diags->arena);
    for (size_t i = 0; i < result->plan->modes.count; i++) {
        const ModeCoverage *coverage = &result->plan->modes.items[i];
        if (!coverage->ticks)
            text_printf(&names, "%s%s", names.length ? ", " : "", coverage->mode->name);
    }
    if (!names.length)
        return;
    Diag *diag =
        diag_warning(diags, NOWHERE, "the simulation does not enter these modes: %s", names.data);
    if (startup->body->max_ticks)
        diag_note(diag, startup->span, "startup takes %s%s after each reset",
                  startup->body->uses_inputs ? "at least " : "",
                  plural(diags->arena, startup->body->max_ticks, "tick"));
    if (result->options->plan.bound && result->plan->ticks > result->options->plan.bound / 2)
        diag_help(diag, "raise --ticks, or make the frames shorter with -D");
}

static const char *result_label(JunitResult result) {
    switch (result) {
    case JUNIT_PASSED:
        return "ok";
    case JUNIT_FAILED:
        return "FAILED";
    case JUNIT_SKIPPED:
        return "-";
    }
    UNREACHABLE();
}

static void add_trial(Text *out, const SimResult *result, const SimTrial *trial, int name_width) {
    JunitResult mark = trial_result(result, trial);
    bool reached = mark != JUNIT_SKIPPED || trial->is_empty;
    int64_t ticks = MAX_OF(0, MIN_OF(trial->end, result->agreed) - trial->start);
    text_printf(out, "%-6s %-*s %11" PRId64 " ticks", result_label(mark), name_width, trial->name,
                ticks);
    text_printf(out, mark == JUNIT_FAILED ? "\n" : "  %s\n", reached ? trial->summary : "not run");
    if (mark == JUNIT_FAILED || !reached)
        return;

    size_t shown = trial->notes.count > NOTES_SHOWN + 1 ? NOTES_SHOWN : trial->notes.count;
    for (size_t i = 0; i < shown; i++)
        text_printf(out, "         %s\n", trial->notes.items[i]);
    if (shown < trial->notes.count)
        text_printf(out, "         and %zu more, which --format json lists\n",
                    trial->notes.count - shown);
}

const char *results_text(Arena *arena, const SimResult *result, bool ok) {
    const Plan *plan = result->plan;
    const Design *design = result->design;
    Text out = text_new(arena);
    int64_t width = 0;
    for (size_t i = 0; i < plan->trials.count; i++)
        width = MAX_OF(width, (int64_t)strlen(plan->trials.items[i]->name));
    for (size_t i = 0; i < plan->trials.count; i++)
        add_trial(&out, result, plan->trials.items[i], (int)width);

    size_t rules = 0;
    size_t measured = 0;
    for (size_t i = 0; i < design->rules.count; i++) {
        if (design->rules.items[i].kind == RULE_MEASURE)
            continue;
        rules++;
        measured += monitors_rule_stats(arena, result->monitors, i).measurements > 0;
    }
    text_printf(&out, "%s: %s: the RTL and the model agree for %s%s under %s", design->device,
                ok ? "ok" : "FAILED", result->stop ? "only " : "",
                plural(arena, result->agreed, "tick"), result->options->simulator->name);
    if (rules)
        text_printf(&out, "; %zu of %s measured", measured,
                    plural(arena, (long long)rules, "rule"));
    text_add(&out, "\n");
    return out.data;
}

static void add_place(Text *out, Span span) {
    if (span.source)
        text_printf(out, "%s:%zu: ", span.source->name, span_line(span));
}

static void add_diag(Text *out, const Diag *diag) {
    add_place(out, diag->span);
    text_printf(out, "%s\n", diag->message);
    for (size_t i = 0; i < diag->remarks.count; i++) {
        const Remark *remark = &diag->remarks.items[i];
        add_place(out, remark->span);
        text_printf(out, "%s: %s\n", remark->label, remark->message);
    }
}

static void add_failure(Arena *arena, JunitCase *test_case, const Diag *diag) {
    Text details = text_new(arena);
    text_add(&details, test_case->details ? test_case->details : "");
    add_diag(&details, diag);
    test_case->result = JUNIT_FAILED;
    test_case->message = test_case->message ? test_case->message : diag->message;
    test_case->details = details.data;
}

/* The test case for the description. It takes each error that no other case will show. */
static JunitCase build_case(const SimResult *result, const Diagnostics *diags) {
    JunitCase test_case = {.group = "description", .name = "check and build"};
    for (size_t i = 0; i < diags->list.count; i++) {
        const Diag *diag = diags->list.items[i];
        bool shown_elsewhere = result->plan && (diag == result->stop || diag->rule);
        if (diag->severity == SEVERITY_ERROR && !shown_elsewhere)
            add_failure(diags->arena, &test_case, diag);
    }
    return test_case;
}

static JunitCase trial_case(Arena *arena, const SimResult *result, const SimTrial *trial) {
    JunitCase test_case = {"trials", trial->name, trial_result(result, trial), NULL, NULL};
    switch (test_case.result) {
    case JUNIT_FAILED:
        add_failure(arena, &test_case, result->stop);
        break;
    case JUNIT_SKIPPED:
        test_case.message = trial->is_empty ? "the run has too few ticks for this trial"
                                            : "the simulation stopped before this trial";
        break;
    case JUNIT_PASSED: {
        Text details = text_new(arena);
        text_printf(&details, "%s\n", trial->summary);
        for (size_t i = 0; i < trial->notes.count; i++)
            text_printf(&details, "%s\n", trial->notes.items[i]);
        test_case.details = details.data;
        break;
    }
    }
    return test_case;
}

static JunitCase rule_case(const SimResult *result, const Diagnostics *diags, size_t index) {
    const Rule *rule = &result->design->rules.items[index];
    JunitCase test_case = {"rules", rule->name, rule_result(result, diags, index), NULL, NULL};
    if (test_case.result == JUNIT_FAILED)
        add_failure(diags->arena, &test_case, error_of_rule(diags, rule));
    else if (test_case.result == JUNIT_SKIPPED)
        test_case.message = "the rule measured nothing in this run";
    return test_case;
}

const char *results_junit(const SimResult *result, const Diagnostics *diags, const char *suite) {
    Arena *arena = diags->arena;
    JunitCases cases = {0};
    PUSH(arena, &cases, build_case(result, diags));
    for (size_t i = 0; result->plan && i < result->plan->trials.count; i++)
        PUSH(arena, &cases, trial_case(arena, result, result->plan->trials.items[i]));
    for (size_t i = 0; result->plan && i < result->design->rules.count; i++)
        PUSH(arena, &cases, rule_case(result, diags, i));
    return junit_text(arena, suite, &cases);
}
