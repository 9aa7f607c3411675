/*
 * Turns statements into the timing tree: expands waves, rounds times, and lowers `with` and `at`.
 */
#ifndef CCDTC_ELABORATE_WAVES_H
#define CCDTC_ELABORATE_WAVES_H

#include "elaborate/nodes.h"
#include "elaborate/scope.h"

typedef struct Expander Expander;

Expander *expander_new(const Symbols *symbols, NodeMaker *nodes);

typedef struct Requirement {
    const Predicate *predicate;
    Span span;
} Requirement;
typedef VEC(Requirement) Requirements;

/*
 * Fills in the frame's roundings and its body, which is NULL after an error. Returns the `require`s
 * of the waves that the frame calls.
 */
Requirements expand_frame(Expander *expander, Scope *scope, const Decl *routine, Frame *frame);

#endif
