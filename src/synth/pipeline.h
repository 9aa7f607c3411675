/*
 * Cuts logic with registers, so that at most two levels of look-up tables lie between them.
 *
 * A net's time is the tick, counted from some cause, in which it first has its value. Nets start
 * at time 0 unless they are stamped.
 */
#ifndef CCDTC_SYNTH_PIPELINE_H
#define CCDTC_SYNTH_PIPELINE_H

#include <limits.h>

#include "synth/netlist.h"

/* What goes between two registers: synthesis does not always fit more into two levels. */
enum { STAGE_WEIGHT = 8 };

typedef struct Timed {
    Net *net;
    unsigned time;
} Timed;

typedef struct Pipeline {
    Netlist *list;
    const char *name; /* of the registers that it adds */

    /*
     * A stream has a new value in every tick, so all paths are made equally long. Otherwise the
     * sources stand still, and the result is wrong until it has settled.
     */
    bool streams;

    /* No result is later: logic gets deep instead. A late net counts as coming at this time. */
    unsigned deadline;
    Map done;
} Pipeline;

#define NO_DEADLINE UINT_MAX

Pipeline pipeline_stream(Netlist *list, const char *name);
Pipeline pipeline_settle(Netlist *list, const char *name, unsigned deadline);

/* Notes when a register has its value. */
void pipeline_stamp(Pipeline *pipeline, Net *net, unsigned time);

/* The same function, with no more than `weight` left after the last register if time allows. */
Timed pipeline_cut(Pipeline *pipeline, Net *net, unsigned weight);

/* A value as it is at a later time. */
Net *pipeline_align(Pipeline *pipeline, Timed value, unsigned time);

/* For a single use: `net`, whose sources stand still, settled within `ticks`. */
Net *settled(Netlist *list, const char *name, Net *net, unsigned ticks, unsigned weight);

#endif
