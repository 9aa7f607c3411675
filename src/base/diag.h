/* Errors and warnings: collected as they are found, and shown together at the end. */
#ifndef CCDTC_BASE_DIAG_H
#define CCDTC_BASE_DIAG_H

#include <stdio.h>

#include "base/map.h"
#include "base/rational.h"
#include "base/source.h"
#include "base/text.h"
#include "base/warning.h"

enum { MAX_DIAGS_SHOWN = 100 }; /* of each severity */

typedef enum Severity { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE } Severity;

/* A "note:" or "help:" line under a diagnostic. */
typedef struct Remark {
    const char *label;
    Span span;
    const char *message;
} Remark;

typedef struct Diag {
    Arena *arena;
    Severity severity;
    Span span;
    const char *message;
    VEC(Remark) remarks;

    /* Optional, for the caller to fill in. */
    const char *rule;    /* shown in brackets after the message */
    Warning warning;     /* its name is shown likewise */
    const char *subject; /* the name that a warning is about, if it is not `rule` */
    const char *mode;
    Rat measured; /* in `unit`, a base unit */
    const char *unit;
} Diag;

/* Asks for no warning of this kind about `subject`, or about anything if that is NULL. */
typedef struct Silence {
    Warning warning;
    const char *subject;
} Silence;

/* `(Diagnostics){.arena = arena}` is an empty list. */
typedef struct Diagnostics {
    Arena *arena;
    VEC(Diag *) list;
    size_t errors;
    VEC(Silence) silences;
    bool warnings_fail;
} Diagnostics;

Diag *diag_add(Diagnostics *diags, Severity severity, Span span, const char *pattern, ...)
    PRINTF_LIKE(4, 5) __attribute__((returns_nonnull));

#define diag_error(diags, ...) diag_add(diags, SEVERITY_ERROR, __VA_ARGS__)
#define diag_warning(diags, ...) diag_add(diags, SEVERITY_WARNING, __VA_ARGS__)

/* `span` may be NOWHERE. */
void diag_note(Diag *diag, Span span, const char *pattern, ...) PRINTF_LIKE(3, 4);
void diag_help(Diag *diag, const char *pattern, ...) PRINTF_LIKE(2, 3);

/* Adds "did you mean" if the suggestion found a candidate. */
void diag_suggest(Diag *diag, const Suggestion *suggestion);

/*
 * Drops the silenced warnings, makes errors of the others if `warnings_fail`, and keeps only the
 * first of those with the same place, message and rule.
 */
void diags_filter(Diagnostics *diags);

/* The warning with this name. If there is none, adds an error and gives WARNING_UNNAMED. */
Warning diags_find_warning(Diagnostics *diags, Span span, const char *name);

const char *severity_name(Severity severity);

/* In the manner of GCC, each with its source line marked. */
void diags_print(const Diagnostics *diags, FILE *stream, bool colour);

#endif
