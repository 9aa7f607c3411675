/* The one timer that ends all the timed states. */
#ifndef CCDTC_SYNTH_TIMER_H
#define CCDTC_SYNTH_TIMER_H

#include "synth/control.h"

/* Drives `advance_next` and `advance`, and returns the timer, which waits for `reset_done`. */
Net *timer_build(Controller *control, Net *reset_done);

/*
 * Where the end of every frame can be predicted, has the params taken from the ports that much
 * sooner. `delay` is the clocks from the ports to a boundary.
 */
void timer_predict_boundary(Controller *control, Net *timer, unsigned delay);

#endif
