/*
 * Pipelines the guards. A guard is the condition on which a transition is taken when a timed state
 * ends, such as `in_shift & ~last_iteration`.
 *
 * A guard may take as many clocks as the shortest timed state leaves, since by then its registers
 * no longer hold anything of the state before. A guard that needs more is split. Timed states of at
 * least MARGIN clocks are called long, and the others brief. The part of the guard for the long
 * states takes more clocks, and is ignored during the brief ones.
 */
#ifndef CCDTC_SYNTH_GUARDS_H
#define CCDTC_SYNTH_GUARDS_H

#include "synth/pipeline.h"

/* No guard takes longer than this to settle. */
enum { GUARD_CLOCKS = 14 };

typedef struct Guards Guards;

/* `slack` is the clocks of the shortest timed state, or fewer. */
Guards *guards_new(Netlist *list, unsigned slack);

/* Gives the register of each timed state, before any guard is cut. */
void guards_add_state(Guards *guards, Net *state, bool is_long);

/*
 * Pipelines a guard so that it is valid from `sooner` clocks before a state's last clock. If time
 * allows, at most `weight` of logic is left after its last register.
 */
Net *guard_cut(Guards *guards, Net *guard, unsigned sooner, unsigned weight);

/* What a guard comes to while a brief state runs. */
Net *guard_when_brief(Guards *guards, Net *guard);

#endif
