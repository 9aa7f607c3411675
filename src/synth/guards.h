/*
 * Pipelines the guards: the logic that says where control goes when a long step ends.
 *
 * A guard may take as many clocks as the shortest long step leaves, since by then it has also
 * forgotten the step before. One that needs more is split: its part for the ample steps, those of
 * at least MARGIN clocks, takes longer and is ignored during the brief ones.
 */
#ifndef CCDTC_SYNTH_GUARDS_H
#define CCDTC_SYNTH_GUARDS_H

#include "synth/pipeline.h"

/* No guard takes longer than this to settle. */
enum { GUARD_CLOCKS = 14 };

typedef struct Guards Guards;

/* `slack` is the clocks of the shortest long step, or fewer. */
Guards *guards_new(Netlist *list, unsigned slack);

/* Gives the register of each long step, before any guard is cut. */
void guards_add_step(Guards *guards, Net *state, bool is_ample);

/* A guard, right from `sooner` clocks before a step's last, with at most `weight` left if it can.
 */
Net *guard_cut(Guards *guards, Net *guard, unsigned sooner, unsigned weight);

/* What a guard comes to while a brief step runs. */
Net *guard_when_brief(Guards *guards, Net *guard);

#endif
