/*
 * From the syntax tree to a design. In order: symbols.c declares the names, names.c checks their
 * uses, scope.c gives them values, waves.c and ties.c make each frame, rules.c and terms.c the
 * rules, counts.c proves the tree's guarantees, and lint.c warns.
 */
#ifndef CCDTC_ELABORATE_ELABORATE_H
#define CCDTC_ELABORATE_ELABORATE_H

#include "syntax/program.h"
#include "tree/design.h"

typedef struct ElaborateOptions {
    const char *const *modes; /* the modes to keep; all if there are none */
    size_t mode_count;
    bool corners; /* fill in Frame.corner_bounds */
} ElaborateOptions;

/*
 * NULL if the description makes no sense. A value outside its range is an error too, but leaves a
 * design whose rules can be proved. A mode in `choices` that does not exist is passed over.
 */
const Design *elaborate(Diagnostics *diags, const Program *program,
                        const ElaborateOptions *choices);

#endif
