/*
 * The edges that have left the ports, but that the observer has not yet seen.
 *
 * Where drivers have different delays, a later edge can reach the sensor before an earlier one. So
 * each edge waits in a queue until no later edge can overtake it, and the observer then receives
 * the edges in their order of arrival at the sensor. The observer thus runs a few ticks behind the
 * ports. A measurement is the ticks that the observer counts, plus the difference between the
 * arrival times of the edges at its two ends.
 *
 * For example, let a tick be 10 ns, and let V1 have a delay of 35 ns and H2 none. An edge of H2 up
 * to 3 ticks after an edge of V1 arrives first, so the edge of V1 waits in the queue for 3 ticks.
 *
 * The queue is part of the observer's state. Equal queues are interned and get the same number.
 */
#ifndef CCDTC_PROVE_EVENT_QUEUE_H
#define CCDTC_PROVE_EVENT_QUEUE_H

#include "prove/delays.h"

enum { MAX_QUEUED_EVENTS = 96 };

/* A new level for a pin, or the on-chip ties of another frame. */
typedef struct QueuedEvent {
    ArrivalTime arrival;
    uint16_t sender; /* 1 + the frame that sent it; 0 for the current frame */
    uint16_t pin;    /* MAX_PINS for ties */
    uint16_t value;  /* the level, or the frame */
} QueuedEvent;

/* The arrival times of the previous `b` of a skew, and of a measurement's first and last edge. */
typedef struct Timestamps {
    ArrivalTime lead, start, end;
} Timestamps;

/* The part of an observer's state that only delays need. It has no padding, so it can be a key. */
typedef struct EventQueue {
    uint64_t at_ports, at_sensor; /* packed levels; those at the ports are the last tick's */
    uint16_t ties_at_ports, ties_at_sensor; /* the frames whose on-chip ties these are */
    Timestamps stamps;
    uint16_t owner; /* the `sender` of the edge at which the measurement started */
    uint16_t count;
    QueuedEvent events[MAX_QUEUED_EVENTS];
} EventQueue;

/* The interned queues of one observer. */
typedef struct QueueTable {
    Arena *arena;
    DelayRegions *delays;
    VEC(const EventQueue *) queues;
    Map numbers;
} QueueTable;

/* Queue 0 is all zeros. */
QueueTable *queue_table_new(Arena *arena, DelayRegions *delays);

uint32_t queue_intern(QueueTable *queue_table, const EventQueue *queue);
void queue_load(const QueueTable *queue_table, uint32_t number, EventQueue *queue);

/* The interned copy has room for only its `count` events. queue_load() gives one that can grow. */
const EventQueue *queue_get(const QueueTable *queue_table, uint32_t number);

/* `group` counts from 0 here, as it does in DelayGroups. */
void queue_push(const QueueTable *queue_table, EventQueue *queue, size_t group, size_t pin,
                size_t value);

/* The ticks until an event is due: 0 if one is due, and INT64_MAX if the queue is empty. */
int64_t queue_ticks_to_event(const QueueTable *queue_table, const EventQueue *queue);

/* Moves the events that arrive first, all in one instant, to `arrived`. The newest comes last. */
size_t queue_pop(const QueueTable *queue_table, EventQueue *queue, QueuedEvent *arrived);

#endif
