/*
 * Keeps the events of a `delay` paired as they are at the ports.
 *
 * At the ports, each `a` is paired with the first `b` that is not earlier. Unequal drivers can
 * change the order in two ways.
 *
 * The paired `b` may overtake its `a`. Let A rise 20 ns before B, and let A's driver take 40 ns.
 * When B's edge arrives, A's edge is still in the queue, and is given that `b` as its partner. When
 * A's edge arrives, its measurement ends at once, at the partner's arrival time, and so is -20 ns.
 *
 * Or an earlier `b` may arrive just after `a`. The sensor really sees that short time, so it is a
 * measurement. The time to the paired `b` is another one.
 *
 * An event whose pins have different delays is not always the same event at the ports and at the
 * sensor. Then any edge of those pins counts in deciding whether `b` has overtaken `a`, and the
 * time to the next `b` at the sensor is measured as well.
 */
#ifndef CCDTC_PROVE_PAIRING_H
#define CCDTC_PROVE_PAIRING_H

#include "prove/observer.h"

/* What one instant means for the pairing. It is all zeros where the drivers keep the order. */
typedef struct Pairing {
    ArrivalTime partner;   /* of an `a` in this instant, if its `b` has arrived already */
    bool was_sent_during;  /* the `while` held at the ports when that `a` was sent */
    bool b_was_sent_first; /* a `b` in this instant was sent before the measurement's `a` */
} Pairing;

/* `arrives` marks the events of the instant, and `has_b` says whether they make a `b`. */
Pairing pair_arrivals(const Observer *observer, EventQueue *queue, const bool *arrives,
                      ObserverPhase phase, bool has_b);

/* Prepares the queue of a measurement that starts in this instant. */
void pair_start(const Observer *observer, EventQueue *queue, const bool *arrives);

#endif
