/* Events stay in the order in which they were pushed, so that equal queues have equal bytes. */
#include "prove/event_queue.h"

#include <assert.h>
#include <string.h>

#include "base/minmax.h"

/* Of one pin. Each may arrive by itself, so the ways for more to arrive would be too many. */
enum { MAX_LOOSE_EDGES = 6 };

static size_t size_of(const EventQueue *queue) {
    return offsetof(EventQueue, events) + queue->count * sizeof(QueuedEvent);
}

QueueTable *queue_table_new(Arena *arena, DelayRegions *delays) {
    QueueTable *queue_table = NEW(arena, QueueTable);
    *queue_table = (QueueTable){arena, delays, .numbers.arena = arena};
    queue_intern(queue_table, &(EventQueue){0});
    return queue_table;
}

uint32_t queue_intern(QueueTable *queue_table, const EventQueue *queue) {
    delays_spend(queue_table->delays);
    uint32_t *number = map_get(&queue_table->numbers, queue, size_of(queue));
    if (!number) {
        number = NEW(queue_table->arena, uint32_t);
        *number = (uint32_t)queue_table->queues.count;
        map_put(&queue_table->numbers, queue, size_of(queue), number);
        PUSH(queue_table->arena, &queue_table->queues,
             arena_copy(queue_table->arena, queue, 1, size_of(queue)));
    }
    return *number;
}

const EventQueue *queue_get(const QueueTable *queue_table, uint32_t number) {
    return queue_table->queues.items[number];
}

void queue_copy(EventQueue *copy, const EventQueue *queue) {
    memcpy(copy, queue, size_of(queue));
}

void queue_load(const QueueTable *queue_table, uint32_t number, EventQueue *queue) {
    queue_copy(queue, queue_get(queue_table, number));
}

void queue_push(const QueueTable *queue_table, EventQueue *queue, size_t group, QueuedEvent event) {
    event.arrival.group = (uint32_t)group + 1;
    size_t loose = 0;
    for (size_t i = 0; i < queue->count && event_is_loose(queue_table, &event); i++)
        loose += queue->events[i].arrival.group == event.arrival.group &&
                 queue->events[i].pin == event.pin;
    if (queue->count < MAX_QUEUED_EVENTS && loose < MAX_LOOSE_EDGES)
        queue->events[queue->count++] = event;
    else
        algebra_give_up(queue_table->delays->algebra,
                        "too many edges of a pin fall within the delay of its driver");
}

static const GroupLag *lag_of(const QueueTable *queue_table, const QueuedEvent *event) {
    return &queue_table->delays->lags[event->arrival.group - 1];
}

bool event_is_slow(const QueueTable *queue_table, const QueuedEvent *event) {
    return lag_of(queue_table, event)->is_slow;
}

bool event_is_loose(const QueueTable *queue_table, const QueuedEvent *event) {
    return queue_table->delays->method == DELAYS_WINDOWED && event_is_slow(queue_table, event);
}

bool event_is_in_window(const QueueTable *queue_table, const EventQueue *queue,
                        const QueuedEvent *event) {
    return queue->aging == AGING_PAUSED_OPEN || event->flags & EVENT_WINDOW_OPEN ||
           event->arrival.age >= lag_of(queue_table, event)->least;
}

/* Whether the event's age says when it arrives. */
static bool is_timed(const QueueTable *queue_table, const EventQueue *queue,
                     const QueuedEvent *event) {
    return !event_is_loose(queue_table, event) &&
           (queue->aging == AGING_NORMAL || !event_is_slow(queue_table, event));
}

int64_t queue_ticks_to_event(const QueueTable *queue_table, const EventQueue *queue) {
    int64_t to_event = INT64_MAX;
    for (size_t i = 0; i < queue->count; i++) {
        const QueuedEvent *event = &queue->events[i];
        if (event->flags & EVENT_RELEASED)
            return 0;
        if (is_timed(queue_table, queue, event))
            to_event = MIN_OF(to_event, lag_of(queue_table, event)->most - event->arrival.age);
    }
    return to_event;
}

void event_add_age(const QueueTable *queue_table, QueuedEvent *event, int64_t ticks) {
    int32_t added = (int32_t)MIN_OF(ticks, lag_of(queue_table, event)->most + 1);
    event->arrival.age += added;
    if (event->partner.group && event->partner.group <= queue_table->delays->group_count)
        event->partner.age += added;
}

void queue_find_arrivals(const QueueTable *queue_table, const EventQueue *queue, bool *arrives) {
    bool has_release = false;
    for (size_t i = 0; i < queue->count; i++) {
        arrives[i] = queue->events[i].flags & EVENT_RELEASED;
        has_release = has_release || arrives[i];
    }
    if (has_release && !queue->release_meets_next)
        return;
    ArrivalTime first = {0};
    for (size_t i = 0; i < queue->count; i++)
        if (is_timed(queue_table, queue, &queue->events[i]) &&
            (!first.group ||
             delays_order(queue_table->delays, queue->events[i].arrival, first) < 0))
            first = queue->events[i].arrival;
    assert(first.group);
    for (size_t i = 0; i < queue->count; i++)
        if (is_timed(queue_table, queue, &queue->events[i]))
            arrives[i] = delays_order(queue_table->delays, queue->events[i].arrival, first) == 0;
}

void queue_remove(EventQueue *queue, const bool *arrives) {
    uint32_t kept = 0;
    for (size_t i = 0; i < queue->count; i++)
        if (!arrives[i])
            queue->events[kept++] = queue->events[i];
    queue->count = kept;
    queue->release_meets_next = false;
}
