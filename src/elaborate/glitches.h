/*
 * The `code-glitch` warning. When a pin changes level, several bits of its port may change, and
 * they need not reach the driver together. The driver then sees a third code for a moment. This
 * warns if that code has no level, or gives a voltage that is not between the two ends of the
 * change.
 */
#ifndef CCDTC_ELABORATE_GLITCHES_H
#define CCDTC_ELABORATE_GLITCHES_H

#include "base/diag.h"
#include "tree/design.h"

/* Looks at the pins that have a driver. */
void glitches_check(Diagnostics *diags, const Design *design);

/* Looks at the other pins that have a port, whose codes are the numbers of their levels. */
void glitches_check_undriven(Diagnostics *diags, const Design *design);

#endif
