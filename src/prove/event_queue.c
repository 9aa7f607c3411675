/* Events stay in the order in which they were pushed, so that equal queues have equal bytes. */
#include "prove/event_queue.h"

#include <assert.h>
#include <string.h>

#include "base/minmax.h"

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

void queue_load(const QueueTable *queue_table, uint32_t number, EventQueue *queue) {
    memcpy(queue, queue_get(queue_table, number), size_of(queue_get(queue_table, number)));
}

void queue_push(const QueueTable *queue_table, EventQueue *queue, size_t group, size_t pin,
                size_t value) {
    ArrivalTime now = {(uint16_t)(group + 1), 0};
    if (queue->count < MAX_QUEUED_EVENTS)
        queue->events[queue->count++] = (QueuedEvent){now, 0, (uint16_t)pin, (uint16_t)value};
    else
        algebra_give_up(queue_table->delays->algebra,
                        "too many edges of a pin fall within the delay of its driver");
}

int64_t queue_ticks_to_event(const QueueTable *queue_table, const EventQueue *queue) {
    int64_t to_event = INT64_MAX;
    for (size_t i = 0; i < queue->count; i++) {
        ArrivalTime arrival = queue->events[i].arrival;
        int64_t left = queue_table->delays->lags[arrival.group - 1] - arrival.age;
        to_event = MIN_OF(to_event, left);
    }
    return to_event;
}

size_t queue_pop(const QueueTable *queue_table, EventQueue *queue, QueuedEvent *arrived) {
    assert(queue->count > 0);
    ArrivalTime first = queue->events[0].arrival;
    for (size_t i = 1; i < queue->count; i++)
        if (delays_order(queue_table->delays, queue->events[i].arrival, first) < 0)
            first = queue->events[i].arrival;
    size_t taken = 0, kept = 0;
    for (size_t i = 0; i < queue->count; i++) {
        QueuedEvent event = queue->events[i];
        if (delays_order(queue_table->delays, event.arrival, first) == 0)
            arrived[taken++] = event;
        else
            queue->events[kept++] = event;
    }
    assert(taken > 0);
    queue->count = (uint16_t)kept;
    return taken;
}
