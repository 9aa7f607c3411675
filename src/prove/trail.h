/*
 * Trails: how a path through a frame went, kept so that a fault can be shown as a real run.
 *
 * A trail is a list of steps, the latest first, and NULL is the empty one. Like an amount, it
 * covers all params and all numbers of passes; a replay fills those in.
 */
#ifndef CCDTC_PROVE_TRAIL_H
#define CCDTC_PROVE_TRAIL_H

#include "prove/amount.h"
#include "prove/watch.h"
#include "tree/outcome.h"

typedef struct Trail Trail;

/* A piece of a loop. One that repeats runs as often as its amount is picked. */
typedef struct Stage {
    const Trail *trail;
    bool repeats;
    Poly amount;
} Stage;

typedef struct Laps {
    VEC(Stage) stages;
    Variable bag; /* NO_VARIABLE if at most one stage repeats */
    Poly count;   /* of picks; unused with an endless bag */
} Laps;

/* The whole of a node that has no `until`. */
const Trail *trail_node(Arena *arena, const Trail *before, const Node *node);

/* Time, which may be negative to make up for the part of a node that is already counted. */
const Trail *trail_ticks(Arena *arena, const Trail *before, int64_t ticks);
const Trail *trail_phase(Arena *arena, const Trail *before, Phase phase);
const Trail *trail_answer(Arena *arena, const Trail *before, bool leave);
const Trail *trail_then(Arena *arena, const Trail *before, const Trail *after);
const Trail *trail_either(Arena *arena, const Guard *guard, const Trail *yes, const Trail *no);
const Trail *trail_laps(Arena *arena, const Laps *laps);

typedef struct Replay {
    bool is_whole; /* false if it would have taken too long */
    int64_t ticks;
    int64_t entered[PHASE_ENDLESS + 1]; /* the tick at which each phase began, or -1 */
    FrameRun visit;                     /* only the answers are filled in */
} Replay;

/* Follows a trail at the params and with the picks of a reading of its amount. */
Replay trail_replay(Arena *arena, Bags *bags, const Trail *trail, const Reading *reading);

#endif
