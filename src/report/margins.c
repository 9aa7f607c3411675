#include "report/margins.h"

#include <stdlib.h>

#include "base/unreachable.h"

/* The candidates for the size by which a margin is divided. */
typedef struct BoundScale {
    Arena *arena;
    Rat nearest, distance; /* the bound's end that is nearest to a measurement; NULL at first */
    Rat largest;           /* of the margin, the ends and the measurements */
} BoundScale;

static void consider_end(BoundScale *scale, const Value *end, Rat measured) {
    if (!end || !measured)
        return;
    Arena *arena = scale->arena;
    Rat distance = rat_abs(arena, rat_sub(arena, end->nominal, measured));
    if (!scale->distance || rat_compare(distance, scale->distance) < 0) {
        scale->nearest = rat_abs(arena, end->nominal);
        scale->distance = distance;
    }
    scale->largest =
        rat_max(scale->largest, rat_max(rat_abs(arena, end->nominal), rat_abs(arena, measured)));
}

static Rat relative_margin(Arena *arena, const RuleResult *result, size_t rule) {
    const Outcome *outcome = &result->outcome;
    if (!outcome->margin || !result->frames.count)
        return NULL;
    const Bound *bound = &result->frames.items[0]->bounds[rule].bound;
    BoundScale scale = {arena, .largest = rat_abs(arena, outcome->margin)};
    for (size_t i = 0; i < bound->count; i++) {
        consider_end(&scale, bound->items[i].low, outcome->all.min);
        consider_end(&scale, bound->items[i].high, outcome->all.max);
    }
    Rat size = scale.nearest && rat_sign(scale.nearest) ? scale.nearest : scale.largest;
    return rat_sign(size) ? rat_div(arena, outcome->margin, size) : outcome->margin;
}

static int rank_of(const RankedResult *ranked) {
    switch (ranked->result.outcome.status) {
    case STATUS_FAIL:
        return 0;
    case STATUS_UNCERTAIN:
        return 1;
    case STATUS_PASS:
    case STATUS_WAIVED:
        return 2;
    case STATUS_UNUSED:
    case STATUS_UNCHECKED:
        return 3;
    }
    UNREACHABLE();
}

static int by_tightness(const void *a, const void *b) {
    const RankedResult *first = a;
    const RankedResult *second = b;
    int order = rank_of(first) - rank_of(second);
    if (!order)
        order = first->relative && second->relative ? rat_compare(first->relative, second->relative)
                                                    : !first->relative - !second->relative;
    return order ? order
                 : (first->order_in_source > second->order_in_source) -
                       (first->order_in_source < second->order_in_source);
}

RankedResults results_by_margin(Arena *arena, const Outcomes *outcomes) {
    const Design *design = outcomes->design;
    RankedResults ranking = {0};
    for (size_t rule = 0; rule < design->rules.count; rule++) {
        if (design->rules.items[rule].kind == RULE_MEASURE)
            continue;
        RuleResults results = rule_results(arena, outcomes, rule);
        for (size_t i = 0; i < results.count; i++) {
            RankedResult ranked = {&design->rules.items[rule], results.items[i],
                                   relative_margin(arena, &results.items[i], rule), ranking.count};
            PUSH(arena, &ranking, ranked);
        }
    }
    if (ranking.count)
        qsort(ranking.items, ranking.count, sizeof *ranking.items, by_tightness);
    return ranking;
}
