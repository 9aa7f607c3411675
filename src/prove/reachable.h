/*
 * The combinations of levels that some pins really reach together, in each frame.
 *
 * One list for all the pins that ratings and `always` rules read usually serves all those rules. If
 * that list would be too large, or the drivers' delays matter, each measure gets its own.
 */
#ifndef CCDTC_PROVE_REACHABLE_H
#define CCDTC_PROVE_REACHABLE_H

#include "prove/search.h"

typedef struct LevelState {
    const Level *levels;   /* for each pin of the design; 0 for those not observed */
    const FrameEdge *edge; /* an edge that ends at an instant with these levels */
    bool at_defaults;      /* whether it is reached at the default params; then `edge` is too */
} LevelState;

typedef VEC(LevelState) LevelStates;

typedef struct ReachableStates {
    Subgraph *subgraph;
    LevelStates *states; /* for each frame, the earliest first */
} ReachableStates;

/* The graph must be that of an OBSERVE_LEVELS observer. */
const ReachableStates *reachable_new(const FrameGraph *graph);

#endif
