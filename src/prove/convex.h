/*
 * Convex sets in up to four dimensions, kept as lists of their vertices, and cut exactly by planes.
 *
 * A cut keeps the vertices on one side, and adds a vertex wherever an edge crosses the plane. Each
 * vertex remembers the faces on which it lies. In n dimensions, the two ends of an edge share at
 * least n - 1 faces, which is how the edges are found (the "double description" method).
 */
#ifndef CCDTC_PROVE_CONVEX_H
#define CCDTC_PROVE_CONVEX_H

#include "tree/rule.h"

enum { CONVEX_AXES = MAX_MEASURE_PINS };

typedef struct ConvexPoint {
    Rat at[CONVEX_AXES];
    uint64_t faces; /* one bit for each */
} ConvexPoint;

typedef struct ConvexSet {
    VEC(ConvexPoint) vertices;
    unsigned dimensions, faces;
} ConvexSet;

typedef VEC(ConvexSet) ConvexSets;

/* `constant` plus each slope times the point's coordinate. A slope of all zeros is absent. */
typedef struct AffineForm {
    Value constant;
    Value slopes[CONVEX_AXES];
} AffineForm;

Value form_at(Arena *arena, const AffineForm *form, const ConvexPoint *point);
AffineForm form_plus(Arena *arena, AffineForm form, Value added);
AffineForm form_minus(Arena *arena, AffineForm a, AffineForm b);

/* The greatest or the least that the form can be in the set, over all its tolerances. */
Rat form_extreme(Arena *arena, const AffineForm *form, const ConvexSet *set, bool highest);

/* The box that runs from 0 to `size` on the axes whose bits are set, and is 0 on the others. */
ConvexSets convex_box(Arena *arena, unsigned axes, Rat size);

/* The parts of the sets in which some setting of the tolerances makes the form at least 0. */
ConvexSets convex_where(Arena *arena, ConvexSets sets, AffineForm form);

/* Those parts, and the rest as well. Both include the boundary between them. */
ConvexSets convex_split(Arena *arena, ConvexSets sets, AffineForm form);

#endif
