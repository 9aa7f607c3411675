/* `ccdtc report`: frame times, every rule's range and margin, and every rounding. */
#include "base/output.h"
#include "cli/flags.h"
#include "cli/load.h"
#include "report/html.h"
#include "report/json.h"
#include "report/plain.h"

static void print_report(Invocation *invocation, const Outcomes *outcomes, bool ok, FILE *stream) {
    if (flag_is(invocation, "format", "json")) {
        json_t *root = verdict_json(ok, invocation->diags);
        if (outcomes->design) {
            add_report_json(invocation->arena, root, outcomes);
            json_object_set_new(root, "unguarded_ratings",
                                unguarded_json(invocation->arena, outcomes->design));
        }
        print_json(root, stream);
    } else if (outcomes->design) {
        Text report = text_new(invocation->arena);
        if (flag_is(invocation, "format", "html")) {
            write_html(&report, invocation->file, ok, invocation->diags, outcomes);
        } else {
            write_report(&report, outcomes);
            write_summary(&report, invocation->file, ok, invocation->diags, outcomes);
        }
        flush_diagnostics(invocation);
        fputs(report.data, stream);
    }
}

static ExitStatus run_report(Invocation *invocation) {
    Outcomes outcomes = {0};
    ExitStatus status = load_and_prove(invocation, PROVE_FIGURES, &outcomes);
    const char *path = flag_value(invocation, "output");
    if (!path) {
        print_report(invocation, &outcomes, status == EXIT_GOOD, stdout);
        return status;
    }
    if (!outcomes.design && !flag_is(invocation, "format", "json"))
        return status;
    Outputs *outputs = outputs_new(invocation->diags);
    FILE *file = outputs_open(outputs, path);
    if (file)
        print_report(invocation, &outcomes, status == EXIT_GOOD, file);
    return outputs_commit(outputs) ? status : EXIT_TROUBLE;
}

static const Flag flags[] = {
    CORNERS_FLAG,
    {"format", 0, "text|json|html",
     "Write the report in this format. The default is text. An HTML report also has timing "
     "diagrams and pictures from the virtual sensor."},
    {"output", 'o', "FILE", "Write the report to this file instead of to standard output."},
    {0},
};

const Command report_command = {
    .name = "report",
    .summary = "Show the frame times, and each rule's range and margin.",
    .details = "Proves the rules and prints a report. The report gives the length of each "
               "mode's frame, the smallest and largest value that each rule measures, the "
               "margin to the rule's bounds, and each time that had to be rounded up to a "
               "whole number of ticks.",
    .example = "ccdtc report camera.ccd --mode fast --format json",
    .reads_description = true,
    .flags = flags,
    .run = run_report,
};
