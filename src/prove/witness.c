/* The run is the way from reset to the finding, the lead of a skew, its own frame, and the tail. */
#include "prove/witness.h"

#include <string.h>

typedef struct Scribe {
    Arena *arena;
    const Survey *survey;
    Witness *witness;
    bool is_whole;
    int64_t now;
    int64_t entered[PHASE_ENDLESS + 1];
} Scribe;

static const int64_t *params_for(Arena *arena, const Design *design, const Frame *frame,
                                 const int64_t *point) {
    if (frame->kind != FRAME_MODE)
        return NULL;
    return arena_copy(arena, point, design->params.count, sizeof *point);
}

static bool is_repetition(const Design *design, const FrameRun *last, const FrameRun *next) {
    if (last->frame != next->frame || last->until_results.count || next->until_results.count)
        return false;
    return !next->params ||
           memcmp(last->params, next->params, design->params.count * sizeof *next->params) == 0;
}

static void add_visit(Scribe *scribe, FrameRun visit) {
    Scenario *scenario = &scribe->witness->scenario;
    FrameRun *last = scenario->count ? &scenario->items[scenario->count - 1] : NULL;
    if (last && is_repetition(scribe->survey->graph->watch->design, last, &visit))
        last->times += visit.times;
    else
        PUSH(scribe->arena, scenario, visit);
}

static void write_leg(Scribe *scribe, Leg leg) {
    const Graph *graph = scribe->survey->graph;
    scribe->is_whole = scribe->is_whole && leg.reading.point;
    if (!scribe->is_whole)
        return;
    Replay replay = trail_replay(scribe->arena, graph->bags, leg.edge->path.trail, &leg.reading);
    for (size_t phase = 0; phase < COUNT_OF(replay.entered); phase++)
        if (replay.entered[phase] >= 0)
            scribe->entered[phase] = scribe->now + replay.entered[phase];

    FrameRun visit = replay.visit;
    visit.frame = leg.edge->frame;
    visit.times = leg.times;
    visit.params = params_for(scribe->arena, graph->watch->design, visit.frame, leg.reading.point);
    add_visit(scribe, visit);
    int64_t ticks;
    if (!replay.is_whole || __builtin_mul_overflow(replay.ticks, leg.times, &ticks) ||
        ticks > MAX_TICKS - scribe->now)
        scribe->is_whole = false;
    else
        scribe->now += ticks;
}

static void write_approach(Scribe *scribe, size_t vertex) {
    const Survey *survey = scribe->survey;
    const Edge *edge = survey->approach[vertex];
    if (!edge)
        return;
    write_approach(scribe, edge->from);
    const int64_t *point =
        survey->params ? survey->params : guard_example(survey->graph->algebra, edge->path.guard);
    write_leg(scribe, (Leg){edge, {.exists = true, .point = point}, 1});
}

/* The watch sees a delayed edge some ticks after it leaves its port. */
static void write_span(const Scribe *scribe, SideKind ending) {
    const int64_t *entered = scribe->entered;
    Marks marks = scribe->survey->marks;
    Witness *witness = scribe->witness;
    int64_t start =
        (entered[PHASE_RUNNING] >= 0 ? entered[PHASE_RUNNING] : scribe->now) - marks.start.age;
    if (scribe->survey->graph->watch->kind == WATCH_SKEW_BACKWARD) {
        witness->start = entered[PHASE_LEADING] - marks.lead.age;
        witness->end = start;
    } else {
        witness->start = start;
        witness->end = scribe->now - (ending == SIDE_ENDED ? marks.end.age : 0);
    }
    if (witness->end < witness->start)
        witness->end = witness->start;
}

Witness *witness_of(Arena *arena, const Finding *finding) {
    if (!finding->exists)
        return NULL;
    Route lead = finding_lead(finding);
    Route tail = finding_tail(finding);
    Scribe scribe = {arena, finding->survey, NEW(arena, Witness),
                     .is_whole = !lead.is_cut_short && !tail.is_cut_short};
    for (size_t phase = 0; phase < COUNT_OF(scribe.entered); phase++)
        scribe.entered[phase] = -1;

    const Leg *first = lead.legs.count ? &lead.legs.items[lead.legs.count - 1] : &finding->own;
    write_approach(&scribe, first->edge->from);
    for (size_t i = lead.legs.count; i--;)
        write_leg(&scribe, lead.legs.items[i]);
    write_leg(&scribe, finding->own);
    for (size_t i = 0; i < tail.legs.count; i++)
        write_leg(&scribe, tail.legs.items[i]);
    write_span(&scribe, finding->ending);
    return scribe.is_whole && !finding->survey->graph->algebra->trouble ? scribe.witness : NULL;
}

Witness *witness_of_frame(Arena *arena, const Design *design, const Frame *frame,
                          const int64_t *params) {
    Witness *witness = NEW(arena, Witness);
    const Frame *startup = &design->frames.items[STARTUP_FRAME];
    PUSH(arena, &witness->scenario, (FrameRun){startup, .times = 1});
    if (frame != startup) {
        PUSH(arena, &witness->scenario,
             (FrameRun){frame, 1, .params = params_for(arena, design, frame, params)});
        witness->start = witness->end = node_ticks(startup->body, NULL);
    }
    return witness;
}
