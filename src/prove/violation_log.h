/*
 * Collects the violations of a measure, removes the repeats, and makes diagnostics of the rest.
 *
 * The same fault may be found several times in one frame, for example once in each region of the
 * delays, and only the worst is kept. Violations in several frames that have the same message and
 * the same place become one diagnostic, with a note that lists the frames.
 */
#ifndef CCDTC_PROVE_VIOLATION_LOG_H
#define CCDTC_PROVE_VIOLATION_LOG_H

#include "prove/blame.h"
#include "prove/context.h"

/* Everything to which it points must last until the log is flushed. */
typedef struct LoggedViolation {
    size_t frame;
    int64_t fault; /* tells apart the ways in which one measure can fail */
    Rat margin;    /* the lower, the worse; NULL is worst */
    const char *message;
    const Witness *witness;
    Blame blame;
    Rat measured;
    Dimension dimension;
    Warning warning; /* if it is named, an entry without a name for the same fault replaces it */
    bool is_static;  /* has no place in a frame */
    VEC(Remark) notes;
} LoggedViolation;

typedef struct ViolationLog {
    VEC(LoggedViolation) entries; /* in the context's scratch arena */
    Map reported;                 /* the diagnostics so far, by their place and words */
} ViolationLog;

void violation_log_add(const ProofContext *proof, const LoggedViolation *entry);

/* Adds the diagnostics, and empties the log for the next measure. */
void violation_log_flush(const ProofContext *proof);

#endif
