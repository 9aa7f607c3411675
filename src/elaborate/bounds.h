/*
 * Evaluates the rules' bounds, and the voltages that they measure, with the constants of one scope.
 */
#ifndef CCDTC_ELABORATE_BOUNDS_H
#define CCDTC_ELABORATE_BOUNDS_H

#include "elaborate/rules.h"

/*
 * One entry for each rule of the design, given the subjects of each. `mode` may be NULL.
 * `top_bounds`, if not NULL, are those of the top level, which are used again where they can be.
 */
const RuleBounds *rule_bounds_of(Scope *scope, const Symbol *mode, const Subjects *subjects,
                                 const RuleBounds *top_bounds);

#endif
