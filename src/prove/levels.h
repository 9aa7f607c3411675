/* Checks the rules about single instants: `always`, and values that depend on the pins' levels. */
#ifndef CCDTC_PROVE_LEVELS_H
#define CCDTC_PROVE_LEVELS_H

#include "prove/context.h"

void check_always(const ProofContext *proof);
void check_always_at(const ProofContext *proof);

/* Also warns of the ratings that Frame.corner_bounds would break, where a frame has those. */
void check_levels(const ProofContext *proof);

/* The same, but leaves the excursions untimed. */
void check_combinations_only(const ProofContext *proof);

#endif
