/* Proves every rule on the timing tree, for all params, input timings and orders of frames. */
#ifndef CCDTC_PROVE_PROVE_H
#define CCDTC_PROVE_PROVE_H

#include "base/diag.h"
#include "tree/outcome.h"

/*
 * Gives the outcome of each rule in each frame. Adds an error for each broken rating or limit and
 * for each rule that could not be decided, and a warning for each broken advice, for each rule that
 * measures nothing, and for each rating that Frame.corner_bounds would break.
 */
Outcomes prove_design(Arena *arena, const Design *design, Diagnostics *diags);

#endif
