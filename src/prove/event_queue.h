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
 * The duty-cycle error moves the edges of odd ages against those of even ages. If that can swap the
 * first edge of each kind, the observer takes one step that only chooses between the orders.
 *
 * With DELAYS_WINDOWED, an edge of a slow group is "loose". It is never due and is never compared
 * with another edge. At any instant within its window it may be released, and it then arrives next.
 *
 * The queue is part of the observer's state. Equal queues are interned and get the same number.
 */
#ifndef CCDTC_PROVE_EVENT_QUEUE_H
#define CCDTC_PROVE_EVENT_QUEUE_H

#include "prove/delays.h"

enum { MAX_QUEUED_EVENTS = 256 };

/* The bits of QueuedEvent.flags. */
enum {
    EVENT_JOINS_PREVIOUS = 1, /* it was sent together with the previous event of its group */
    EVENT_WINDOW_OPEN = 2,    /* its age is only a lower bound, so it may be released at once */
    EVENT_RELEASED = 4,
    EVENT_OVERTAKEN = 8, /* this and the next two are for pairing.h */
    EVENT_SENT_DURING = 16,
    EVENT_BEFORE_START = 32,
};

/* A new level for a pin, or the on-chip ties of another frame. */
typedef struct QueuedEvent {
    ArrivalTime arrival;
    ArrivalTime partner; /* the `b` that it is paired with, if that has arrived already */
    uint16_t sender;     /* 1 + the frame that sent it; 0 for the current frame */
    uint16_t pin;        /* MAX_PINS for ties */
    uint16_t value;      /* the level, or the frame */
    uint16_t flags;
} QueuedEvent;

/* While a stretch of many ticks is summarised as a whole, the slow events do not age. */
typedef enum QueueAging {
    AGING_NORMAL,
    AGING_PAUSED,      /* the length of the stretch is known, and no window opens or closes in it */
    AGING_PAUSED_OPEN, /* the length is not known, so every window counts as open */
} QueueAging;

/* A set of the two kinds of age. */
enum { EVEN_AGES = 1, ODD_AGES = 2 };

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
    uint16_t aging;
    uint16_t release_meets_next; /* the released events arrive together with the next due ones */
    uint16_t first_ages;         /* the kinds of age that were chosen to arrive next, or 0 */
    uint32_t count;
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
void queue_copy(EventQueue *copy, const EventQueue *queue);
void queue_load(const QueueTable *queue_table, uint32_t number, EventQueue *queue);

/* The interned copy has room for only its `count` events. queue_load() gives one that can grow. */
const EventQueue *queue_get(const QueueTable *queue_table, uint32_t number);

/* `group` counts from 0 here, as it does in DelayGroups. */
void queue_push(const QueueTable *queue_table, EventQueue *queue, size_t group, QueuedEvent event);

bool event_is_slow(const QueueTable *queue_table, const QueuedEvent *event);
bool event_is_loose(const QueueTable *queue_table, const QueuedEvent *event);

/* Whether a loose event may be released at its present age. */
bool event_is_in_window(const QueueTable *queue_table, const EventQueue *queue,
                        const QueuedEvent *event);

/* The ticks until an event is due: 0 if one is due, and INT64_MAX if none ever will be. */
int64_t queue_ticks_to_event(const QueueTable *queue_table, const EventQueue *queue);

void event_add_age(const QueueTable *queue_table, QueuedEvent *event, int64_t ticks);

/*
 * Writes each value that `first_ages` can have for the next arrival, and returns how many there
 * are, which is 0 if there is nothing to choose. An event must be due.
 */
size_t queue_find_choices(const QueueTable *queue_table, const EventQueue *queue,
                          uint16_t choices[3]);

/* Marks the events that arrive first, all in one instant, once nothing is left to choose. */
void queue_find_arrivals(const QueueTable *queue_table, const EventQueue *queue, bool *arrives);
void queue_remove(EventQueue *queue, const bool *arrives);

#endif
