/*
 * Measurements that lack an edge at one end, and still last too long.
 *
 * A `width` may be open from reset, so that it has no starting edge. Any measurement may be cut
 * short by the end of its rule's `while`, so that it has no closing edge. Neither has an exact
 * value to hold against a lower bound, but each is at least as long as what was seen of it. One
 * that exceeds the upper bound is an overrun. Those that do not are left out of the results.
 */
#ifndef CCDTC_PROVE_OVERRUN_H
#define CCDTC_PROVE_OVERRUN_H

#include "prove/context.h"

/* For any measure; it does nothing for one that cannot overrun. */
void check_overruns(const ProofContext *proof);

#endif
