/*
 * Spares the observer from waiting for edges that never come.
 *
 * An edge waits in the queue for as long as a later edge of another group could overtake it. But a
 * design with a slow driver usually waits for that driver. If a shutter's driver takes up to 20 ms,
 * and V1 never changes within 30 ms after the shutter's port does, then no edge of V1 overtakes one
 * of the shutter. The shutter's edges then need not wait for V1's at all. Their timestamps still
 * carry the delay, so the results stay exact, and the length of the delay costs nothing.
 */
#ifndef CCDTC_PROVE_OVERTAKING_H
#define CCDTC_PROVE_OVERTAKING_H

#include "prove/context.h"

/* Shortens the lags of the context's delays, whose method must be DELAYS_EXACT. */
void shorten_lags(const ProofContext *proof);

#endif
