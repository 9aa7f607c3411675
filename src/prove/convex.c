/*
 * The greatest value of a form over its tolerances is not linear, because the worst end of an error
 * symbol depends on the sign of its weight, and that varies with the point. So a set is first split
 * wherever a weight changes sign. In each part, the greatest value is linear, and one cut is exact.
 */
#include "prove/convex.h"

enum { MAX_FACES = 64 };

Value form_at(Arena *arena, const AffineForm *form, const ConvexPoint *point) {
    Value value = form->constant;
    for (size_t axis = 0; axis < CONVEX_AXES; axis++)
        if (form->slopes[axis].nominal && rat_sign(point->at[axis]))
            value =
                value_add(arena, value, value_scale(arena, form->slopes[axis], point->at[axis]));
    return value;
}

AffineForm form_plus(Arena *arena, AffineForm form, Value added) {
    form.constant = value_add(arena, form.constant, added);
    return form;
}

AffineForm form_minus(Arena *arena, AffineForm a, AffineForm b) {
    a.constant = value_sub(arena, a.constant, b.constant);
    for (size_t axis = 0; axis < CONVEX_AXES; axis++) {
        Value *slope = &a.slopes[axis];
        if (b.slopes[axis].nominal)
            *slope = slope->nominal ? value_sub(arena, *slope, b.slopes[axis])
                                    : value_scale(arena, b.slopes[axis], rat_int(arena, -1));
    }
    return a;
}

Rat form_extreme(Arena *arena, const AffineForm *form, const ConvexSet *set, bool highest) {
    Rat extreme = NULL;
    for (size_t i = 0; i < set->vertices.count; i++) {
        Value value = form_at(arena, form, &set->vertices.items[i]);
        extreme = highest ? rat_max(extreme, value_high(arena, value))
                          : rat_min(extreme, value_low(arena, value));
    }
    return extreme;
}

ConvexSets convex_box(Arena *arena, unsigned axes, Rat size) {
    ConvexSet box = {.dimensions = (unsigned)__builtin_popcount(axes), .faces = 2 * CONVEX_AXES};
    Rat zero = rat_int(arena, 0);
    for (unsigned corner = 0; corner < 1U << CONVEX_AXES; corner++) {
        if (corner & ~axes)
            continue;
        ConvexPoint vertex = {.faces = corner | (axes & ~corner) << CONVEX_AXES};
        for (size_t axis = 0; axis < CONVEX_AXES; axis++)
            vertex.at[axis] = corner >> axis & 1U ? size : zero;
        PUSH(arena, &box.vertices, vertex);
    }
    ConvexSets sets = {0};
    PUSH(arena, &sets, box);
    return sets;
}

static bool some_has_sign(const ConvexSet *set, const Rat *heights, int sign) {
    for (size_t i = 0; i < set->vertices.count; i++)
        if (rat_sign(heights[i]) == sign)
            return true;
    return false;
}

static void add_vertex(Arena *arena, ConvexSet *set, ConvexPoint vertex) {
    for (size_t i = 0; i < set->vertices.count; i++) {
        ConvexPoint *known = &set->vertices.items[i];
        size_t axis = 0;
        while (axis < CONVEX_AXES && !rat_compare(known->at[axis], vertex.at[axis]))
            axis++;
        if (axis == CONVEX_AXES) {
            known->faces |= vertex.faces;
            return;
        }
    }
    PUSH(arena, &set->vertices, vertex);
}

/* The part in which a linear function, given by its height at each vertex, is 0 or has the sign. */
static ConvexSet cut(Arena *arena, const ConvexSet *set, const Rat *heights, int sign) {
    if (!some_has_sign(set, heights, -sign) || set->faces == MAX_FACES)
        return *set; /* keeping too much is safe */
    uint64_t face = UINT64_C(1) << set->faces;
    ConvexSet part = {.dimensions = set->dimensions, .faces = set->faces + 1};
    for (size_t i = 0; i < set->vertices.count; i++) {
        ConvexPoint kept = set->vertices.items[i];
        if (rat_sign(heights[i]) == -sign)
            continue;
        kept.faces |= rat_sign(heights[i]) ? 0 : face;
        add_vertex(arena, &part, kept);
        for (size_t j = 0; j < set->vertices.count && rat_sign(heights[i]); j++) {
            const ConvexPoint *lost = &set->vertices.items[j];
            ConvexPoint crossing = {.faces = (kept.faces & lost->faces) | face};
            if (rat_sign(heights[j]) != -sign ||
                __builtin_popcountll(crossing.faces) < (int)set->dimensions)
                continue;
            Rat share = rat_div(arena, heights[i], rat_sub(arena, heights[i], heights[j]));
            for (size_t axis = 0; axis < CONVEX_AXES; axis++) {
                Rat step = rat_sub(arena, lost->at[axis], kept.at[axis]);
                crossing.at[axis] = rat_add(arena, kept.at[axis], rat_mul(arena, share, step));
            }
            add_vertex(arena, &part, crossing);
        }
    }
    return part;
}

/* The weight of an error symbol in each of the values. */
static const Rat *weights_of(Arena *arena, const Value *values, size_t count,
                             const ErrorSymbol *symbol) {
    Rat *weights = NEW_ARRAY(arena, Rat, count);
    for (size_t i = 0; i < count; i++) {
        weights[i] = rat_int(arena, 0);
        for (size_t j = 0; j < values[i].term_count; j++)
            if (values[i].terms[j].symbol == symbol)
                weights[i] = values[i].terms[j].weight;
    }
    return weights;
}

static void add_parts(Arena *arena, ConvexSet set, const AffineForm *form, bool keeps_rest,
                      ConvexSets *parts) {
    size_t count = set.vertices.count;
    Value *values = NEW_ARRAY(arena, Value, count);
    Rat *heights = NEW_ARRAY(arena, Rat, count);
    for (size_t i = 0; i < count; i++) {
        values[i] = form_at(arena, form, &set.vertices.items[i]);
        heights[i] = value_high(arena, values[i]);
    }
    bool is_above = some_has_sign(&set, heights, 1), is_below = some_has_sign(&set, heights, -1);
    bool may_reach = is_above || some_has_sign(&set, heights, 0);
    for (size_t i = 0; i < count && may_reach && set.faces < MAX_FACES; i++) {
        for (size_t j = 0; j < values[i].term_count; j++) {
            const Rat *weights = weights_of(arena, values, count, values[i].terms[j].symbol);
            if (!some_has_sign(&set, weights, 1) || !some_has_sign(&set, weights, -1))
                continue;
            add_parts(arena, cut(arena, &set, weights, 1), form, keeps_rest, parts);
            add_parts(arena, cut(arena, &set, weights, -1), form, keeps_rest, parts);
            return;
        }
    }
    if (keeps_rest ? is_above || !is_below : may_reach)
        PUSH(arena, parts, cut(arena, &set, heights, 1));
    if (keeps_rest && is_below)
        PUSH(arena, parts, cut(arena, &set, heights, -1));
}

static ConvexSets parts_of(Arena *arena, ConvexSets sets, const AffineForm *form, bool keeps_rest) {
    ConvexSets parts = {0};
    for (size_t i = 0; i < sets.count; i++)
        add_parts(arena, sets.items[i], form, keeps_rest, &parts);
    return parts;
}

ConvexSets convex_where(Arena *arena, ConvexSets sets, AffineForm form) {
    return parts_of(arena, sets, &form, false);
}

ConvexSets convex_split(Arena *arena, ConvexSets sets, AffineForm form) {
    return parts_of(arena, sets, &form, true);
}
