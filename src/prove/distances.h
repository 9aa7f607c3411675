/*
 * What the other frames add to a measurement, as shortest and longest walks in the frame graph.
 *
 * A measurement belongs to the frame in which it starts. It may run on through later frames, and a
 * skew may reach back through earlier frames to its previous `b`. A distance table covers one of
 * these directions. For each vertex it gives the least and the greatest weight of a walk to a
 * target, which is where the measurement ends or, going back, where the observer was still waiting.
 */
#ifndef CCDTC_PROVE_DISTANCES_H
#define CCDTC_PROVE_DISTANCES_H

#include "prove/frame_graph.h"

/* An edge that is taken `times` in a row, with the params and the picks of `optimum`. */
typedef struct WalkEdge {
    const FrameEdge *edge;
    Optimum optimum;
    int64_t times;
} WalkEdge;

/* The edges are in the order that leads away from the measurement's own frame. */
typedef struct GraphWalk {
    VEC(WalkEdge) edges;
    int64_t value;
    bool is_truncated; /* it has too many edges to list */
} GraphWalk;

/* Back to the previous `b` of a skew, on to the end of the measurement, or on without an end. */
typedef enum WalkKind { WALK_BEFORE, WALK_ENDED, WALK_ENDLESS } WalkKind;

/* The least and the greatest weight of a walk from a vertex, and the first edge of each walk. */
typedef struct DistanceRange {
    bool exists;
    int64_t least, most; /* `most` may be UNBOUNDED */
    WalkEdge to_least, to_most;
    const FrameEdge *growing_edge; /* if `most` is UNBOUNDED: an edge that can add ever more */
} DistanceRange;

typedef struct DistanceTable {
    const FrameGraph *graph;
    const int64_t *params;
    WalkKind kind;
    WeightPart part;
    int64_t divisor; /* of the weight of every walk; at least 1 */
    FrameEdges edges;
    FrameEdges *leaving;      /* for each vertex, the edges that lead on from it */
    DistanceRange *distances; /* for each vertex */
    struct ValueSet *value_set;
} DistanceTable;

/* `usable` says which edges may be taken; `params` are the only ones allowed, unless NULL. */
DistanceTable distance_table_new(const FrameGraph *graph, const int64_t *params, const bool *usable,
                                 WalkKind kind);

/* The two ends of an edge: the one nearer to the measurement's own frame, and the other. */
size_t near_vertex(const DistanceTable *table, const FrameEdge *edge);
size_t far_vertex(const DistanceTable *table, const FrameEdge *edge);

Optimum edge_optimum(const DistanceTable *table, const FrameEdge *edge, bool greatest,
                     Interval window);

void walk_add(const DistanceTable *table, GraphWalk *walk, WalkEdge taken);
GraphWalk shortest_walk(const DistanceTable *table, size_t vertex);

/* The longest walk from a vertex. If there is no longest, one whose weight is at least `enough`. */
GraphWalk longest_walk(const DistanceTable *table, size_t vertex, int64_t enough);

/*
 * A quick guess at the shortest walk from a vertex whose weight is within a range. If it finds
 * none, the walk's value is below the range.
 */
GraphWalk walk_within(const DistanceTable *table, size_t vertex, Interval range);

#endif
