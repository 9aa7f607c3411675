/*
 * The logic by which a guarded sequencer notices that its own state is corrupt.
 *
 * A sound sequencer is in exactly one state, and so is its pattern ring. A frame can then fail to
 * end only if a state or a loop never does. In the first case the timer locks or wraps round, and
 * in the second a loop counter wraps round. The logic looks for each of these.
 */
#ifndef CCDTC_SYNTH_SELF_CHECK_H
#define CCDTC_SYNTH_SELF_CHECK_H

#include "synth/control.h"

/*
 * Returns a register called `name`, which is high for at least one clock after a fault. The first
 * decision comes `delay` clocks after reset.
 */
Net *self_check_build(const Controller *control, const char *name, Net *timer, unsigned delay);

#endif
