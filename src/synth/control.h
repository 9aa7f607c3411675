/* The state machine that runs the plan: one register for each step, of which one is high. */
#ifndef CCDTC_SYNTH_CONTROL_H
#define CCDTC_SYNTH_CONTROL_H

#include "synth/inputs.h"
#include "synth/token.h"

typedef struct Step {
    const Part *part;
    Net *
        state; /* high all through a long step; without gearing, in the first tick of a short one */
    Lanes entries, exits; /* of a short step: control as it passes in and out */
    Token arrival;        /* every way into it */
} Step;

typedef struct Control {
    const Design *design;
    const Plan *plan;
    Pace *pace;
    Request *request;
    Inputs *inputs;
    VEC(Step) steps; /* as Plan.steps */

    Token finished; /* what reaches a boundary, with the levels set at the very end */

    /* Left for control_finish and the timer to drive. */
    Net *boot; /* high in the last clock before `startup`, or, if it is timed, in all of them */
    bool boot_is_timed; /* it ends with `advance`, like a long step */
    Net *ending;        /* high in the clock before `advance` */
    Net *awake;         /* rises at the first edge after reset */

    Span where; /* the part at which the netlist became full */
} Control;

/* Appends the input ports, after clk and rst, to `ports`. */
Control *control_build(Netlist *list, const Design *design, const Plan *plan, Nets *ports);

/* The fewest clocks from the ports to a decision. */
unsigned control_least_delay(const Control *control);

/* A net that is low in the first `clocks` clocks after reset, and high from then on. */
Net *control_awake(const Control *control, unsigned clocks);

/* Makes the first decision `delay` clocks after reset. The timer has been built. */
void control_finish(Control *control, unsigned delay);

#endif
