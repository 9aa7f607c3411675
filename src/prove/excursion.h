/* Checks the length of each excursion: a time for which a rule holds only through its `except`. */
#ifndef CCDTC_PROVE_EXCURSION_H
#define CCDTC_PROVE_EXCURSION_H

#include "prove/context.h"

/* `bounds` and `fits` have an entry for each frame, which is NULL where the rule does not apply. */
void check_excursions(const ProofContext *proof, const RuleBounds *const *bounds,
                      const BoundFit *const *fits, bool is_corner);

#endif
