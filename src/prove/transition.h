/* The transitions of an observer, which define what each measure means. */
#ifndef CCDTC_PROVE_TRANSITION_H
#define CCDTC_PROVE_TRANSITION_H

#include "prove/observer.h"

typedef struct Successor {
    ObserverState state;
    int64_t increment; /* what the transition adds to the measurement */
    bool is_swapped;   /* it ends a `delay` at a `b` that has arrived already */
} Successor;

typedef struct Successors {
    size_t count;
    Successor items[3];
} Successors;

/*
 * The states that can follow when a tick begins. With delays, several edges may reach the sensor at
 * different instants of one tick, so step again while observer_ticks_to_event() gives 0.
 */
Successors observer_step(const Observer *observer, const FrameView *view, ObserverState state);

#endif
