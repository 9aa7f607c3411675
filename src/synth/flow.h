/*
 * How control passes from one step to the next.
 *
 * One pulse, `advance`, ends every long step. Where control goes then is a function of registers
 * that have stood still for some clocks, so it can be pipelined. Where it goes from a boundary is
 * a function of the request, and is pipelined with that. Only after a short step is there no time,
 * and control is a pulse of its own.
 *
 * A clock has a lane for each of its ticks. Control passes in the clock before the one in which
 * the next step begins, in the lane of that step's first tick.
 */
#ifndef CCDTC_SYNTH_FLOW_H
#define CCDTC_SYNTH_FLOW_H

#include "synth/guards.h"
#include "synth/plan.h"
#include "synth/request.h"

/* A bit for each tick of a clock, the earliest first. Those past the gear are NULL. */
typedef struct Lanes {
    Net *at[MAX_GEAR];
} Lanes;

/* The occasions on which control may pass a place. */
typedef enum Occasion {
    ON_ADVANCE,
    ON_ACCEPT, /* a boundary at which a mode begins; its conditions are over the input ports */
    ON_IDLE,   /* any other boundary; its condition is a constant */
    IN_LANE,   /* any clock, in lane 0; the other lanes follow */
    OCCASION_COUNT = IN_LANE + MAX_GEAR
} Occasion;

/* For each occasion, the condition on which it does. */
typedef struct Flow {
    Net *when[OCCASION_COUNT];
} Flow;
typedef VEC(Flow) Flows;

typedef struct Pace {
    Netlist *list;
    unsigned gear;
    Request *request;
    Net *advance, *boundary; /* in any lane */
    Net *enable;             /* `advance` again, for the clock enables */
    Lanes advances, boundaries;
    bool boundary_advances; /* known to come only with `advance` */
    Guards *guards;
} Pace;

/* Appends the ports that the request reads. The caller drives `advance` and the boundaries. */
Pace *pace_new(Netlist *list, const Design *design, const Plan *plan, Nets *ports);

/* Makes `advance` follow a clock after `ends_next`. */
void pace_drive(Pace *pace, Net *ends_next);

Lanes lanes_all(const Pace *pace, Net *net);
Lanes lanes_wires(const Pace *pace, const char *name);
void lanes_connect(Lanes wires, Lanes values);
Lanes lanes_delay(const Pace *pace, Lanes lanes, unsigned ticks, const char *name);

/* Whether any of the first `count` lanes is high. */
Net *lanes_any(const Pace *pace, Lanes lanes, unsigned count);

Flow flow_none(Netlist *list);
Flow flow_on(Netlist *list, Occasion occasion, Net *condition);
Flow flow_in_lanes(const Pace *pace, Lanes lanes);

/* The end of any long step. */
Flow flow_advance(Netlist *list);

/* Flows serve as conditions too. This one is the same on every occasion. */
Flow flow_whenever(Net *condition);

/*
 * A fact of the request as a condition. Besides those of request.h, the deadline may be negative:
 * control can be here as soon as `gear + deadline` ticks after the boundary, in the same clock.
 */
Flow flow_fact(Pace *pace, const Cases *cases, int deadline);

bool flow_is_none(Flow flow);
bool flow_is_always(Flow flow);
bool flow_has_lanes(Flow flow);
Flow flow_if(Netlist *list, Flow flow, Flow condition);
Flow flow_unless(Netlist *list, Flow flow, Flow condition);
Flow flow_or(Netlist *list, Flow a, Flow b);
Flow flow_any(Netlist *list, const Flows *flows);

/* High as control passes: in any lane, or lane by lane. */
Net *flow_pulse(Pace *pace, Flow flow);
Lanes flow_lanes(Pace *pace, Flow flow);

/* High in the first tick after it has. */
Lanes flow_passed(Pace *pace, Flow flow, const char *name);

/* Makes a register rise as control passes `set`, and else fall as it passes `clear`. */
void flow_drive(Pace *pace, Net *flag, Flow set, Flow clear);

#endif
