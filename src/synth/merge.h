/* Lays one mode's block over that of the modes before it, so that they share what they can. */
#ifndef CCDTC_SYNTH_MERGE_H
#define CCDTC_SYNTH_MERGE_H

#include "synth/plan.h"

/* The two have no mode in common. `added` is used up. */
void merge_block(Arena *arena, Block *shared, const Block *added);

#endif
