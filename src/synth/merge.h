/* Merges one mode's ops with those of the modes before it, so that they share what they can. */
#ifndef CCDTC_SYNTH_MERGE_H
#define CCDTC_SYNTH_MERGE_H

#include "synth/fsm.h"

/* The two have no mode in common. `added` is used up. */
void merge_list(Arena *arena, OpList *shared, const OpList *added);

#endif
