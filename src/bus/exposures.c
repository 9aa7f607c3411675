#include "bus/exposures.h"

#include <inttypes.h>

#include "prove/prove.h"
#include "solve/satisfy.h"

enum { MAX_SPANS = 16, NO_EXPOSURE = -1, UNCERTAIN_EXPOSURE = -2 };

/* The design cut down to one mode and one rule, with the named params held at their defaults. */
typedef struct Probe {
    Design design;
    Param *param; /* the one that is varied */
    Map known;    /* exposures, by its value */
} Probe;

static Probe probe_new(Arena *arena, const Design *design, const Frame *mode, size_t param) {
    const Exposure *exposure = design->exposure;
    Design cut = *design;
    cut.rules.items += exposure->rule;
    cut.rules.count = 1;

    cut.frames.count = FIRST_MODE_FRAME + 1;
    cut.frames.items = arena_copy(arena, design->frames.items, cut.frames.count, sizeof(Frame));
    cut.frames.items[FIRST_MODE_FRAME] = *mode;
    for (size_t i = 0; i < cut.frames.count; i++) {
        Frame *frame = &cut.frames.items[i];
        frame->index = i;
        frame->bounds += exposure->rule;
        frame->corner_bounds = NULL;
        frame->allows_defaults = frame->kind != FRAME_MODE;
    }

    /* The exposure is wanted as the ports give it, without the drivers' tolerances. */
    cut.pins.items = arena_copy(arena, design->pins.items, design->pins.count, sizeof(Pin));
    for (size_t i = 0; i < cut.pins.count; i++)
        cut.pins.items[i].driver = NULL;

    cut.params.items = arena_copy(arena, design->params.items, cut.params.count, sizeof(Param));
    for (size_t i = 0; i < exposure->params.count; i++) {
        Param *named = &cut.params.items[exposure->params.items[i]];
        named->low = named->high = named->default_value;
    }
    return (Probe){cut, &cut.params.items[param], {.arena = arena}};
}

static bool allows_some(Probe *probe, int64_t low, int64_t high) {
    probe->param->low = probe->param->default_value = low;
    probe->param->high = high;
    int64_t *example = NEW_ARRAY(probe->known.arena, int64_t, probe->design.params.count);
    const Predicate *requirement = probe->design.frames.items[FIRST_MODE_FRAME].requirement;
    return satisfy(&probe->design, requirement, example) == SAT_YES;
}

/* The least value from `low` to `high` that the mode allows, or else `high + 1`. */
static int64_t first_allowed(Probe *probe, int64_t low, int64_t high) {
    for (int64_t beyond = high + 1; low < beyond;) {
        int64_t middle = low + (beyond - low) / 2;
        if (allows_some(probe, low, middle))
            beyond = middle;
        else
            low = middle + 1;
    }
    return low;
}

static int64_t prove_exposure(const Design *design) {
    Arena *arena = arena_new();
    Diagnostics ignored = {.arena = arena};
    Outcomes outcomes = prove_design(arena, design, &ignored);
    const Outcome *outcome = outcome_of(&outcomes, FIRST_MODE_FRAME, 0);
    Extent extent = outcome->all;
    int64_t ticks = NO_EXPOSURE;
    if (outcome->status != STATUS_UNUSED &&
        !(extent.min && extent.max && rat_compare(extent.min, extent.max) == 0 &&
          rat_to_int(rat_div(arena, extent.min, design->tick), &ticks) && ticks >= 0))
        ticks = UNCERTAIN_EXPOSURE;
    arena_free(arena);
    return ticks;
}

/* In ticks, or negative where the value is refused or gives no one exposure. */
static int64_t exposure_at(Probe *probe, int64_t value) {
    int64_t *ticks = map_get(&probe->known, &value, sizeof value);
    if (!ticks) {
        ticks = NEW(probe->known.arena, int64_t);
        *ticks = allows_some(probe, value, value) ? prove_exposure(&probe->design) : NO_EXPOSURE;
        map_put(&probe->known, &value, sizeof value, ticks);
    }
    return *ticks;
}

static bool is_even_up_to(Probe *probe, const ExposureSpan *span, int64_t last) {
    const int64_t values[] = {last, last - 1, span->first + (last - span->first) / 2};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        int64_t growth = 0;
        if (__builtin_mul_overflow(values[i] - span->first, span->step, &growth) ||
            exposure_at(probe, values[i]) - span->ticks != growth)
            return false;
    }
    return true;
}

/* Makes a span that has only its first value as long as it can be. */
static void extend(Probe *probe, ExposureSpan *span, int64_t highest) {
    if (span->first == highest || exposure_at(probe, span->first + 1) < span->ticks)
        return;
    span->step = exposure_at(probe, span->first + 1) - span->ticks;
    span->last = span->first + 1;
    for (int64_t tried = highest; span->last < highest;
         tried = highest - (highest - span->last) / 2) {
        if (is_even_up_to(probe, span, tried))
            span->last = tried;
        else
            highest = tried - 1;
    }
}

static void warn(Diagnostics *diags, const Design *design, const ExposureSpan *span,
                 const char *reason) {
    Diag *diag = diag_warning(
        diags, design->exposure->span,
        "the firmware's exposure helper will not use %s from %" PRId64 " up in mode %s",
        design->params.items[span->param].name, span->first, span->mode->name);
    diag_note(diag, design->rules.items[design->exposure->rule].span, "%s", reason);
    diag->warning = WARNING_EXPOSURE;
}

static void add_spans(Diagnostics *diags, const Design *design, const Frame *mode, size_t index,
                      ExposureSpans *spans) {
    const Param *param = &design->params.items[index];
    Probe probe = probe_new(diags->arena, design, mode, index);
    int64_t value = first_allowed(&probe, param->low ? param->low : 1, param->high);
    for (int count = 0; value <= param->high; count++) {
        ExposureSpan span = {mode, index, value, value, exposure_at(&probe, value), 0};
        if (span.ticks == UNCERTAIN_EXPOSURE)
            warn(diags, design, &span, "there this measure depends on more than that param");
        else if (count == MAX_SPANS)
            warn(diags, design, &span, "this measure grows too unevenly");
        if (span.ticks < 0 || count == MAX_SPANS)
            return;
        extend(&probe, &span, param->high);
        PUSH(diags->arena, spans, span);
        value = first_allowed(&probe, span.last + 1, param->high);
    }
}

ExposureSpans exposure_spans(Diagnostics *diags, const Design *design) {
    ExposureSpans spans = {0};
    for (size_t i = FIRST_MODE_FRAME; i < design->frames.count && design->exposure; i++)
        for (size_t j = 0; j < design->exposure->params.count; j++)
            add_spans(diags, design, &design->frames.items[i], design->exposure->params.items[j],
                      &spans);
    return spans;
}
