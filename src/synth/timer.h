/* The one timer that ends all the long steps. */
#ifndef CCDTC_SYNTH_TIMER_H
#define CCDTC_SYNTH_TIMER_H

#include "synth/control.h"

/* Drives `ending` and `advance`, and returns the timer. It rests while `awake` is low. */
Net *timer_build(Control *control, Net *awake);

/*
 * Where the end of every frame can be foreseen, has the params taken from the ports that much
 * sooner. `delay` is the ticks from the ports to a boundary.
 */
void timer_foresee_boundary(Control *control, Net *timer, unsigned delay);

#endif
