/* The bounds and level values of the rules, as one scope's constants make them. */
#ifndef CCDTC_ELABORATE_TERMS_H
#define CCDTC_ELABORATE_TERMS_H

#include "elaborate/rules.h"

/*
 * One entry for each rule of the design, given the subjects of each. `mode` may be NULL.
 * `top_terms`, if not NULL, are those of the top level, which are used again where they can be.
 */
const RuleBounds *terms_of(Scope *scope, const Symbol *mode, const Subjects *subjects,
                           const RuleBounds *top_terms);

#endif
