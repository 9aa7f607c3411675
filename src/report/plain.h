/* The report as plain text, to be read beside a datasheet. */
#ifndef CCDTC_REPORT_PLAIN_H
#define CCDTC_REPORT_PLAIN_H

#include "base/diag.h"
#include "report/table.h"
#include "tree/outcome.h"

/* The report's tables, which the HTML page shows too. */
Table frames_table(Arena *arena, const Design *design);
Table params_table(Arena *arena, const Design *design);
Table rules_table(Arena *arena, const Outcomes *outcomes, RuleKind kind, const char *title);
Table waivers_table(Arena *arena, const Design *design);
Table unguarded_table(Arena *arena, const Design *design);
Table roundings_table(Arena *arena, const Design *design);

/* The frames, params, rules and roundings of a design. */
void write_report(Text *out, const Outcomes *outcomes);

/* Only the rules: measures, ratings, limits, advice and waivers. */
void write_rule_tables(Text *out, const Outcomes *outcomes);

/*
 * The rules that are unchecked or waived and, in a guarded design, the ratings that the guard
 * cannot keep, each with its reason. Nothing if there are none.
 */
void write_unproved_rules(Text *out, const Outcomes *outcomes);

/*
 * One line with the verdict, the number of errors and warnings, and what became of the rules. It
 * starts with the device, or with `file` where `outcomes->design` is NULL.
 */
void write_summary(Text *out, const char *file, bool ok, const Diagnostics *diags,
                   const Outcomes *outcomes);

#endif
