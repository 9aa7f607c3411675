/*
 * Turns the ratings into the checks that the guard makes at the sequencer's ports. docs/guard.md
 * describes the guard.
 *
 * A check is kept only if the prover shows that the sound sequencer never fails it. So the guard
 * cannot trip in a run that was proved.
 */
#ifndef CCDTC_GUARD_CHECKS_H
#define CCDTC_GUARD_CHECKS_H

#include "tree/design.h"

typedef struct GuardCheck {
    const Rule *rule;
    size_t measure;
    const Condition *condition; /* reads only pins that have ports */
    int64_t ticks;              /* for which it may hold at a stretch; 0 if it is forbidden */
} GuardCheck;

typedef struct GuardChecks {
    VEC(GuardCheck) list;

    /* For each rule: a sentence on why the guard cannot keep this rating, or else NULL. */
    const char **unguarded;
} GuardChecks;

GuardChecks guard_checks_of(Arena *arena, const Design *design);

#endif
