/*
 * What the pins of a rating can be doing at one instant, and what the rating's value then is.
 *
 * The rest of the prover takes each edge as a step at the middle of its ramp. A situation starts
 * from the levels that those steps give, and says of each pin whether it holds its level, is on the
 * first half of a ramp that leaves the level, or is on the second half of a ramp that arrives at
 * it. Each pin on a ramp has a coordinate, which is the part of the swing by which it is away from
 * its level, from 0 to 1/2. The timing of the edges confines the coordinates to some convex sets.
 *
 * For example, let A and B rise together, B with a slow ramp and A with none. In one situation both
 * are at `high`, A holds, B arrives, and B's coordinate is anywhere from 0 to 1/2.
 *
 * The voltages are linear in the coordinates, so a linear rating has its extremes at the vertices.
 * For abs, min and max, the sets are first cut wherever two leaves of the Formula are equal.
 */
#ifndef CCDTC_PROVE_SITUATION_H
#define CCDTC_PROVE_SITUATION_H

#include "prove/convex.h"
#include "prove/edge_times.h"

/* A pin that a measure or its `while` reads. Those of an expression come first, in its order. */
typedef struct TimedPin {
    size_t pin;
    Value delay;
    bool has_one_delay; /* false for an internal pin whose sources' delays differ */
} TimedPin;

/* The levels of all the design's pins, with 0 for those that the measure does not read. */
typedef struct SensorState {
    const Level *levels;
    bool *frames;    /* for each frame: whether the steps bring these levels about in it */
    bool is_settled; /* the pins are really at all these levels at once, with no ramp under way */
} SensorState;

/* One measure of a rating, seen at the sensor. */
typedef struct SensorModel {
    const ProofContext *proof;
    VEC(TimedPin) pins;
    VEC(SensorState) states; /* over all tolerances of the delays */
    Map frames_by_levels;
    EdgeTimes times;

    /* After so many distances between two kinds of edge, all further ones are taken to occur. */
    size_t most_listed;
} SensorModel;

/* The usual case: one range holds a linear expression at every combination of levels. */
bool holds_at_any_voltages(const ProofContext *proof);

/* Lasts as long as the context's scratch arena. Every state starts as settled. */
SensorModel sensor_model_new(const ProofContext *proof);

/* False if some pin lacks one delay, and so has edges that the ports do not show. */
bool model_knows_all_edges(const SensorModel *model);

/* The work in one frame is measured by its arena. Returns false, and gives up, if it is too much.
 */
bool within_budget(const SensorModel *model, const Arena *arena);

/* The condition that holds in the chosen states, one flag for each, and in no others. */
const Condition *states_condition(const SensorModel *model, const bool *chosen);

typedef enum MotionKind { MOTION_HOLDS, MOTION_LEAVES, MOTION_ARRIVES } MotionKind;

/* A pin is `constant` + `slope` times its coordinate of the way from its own level to this one. */
typedef struct LevelShare {
    size_t level;
    Rat constant, slope;
} LevelShare;

typedef struct Motion {
    MotionKind kind;
    PinEdge edge;
    Value seconds; /* of the whole ramp; 0 for a step */
    size_t share_count;
    LevelShare shares[2];
} Motion;

/* The ramp of an edge of the model's pin at `position`. Only the pins of an expression have one. */
Value model_ramp_seconds(Arena *arena, const SensorModel *model, size_t frame, size_t position,
                         PinEdge edge);

bool motion_is_ramp(const Motion *motion);

/* The time since the middle of the edge. The pin's position in the model is its axis. */
AffineForm motion_time(Arena *arena, const Motion *motion, size_t position);

/* All the coordinates that the motions have before their timing is considered. */
ConvexSets motions_box(Arena *arena, const SensorModel *model, const Motion *motions);

typedef struct Situation {
    const Level *levels;
    const Motion *motions; /* for each pin of the model */
    ConvexSets sets;
} Situation;

/* Whether the `while` holds. A ramp that itself turns the `while` on or off is outside it. */
bool situation_counts(const SensorModel *model, const Situation *situation);

/* "A high and B 40 % of the way from low to high", for the first `count` pins of the model. */
const char *situation_text(Arena *arena, const SensorModel *model, const Situation *situation,
                           const ConvexPoint *point, size_t count);

/* The values that an expression has in one convex part of a situation. */
typedef struct ValuePiece {
    ConvexSet set;
    Rat low, high;
    Rat margin; /* NULL if the bound asks nothing */

    /* Where the margin is least, and a value that shows it. */
    const ConvexPoint *worst_point;
    Value worst;
} ValuePiece;

typedef VEC(ValuePiece) ValuePieces;

/* With `cuts_at_ends`, no piece lies partly inside and partly outside the bound. */
ValuePieces situation_values(Arena *arena, const SensorModel *model, const Situation *situation,
                             const RuleBounds *bounds, const Bound *bound, bool cuts_at_ends);

static inline bool piece_is_outside(const ValuePiece *piece) {
    return piece->margin && rat_sign(piece->margin) < 0;
}

/* The rule's bound, with its `except` if asked, and with the unions of ranges that touch. */
Bound joined_bound(Arena *arena, const RuleBounds *bounds, bool with_exception);

#endif
