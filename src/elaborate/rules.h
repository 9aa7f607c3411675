/*
 * What each rule measures, which is the same in every frame. The bounds can differ between frames,
 * and are in bounds.h.
 *
 * A list makes several measures of one rule: `width([V1, V2])` stands for `width(V1)` and
 * `width(V2)`. With several lists, there is one measure for each combination of their members.
 */
#ifndef CCDTC_ELABORATE_RULES_H
#define CCDTC_ELABORATE_RULES_H

#include "elaborate/scope.h"

/* For each measure of a rule, its expression, with each list replaced by one member. */
typedef Exprs Subjects;

/* Fills in `rule`. After an error it has no measures. */
Subjects rule_of(Scope *top, const Symbol *symbol, Rule *rule);

#endif
