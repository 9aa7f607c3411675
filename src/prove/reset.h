/*
 * Warns where a reset, which may come at any instant, would break a rating.
 *
 * A reset takes all ports to their initial levels at once. Each pin then goes on as it would have
 * done until the reset has passed through its own driver, and moves to its initial level along its
 * ramp. So the faster pins are at their initial levels while the slower ones still show whatever
 * they can show in a run. The bits of a port may change in any order, so a pin can also show the
 * level of any code on the way.
 *
 * The check starts from each instant of a run: each state, and each vertex of the situations on the
 * ramps (overlaps.h). It gives every pin a phase of the reset, which bounds the time since the
 * reset, and keeps the combinations of phases for which some time suits all the pins.
 */
#ifndef CCDTC_PROVE_RESET_H
#define CCDTC_PROVE_RESET_H

#include "prove/context.h"

/* Does nothing for a measure that a reset cannot break. The rule must be a rating that is met. */
void check_reset(const ProofContext *proof);

#endif
