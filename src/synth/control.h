/* The one-hot controller that runs the FSM: a register for each state, of which one is high. */
#ifndef CCDTC_SYNTH_CONTROL_H
#define CCDTC_SYNTH_CONTROL_H

#include "synth/inputs.h"
#include "synth/token.h"

typedef struct FsmState {
    const Op *op;
    /* High all through a timed state, or without gearing in the first tick of a short one. */
    Net *active;
    Lanes entries, exits; /* of a short state: control as it passes in and out */
    ControlToken arrival; /* every way into it */
} FsmState;

typedef struct Controller {
    const Design *design;
    const Fsm *fsm;
    Strobes *strobes;
    RequestLogic *request;
    InputLogic *inputs;
    VEC(FsmState) states; /* as Fsm.states */

    struct LoopCounters *loops;
    Nets ring;           /* without gearing: the pattern ring's registers, of which one is high */
    Nets ring_doubled;   /* with gearing and a guard: high if a pattern's ring has two pulses */
    Net *in_timed_state; /* with gearing, the OR of the timed states as a register; else NULL */

    ControlToken finished; /* what reaches a boundary, with the levels set at the very end */

    /* Left for control_finish and the timer to drive. */
    Net *boot; /* high in the last clock before `startup`, or, if it is timed, in all of them */
    bool boot_is_timed; /* it ends with `advance`, like a timed state */
    Net *advance_next;  /* high in the clock before `advance` */
    Net *reset_done;    /* rises at the first edge after reset */

    Span where; /* the op at which the netlist became full */
} Controller;

/* Appends the input ports, after clk and rst, to `ports`. */
Controller *control_build(Netlist *list, const Design *design, const Fsm *fsm, Nets *ports);

/* The fewest clocks from the ports to a decision. */
unsigned control_least_delay(const Controller *control);

/* A net that is low in the first `clocks` clocks after reset, and high from then on. */
Net *control_reset_done(const Controller *control, unsigned clocks);

/* Makes the first decision `delay` clocks after reset. The timer has been built. */
void control_finish(Controller *control, unsigned delay);

#endif
