#include "report/summary.h"

#include <stdlib.h>
#include <string.h>

#include "base/map.h"
#include "base/text.h"

FrameList reported_frames(Arena *arena, const Design *design) {
    FrameList frames = {0};
    for (size_t i = FIRST_MODE_FRAME; i < design->frames.count; i++)
        PUSH(arena, &frames, &design->frames.items[i]);
    PUSH(arena, &frames, &design->frames.items[IDLE_FRAME]);
    PUSH(arena, &frames, &design->frames.items[STARTUP_FRAME]);
    return frames;
}

const char *frame_list_text(Arena *arena, const Design *design, FrameList frames) {
    if (!design->declared_modes)
        return "";
    size_t modes = 0;
    for (size_t i = 0; i < frames.count; i++)
        modes += frames.items[i]->kind == FRAME_MODE;
    bool all_modes = modes > 1 && modes == design->declared_modes;

    Text text = text_new(arena);
    if (all_modes)
        text_add(&text, "all modes");
    for (size_t i = 0; i < frames.count; i++)
        if (!all_modes || frames.items[i]->kind != FRAME_MODE)
            text_printf(&text, "%s%s", text.length ? ", " : "", frames.items[i]->name);
    return text.data;
}

bool frame_default_ticks(Arena *arena, const Design *design, const Frame *frame, int64_t *ticks) {
    const int64_t *defaults = design_defaults(arena, design);
    if (frame->kind == FRAME_MODE && !frame_allows(design, frame, defaults))
        return false;
    *ticks = node_ticks(frame->body, defaults);
    return true;
}

/* Findings. In an extent, NULL is an open end. */

static bool same_end(Rat a, Rat b) {
    return a && b ? rat_compare(a, b) == 0 : a == b;
}

static bool same_extent(Extent a, Extent b) {
    return same_end(a.min, b.min) && same_end(a.max, b.max);
}

static Extent extent_union(Extent a, Extent b) {
    return (Extent){a.min && b.min ? rat_min(a.min, b.min) : NULL,
                    a.max && b.max ? rat_max(a.max, b.max) : NULL};
}

static const char *terms_text(Arena *arena, const RuleBounds *bounds) {
    const char *bound = bound_text(arena, &bounds->bound);
    if (!bounds->exception.count && bounds->exception_seconds)
        return format(arena, "except skew for %s",
                      quantity_text(arena, bounds->exception_seconds, DIM_TIME));
    if (!bounds->exception.count)
        return bound;
    return format(arena, "%s; %s for %s", bound, bound_text(arena, &bounds->exception),
                  quantity_text(arena, bounds->exception_seconds, DIM_TIME));
}

static bool belongs(const Finding *finding, const Rule *rule, const Frame *frame,
                    const Outcome *outcome) {
    const Outcome *known = &finding->outcome;
    if (known->status != outcome->status || known->broken != outcome->broken)
        return false;
    if (rule->kind == RULE_MEASURE)
        return same_extent(known->all, outcome->all) &&
               same_extent(known->at_defaults, outcome->at_defaults);
    bool covered = same_extent(known->all, extent_union(known->all, outcome->all));
    return same_end(known->margin, outcome->margin) || (frame->kind != FRAME_MODE && covered);
}

static void join(Arena *arena, Finding *finding, const Frame *frame, const Outcome *outcome) {
    Outcome *known = &finding->outcome;
    known->all = extent_union(known->all, outcome->all);
    if (known->margin && outcome->margin)
        known->margin = rat_min(known->margin, outcome->margin);
    PUSH(arena, &finding->frames, frame);
}

Findings rule_findings(Arena *arena, const Outcomes *outcomes, size_t rule) {
    const Design *design = outcomes->design;
    FrameList frames = reported_frames(arena, design);
    Findings findings = {0};
    const char *first_bound = NULL;
    for (size_t i = 0; i < frames.count; i++) {
        const Frame *frame = frames.items[i];
        if (!frame->bounds[rule].applies)
            continue;
        const Outcome *outcome = outcome_of(outcomes, frame->index, rule);
        const char *bound = terms_text(arena, &frame->bounds[rule]);
        first_bound = first_bound ? first_bound : bound;
        if (outcome->status == STATUS_UNUSED)
            continue;

        size_t at = 0;
        while (at < findings.count &&
               !(same(findings.items[at].bound, bound) &&
                 belongs(&findings.items[at], &design->rules.items[rule], frame, outcome)))
            at++;
        if (at == findings.count)
            PUSH(arena, &findings, (Finding){.outcome = *outcome, .bound = bound});
        join(arena, &findings.items[at], frame, outcome);
    }
    if (!findings.count && first_bound)
        PUSH(arena, &findings, (Finding){.outcome.status = STATUS_UNUSED, .bound = first_bound});
    return findings;
}

