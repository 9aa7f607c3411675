#include "report/margins.h"

#include <stdlib.h>

/* Follows the ends of a bound, as seen from the ends of an extent. */
typedef struct Yardstick {
    Arena *arena;
    Rat nearest, distance; /* NULL until there is one */
    Rat largest;
} Yardstick;

static void offer_end(Yardstick *stick, const Value *end, Rat measured) {
    if (!end || !measured)
        return;
    Arena *arena = stick->arena;
    Rat distance = rat_abs(arena, rat_sub(arena, end->nominal, measured));
    if (!stick->distance || rat_compare(distance, stick->distance) < 0) {
        stick->nearest = rat_abs(arena, end->nominal);
        stick->distance = distance;
    }
    stick->largest =
        rat_max(stick->largest, rat_max(rat_abs(arena, end->nominal), rat_abs(arena, measured)));
}

static Rat share_of(Arena *arena, const Finding *finding, size_t rule) {
    const Outcome *outcome = &finding->outcome;
    if (!outcome->margin || !finding->frames.count)
        return NULL;
    const Bound *bound = &finding->frames.items[0]->bounds[rule].bound;
    Yardstick stick = {arena, .largest = rat_abs(arena, outcome->margin)};
    for (size_t i = 0; i < bound->count; i++) {
        offer_end(&stick, bound->items[i].low, outcome->all.min);
        offer_end(&stick, bound->items[i].high, outcome->all.max);
    }
    Rat size = stick.nearest && rat_sign(stick.nearest) ? stick.nearest : stick.largest;
    return rat_sign(size) ? rat_div(arena, outcome->margin, size) : outcome->margin;
}

static int rank_of(const Margin *margin) {
    Status status = margin->finding.outcome.status;
    if (status == STATUS_FAIL)
        return 0;
    if (status == STATUS_UNCERTAIN)
        return 1;
    return status == STATUS_PASS || status == STATUS_WAIVED ? 2 : 3;
}

static int by_tightness(const void *a, const void *b) {
    const Margin *first = a;
    const Margin *second = b;
    int order = rank_of(first) - rank_of(second);
    if (!order)
        order = first->share && second->share ? rat_compare(first->share, second->share)
                                              : !first->share - !second->share;
    return order ? order : (first->place > second->place) - (first->place < second->place);
}

Margins ranked_margins(Arena *arena, const Outcomes *outcomes) {
    const Design *design = outcomes->design;
    Margins margins = {0};
    for (size_t rule = 0; rule < design->rules.count; rule++) {
        if (design->rules.items[rule].kind == RULE_MEASURE)
            continue;
        Findings findings = rule_findings(arena, outcomes, rule);
        for (size_t i = 0; i < findings.count; i++) {
            Margin margin = {&design->rules.items[rule], findings.items[i],
                             share_of(arena, &findings.items[i], rule), margins.count};
            PUSH(arena, &margins, margin);
        }
    }
    if (margins.count)
        qsort(margins.items, margins.count, sizeof *margins.items, by_tightness);
    return margins;
}
