/*
 * The way from `run`, `mode` and the params to the decisions that depend on them.
 *
 * A boundary may come in any tick, so whatever is asked there is worked out afresh in every tick,
 * in a pipeline. The mode and params that leave it at a boundary are held for the frame. What is
 * only needed later in the frame is worked out from those, which takes far fewer registers.
 */
#ifndef CCDTC_SYNTH_REQUEST_H
#define CCDTC_SYNTH_REQUEST_H

#include <limits.h>

#include "synth/arithmetic.h"

typedef struct RequestLogic RequestLogic;

/*
 * A deadline is a clock of the frame, from which the answer stands to its end. With AT_BOUNDARY
 * instead, the answer is logic over the ports, for request_at_boundary.
 */
enum { AT_BOUNDARY = INT_MIN };

/* What a question comes to in some of the modes. */
typedef struct ModeCase {
    Modes modes;
    const Predicate *predicate;
} ModeCase;
typedef VEC(ModeCase) ModeCases;

/* The question whether the mode is one of `in`, given that it is one of `known`. */
ModeCases cases_of_modes(Arena *arena, Modes in, Modes known);

/* `boundary` is high in the last clock before each frame or idle. Appends the ports it reads. */
RequestLogic *request_new(Netlist *list, const Design *design, Net *boundary, Nets *ports);

/* At a boundary: whether a mode is to run, and whether one was asked for in vain. */
Net *request_accepted(const RequestLogic *request);
Net *request_refused(const RequestLogic *request);

/* Logic over the ports, as it is for the request that a boundary takes. */
Net *request_at_boundary(RequestLogic *request, Net *logic);

/* Whether the running mode's case holds. Modes that have none may get either answer. */
Net *request_condition(RequestLogic *request, const ModeCases *cases, int deadline);
Net *request_predicate(RequestLogic *request, const Predicate *predicate, int deadline);

Net *request_mode(RequestLogic *request, Modes in, Modes known, int deadline);

/* The low bits of a linear sum. The deadline is within the frame. */
NetWord request_word(RequestLogic *request, const ParamExpr *expr, unsigned width, int deadline);

/* Ends the questions. Returns the clocks from the ports to a boundary: at least `fewest`. */
unsigned request_finish(RequestLogic *request, unsigned fewest);

/* Notes a register that steers, and so must keep its value until the frame is over. */
void request_protect(RequestLogic *request, Net *flag);

/*
 * After request_finish: `pulse` comes `clocks` before each boundary, which saves as many copies of
 * the params. What steers the old frame then stands still until the boundary.
 */
void request_take_early(RequestLogic *request, Net *pulse, unsigned clocks);

#endif
