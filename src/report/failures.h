/* Draws a timing diagram of each failure that the prover found, and writes diagrams to files. */
#ifndef CCDTC_REPORT_FAILURES_H
#define CCDTC_REPORT_FAILURES_H

#include "base/diag.h"
#include "tree/outcome.h"

typedef struct Drawing {
    const char *name; /* "h_setup-fast": the rule and the frame */
    const char *svg;  /* NULL for a failure that has no witness */
} Drawing;
typedef VEC(Drawing) Drawings;

/* Gives up to `most` diagrams, in the rules' order. There is one for each failing RuleResult. */
Drawings draw_failures(Arena *arena, const Outcomes *outcomes, size_t most);

/* Writes each as NAME.svg, and makes the folder if it is missing. Returns false after an error. */
bool failures_write(Diagnostics *diags, const char *folder, Drawings drawings);

#endif
