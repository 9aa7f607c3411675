/*
 * Checks a rating over levels along the straight ramps of its pins' drivers.
 *
 * The combinations of levels at which the pins really come to rest are checked by levels.c. Every
 * other instant is in one of the situations that overlaps.c lists, and is checked here. A
 * combination that only the steps would show, as between two slow ramps a nanosecond apart, is
 * not checked, because the pins never have those voltages.
 */
#ifndef CCDTC_PROVE_RAMPS_H
#define CCDTC_PROVE_RAMPS_H

#include "prove/context.h"

/* For a measure_follows_ramps(). It goes through all the regions of the delays itself. */
void check_ramps(const ProofContext *proof);

#endif
