/*
 * The queue is in the order of sending, and within one tick the sources of `a` come first. So an
 * edge of `b` was sent before an edge of `a` exactly if it stands before it in the queue. Only a
 * pin that is a source of both needs the ages as well.
 */
#include "prove/pairing.h"

/* A change of the on-chip ties can change any internal pin. */
static bool is_edge_of(const Observer *observer, const QueuedEvent *event, PinSet sources) {
    if (event->pin < MAX_PINS)
        return pinset_has(sources, event->pin);
    for (size_t i = 0; i < observer->pin_list.count; i++) {
        size_t pin = observer->pin_list.items[i];
        if (pinset_has(sources, pin) && observer->design->pins.items[pin].is_internal)
            return true;
    }
    return false;
}

/* The position of the newest edge of these pins that arrives, or the length of the queue. */
static size_t newest_arrival(const Observer *observer, const EventQueue *queue, const bool *arrives,
                             PinSet sources) {
    for (size_t i = queue->count; i--;)
        if (arrives[i] && is_edge_of(observer, &queue->events[i], sources))
            return i;
    return queue->count;
}

/* Marks the edges of `a` that the edge at position `b` overtakes. */
static void mark_overtaken(const Observer *observer, EventQueue *queue, const bool *arrives,
                           size_t b, bool has_b) {
    const QueueTable *queue_table = observer->queue_table;
    const QueuedEvent *cause = &queue->events[b];
    for (size_t i = 0; i < queue->count; i++) {
        QueuedEvent *event = &queue->events[i];
        if (arrives[i] || event->partner.group || !is_edge_of(observer, event, observer->a_sources))
            continue;
        if (i < b || event->arrival.age == cause->arrival.age)
            event->flags |= EVENT_OVERTAKEN;
        if (!has_b || !(event->flags & EVENT_OVERTAKEN))
            continue;
        event->partner = cause->arrival;
        if (event_is_loose(queue_table, event) || event_is_loose(queue_table, cause))
            event->partner =
                (ArrivalTime){.group = delays_window_group(queue_table->delays, STAMP_OVERTAKING)};
    }
}

/* Takes the partner of the oldest edge of `a` that has one. */
static Pairing find_partner(const Observer *observer, const EventQueue *queue,
                            const bool *arrives) {
    Pairing pairing = {0};
    for (size_t i = 0; i < queue->count; i++) {
        const QueuedEvent *event = &queue->events[i];
        if (!event->partner.group || (observer->has_plain_events && !arrives[i]))
            continue;
        if (!pairing.partner.group)
            pairing.partner = event->partner;
        pairing.was_sent_during = pairing.was_sent_during || event->flags & EVENT_SENT_DURING;
    }
    return pairing;
}

Pairing pair_arrivals(const Observer *observer, EventQueue *queue, const bool *arrives,
                      ObserverPhase phase, bool has_b) {
    size_t b = newest_arrival(observer, queue, arrives, observer->b_sources);
    if (phase == PHASE_RUNNING)
        return (Pairing){.b_was_sent_first =
                             b < queue->count && queue->events[b].flags & EVENT_BEFORE_START};
    Pairing pairing = find_partner(observer, queue, arrives);
    size_t a = newest_arrival(observer, queue, arrives, observer->a_sources);
    pairing.b_was_sent_first = observer->has_plain_events && b < a && a < queue->count &&
                               queue->events[b].arrival.group != queue->events[a].arrival.group;
    if (b < queue->count)
        mark_overtaken(observer, queue, arrives, b, has_b);
    return pairing;
}

void pair_start(const Observer *observer, EventQueue *queue, const bool *arrives) {
    size_t a = newest_arrival(observer, queue, arrives, observer->a_sources);
    for (size_t i = 0; i < queue->count; i++) {
        QueuedEvent *event = &queue->events[i];
        event->partner = (ArrivalTime){0};
        event->flags &= (uint16_t) ~(EVENT_OVERTAKEN | EVENT_SENT_DURING);
        if (i < a && observer->has_plain_events && is_edge_of(observer, event, observer->b_sources))
            event->flags |= EVENT_BEFORE_START;
    }
}
