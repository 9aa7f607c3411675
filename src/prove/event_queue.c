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

/* Whether only released events arrive next. */
static bool release_is_alone(const EventQueue *queue) {
    for (size_t i = 0; i < queue->count && !queue->release_meets_next; i++)
        if (queue->events[i].flags & EVENT_RELEASED)
            return true;
    return false;
}

static bool is_timed_among(const QueueTable *queue_table, const EventQueue *queue, size_t event,
                           unsigned ages) {
    return is_timed(queue_table, queue, &queue->events[event]) &&
           ages & (queue->events[event].arrival.age % 2 ? ODD_AGES : EVEN_AGES);
}

/* It has no group if no timed event has such an age. */
static ArrivalTime first_arrival(const QueueTable *queue_table, const EventQueue *queue,
                                 unsigned ages) {
    ArrivalTime first = {0};
    for (size_t i = 0; i < queue->count; i++)
        if (is_timed_among(queue_table, queue, i, ages) &&
            (!first.group ||
             delays_order(queue_table->delays, queue->events[i].arrival, first).high < 0))
            first = queue->events[i].arrival;
    return first;
}

static bool has_duty_error(const QueueTable *queue_table) {
    return queue_table->delays->clock->duty.term_count;
}

size_t queue_find_choices(const QueueTable *queue_table, const EventQueue *queue,
                          uint16_t choices[3]) {
    static const uint16_t by_order[] = {EVEN_AGES, EVEN_AGES | ODD_AGES, ODD_AGES};
    if (!has_duty_error(queue_table) || queue->first_ages || release_is_alone(queue))
        return 0;
    ArrivalTime even = first_arrival(queue_table, queue, EVEN_AGES);
    ArrivalTime odd = first_arrival(queue_table, queue, ODD_AGES);
    if (!even.group || !odd.group)
        return 0;
    Interval orders = delays_order(queue_table->delays, even, odd);
    size_t count = 0;
    for (int64_t order = orders.low; order <= orders.high; order++)
        choices[count++] = by_order[order + 1];
    return count;
}

static void mark_first(const QueueTable *queue_table, const EventQueue *queue, unsigned ages,
                       bool *arrives) {
    ArrivalTime first = first_arrival(queue_table, queue, ages);
    assert(first.group);
    for (size_t i = 0; i < queue->count; i++)
        if (is_timed_among(queue_table, queue, i, ages))
            arrives[i] = !delays_order(queue_table->delays, queue->events[i].arrival, first).low;
}

void queue_find_arrivals(const QueueTable *queue_table, const EventQueue *queue, bool *arrives) {
    for (size_t i = 0; i < queue->count; i++)
        arrives[i] = queue->events[i].flags & EVENT_RELEASED;
    if (release_is_alone(queue))
        return;
    if (!queue->first_ages)
        mark_first(queue_table, queue, EVEN_AGES | ODD_AGES, arrives);
    for (unsigned ages = EVEN_AGES; ages <= ODD_AGES; ages++)
        if (queue->first_ages & ages)
            mark_first(queue_table, queue, ages, arrives);
}

void queue_remove(EventQueue *queue, const bool *arrives) {
    uint32_t kept = 0;
    for (size_t i = 0; i < queue->count; i++)
        if (!arrives[i])
            queue->events[kept++] = queue->events[i];
    queue->count = kept;
    queue->release_meets_next = false;
    queue->first_ages = 0;
}
