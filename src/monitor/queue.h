/*
 * The edges that wait for the `b` of a delay or a skew, in a fixed amount of memory.
 *
 * Evenly spaced edges take one entry, however many they are. When the queue is full, its older half
 * is merged: of each frame's edges, only the first, the last and their number are kept.
 */
#ifndef CCDTC_MONITOR_QUEUE_H
#define CCDTC_MONITOR_QUEUE_H

#include "monitor/scoreboard.h"

typedef struct EdgeGroup {
    Scoreboard *scoreboard; /* of the frame in which the edges came */
    int64_t first, last, count;
    int64_t step; /* 0 for a single edge, and where merged */
} EdgeGroup;

typedef struct EdgeQueue {
    EdgeGroup *groups;
    size_t count, capacity;
} EdgeQueue;

EdgeQueue queue_new(Arena *arena, size_t frame_count);

/* Makes room. */
void queue_merge_older(EdgeQueue *queue);

static inline void queue_add(EdgeQueue *queue, Scoreboard *scoreboard, int64_t time) {
    if (queue->count) {
        EdgeGroup *group = &queue->groups[queue->count - 1];
        if (group->scoreboard == scoreboard &&
            (time - group->last == group->step || group->count == 1)) {
            group->step = time - group->last;
            group->last = time;
            group->count++;
            return;
        }
        if (queue->count == queue->capacity)
            queue_merge_older(queue);
    }
    queue->groups[queue->count++] = (EdgeGroup){scoreboard, time, time, 1, 0};
}

#endif
