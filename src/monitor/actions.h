/* What a step from one state to another means to a probe: the definition of each rule form. */
#ifndef CCDTC_MONITOR_ACTIONS_H
#define CCDTC_MONITOR_ACTIONS_H

#include "monitor/probe.h"

/* The most that one probe adds to a list. */
enum { MAX_PROBE_ACTIONS = 4 };

typedef struct ActionList {
    Action *actions;
    size_t count;
} ActionList;

/* Adds the probe's actions, in the order in which they must run. `from` is NULL at a `begin`. */
void add_probe_actions(ActionList *list, Probe *probe, const State *from, const State *to);

#endif