const char *extent_text(Arena *arena, Extent extent, Dimension dimension) {
    if (!extent.min && !extent.max)
        return "";
    if (!extent.max)
        return format(arena, "%s or more", quantity_text(arena, extent.min, dimension));
    if (!extent.min)
        return format(arena, "%s or less", quantity_text(arena, extent.max, dimension));
    if (same_end(extent.min, extent.max))
        return quantity_text(arena, extent.min, dimension);
    return format(arena, "%s to %s", quantity_text_apart(arena, extent.min, extent.max, dimension),
                  quantity_text_apart(arena, extent.max, extent.min, dimension));
}

const char *measured_text(Arena *arena, const Rule *rule, const Outcome *outcome) {
    bool decided = outcome->status == STATUS_PASS || outcome->status == STATUS_FAIL ||
                   outcome->status == STATUS_WAIVED;
    MeasureKind kind = rule->measures[0].kind;
    if (kind == MEASURE_ALWAYS || kind == MEASURE_ALWAYS_AT)
        return !decided ? "" : outcome->broken ? "not always" : "always";
    const char *extent = extent_text(arena, outcome->all, rule->dimension);
    return decided && !*extent ? "unbounded" : extent;
}

Status rule_status(const Outcomes *outcomes, size_t rule) {
    static const Status gravest_first[] = {STATUS_FAIL, STATUS_UNCERTAIN, STATUS_WAIVED,
                                           STATUS_UNCHECKED, STATUS_PASS};
    for (size_t i = 0; i < COUNT_OF(gravest_first); i++)
        for (size_t frame = 0; frame < outcomes->design->frames.count; frame++)
            if (outcome_of(outcomes, frame, rule)->status == gravest_first[i])
                return gravest_first[i];
    return STATUS_UNUSED;
}

/* Roundings */

static int by_place(const void *a, const void *b) {
    const Rounding *first = &(*(SharedRounding *const *)a)->rounding;
    const Rounding *second = &(*(SharedRounding *const *)b)->rounding;
    int order = strcmp(first->span.source->path, second->span.source->path);
    if (!order)
        order = (first->span.start > second->span.start) - (first->span.start < second->span.start);
    if (!order)
        order = rat_compare(first->asked, second->asked);
    if (!order)
        order = (first->ticks > second->ticks) - (first->ticks < second->ticks);
    if (!order)
        order = strcmp(first->background ? first->background : "",
                       second->background ? second->background : "");
    return order;
}

static const char *rounding_key(Arena *arena, const Rounding *rounding) {
    return format(arena, "%p %zu %s %lld %s", (const void *)rounding->span.source,
                  rounding->span.start, rat_text(arena, rounding->asked, 24),
                  (long long)rounding->ticks, rounding->background ? rounding->background : "");
}

SharedRoundings design_roundings(Arena *arena, const Design *design) {
    FrameList frames = reported_frames(arena, design);
    SharedRoundings all = {0};
    Map known = {.arena = arena};
    for (size_t i = 0; i < frames.count; i++) {
        const Frame *frame = frames.items[i];
        for (size_t j = 0; j < frame->roundings.count; j++) {
            const char *key = rounding_key(arena, &frame->roundings.items[j]);
            SharedRounding *shared = map_get_name(&known, key);
            if (!shared) {
                shared = NEW(arena, SharedRounding);
                shared->rounding = frame->roundings.items[j];
                map_put_name(&known, key, shared);
                PUSH(arena, &all, shared);
            }
            if (!shared->frames.count || shared->frames.items[shared->frames.count - 1] != frame)
                PUSH(arena, &shared->frames, frame);
        }
    }
    if (all.count)
        qsort(all.items, all.count, sizeof *all.items, by_place);
    return all;
}
