/* Judges how long an `except` is used at a stretch. */
#ifndef CCDTC_PROVE_STRETCH_H
#define CCDTC_PROVE_STRETCH_H

#include "prove/verdict.h"

/* `bounds` and `grades` have an entry for each frame, NULL where the rule does not apply. */
void judge_stretches(const Trial *trial, const RuleBounds *const *bounds,
                     const Grade *const *grades, bool is_corner);

#endif
