/*
 * Pipelines the guards: the logic that says where control goes when a timed state ends.
 *
 * A guard may take as many clocks as the shortest timed state leaves, since by then it has also
 * forgotten the state before. One that needs more is split: its op for the long states, those of
 * at least MARGIN clocks, takes longer and is ignored during the brief ones.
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

/* A guard, right from `sooner` clocks before a state's last, with at most `weight` left if it can.
 */
Net *guard_cut(Guards *guards, Net *guard, unsigned sooner, unsigned weight);

/* What a guard comes to while a brief state runs. */
Net *guard_when_brief(Guards *guards, Net *guard);

#endif
