/* Runs a set of probes on a stream, working out the actions of each change of state only once. */
#ifndef CCDTC_MONITOR_DISPATCH_H
#define CCDTC_MONITOR_DISPATCH_H

#include "monitor/actions.h"

typedef struct Dispatcher {
    Probe *probes;
    size_t probe_count;
    bool is_observed;                   /* then each measurement is made on its own */
    bool reset_takes_time, is_in_reset; /* see MonitorOptions */
    ActionList draft;

    /* What is remembered, in an arena of its own that is emptied when it grows large. */
    Map transitions;
    size_t bytes;
    struct Transition *all, *last;
} Dispatcher;

Dispatcher dispatcher_new(Arena *arena, Probe *probes, size_t probe_count, bool is_observed);

/* As in a Sink. The scoreboards' counts are complete only after the end. */
void dispatch_begin(Dispatcher *dispatcher, int64_t time, const State *state, StreamOrigin origin);
void dispatch_changes(Dispatcher *dispatcher, const Change *changes, size_t count);
void dispatch_end(Dispatcher *dispatcher, int64_t time);

/* Goes on from `state` without touching the probes, for a caller that has set them itself. */
void dispatch_resume(Dispatcher *dispatcher, const State *state);

#endif
