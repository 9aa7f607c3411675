/* A stretch is timed like a width, and only the longest in each frame matters. */
#include "prove/stretch.h"

#include "prove/explain.h"
#include "prove/witness.h"

static int64_t ticks_within(const Trial *trial, Rat seconds) {
    Rat ticks = rat_floor(trial->work, rat_div(trial->work, seconds, trial->design->tick));
    int64_t whole;
    return rat_to_int(ticks, &whole) && whole < MAX_TICKS ? whole : MAX_TICKS;
}

static Finding longest_stretch(const Surveys *surveys, size_t frame) {
    Finding ended = surveys_find(surveys, (Search){frame, false, true, .window = EVERYTHING});
    Finding endless = surveys_find(surveys, (Search){frame, true, true, .window = EVERYTHING});
    return endless.value > ended.value ? endless : ended;
}

static void judge_longest(const Trial *trial, const RuleBounds *bounds, bool is_corner,
                          const Surveys *surveys, size_t frame) {
    Finding longest = longest_stretch(surveys, frame);
    if (!longest.exists || trial->algebra->trouble)
        return;
    Offset offset = trial_offset(trial, surveys);
    Rat limit = rat_sub(trial->work, bounds->exception_seconds, offset.high);
    LevelFault fault = {LEVELS_TOO_LONG,        frame,
                        .bounds = bounds,       .is_corner = is_corner,
                        .ticks = longest.value, .allowed = ticks_within(trial, limit)};
    if (fault.ticks <= fault.allowed)
        return;
    if (!is_corner)
        record_least(&trial->verdicts[frame].margin, NULL);
    if (longest.value == ENDLESS)
        longest = finding_beyond(&longest, fault.allowed < 0 ? 0 : fault.allowed + 1);
    Rat seconds = rat_add(trial->arena, rat_scale(trial->work, trial->design->tick, longest.value),
                          offset.high);
    fault.seconds = fault.ticks == ENDLESS ? NULL : seconds;
    Witness *witness = witness_of(trial->arena, &longest);
    if (trial->delays)
        fault.delays = delays_at_extreme(trial->arena, trial->delays, offset.time, true);
    if (witness && trial->delays)
        witness->delays = delays_inside(trial->arena, trial->delays, fault.delays);
    if (witness && longest.ending == SIDE_ENDED)
        witness->measured = seconds;
    if (!is_corner)
        trial_break(trial, frame, witness);
    fault.witness = witness;
    explain_levels(trial, &fault);
}

void judge_stretches(const Trial *trial, const RuleBounds *const *bounds,
                     const Grade *const *grades, bool is_corner) {
    SurveyGroups groups = {0};
    surveys_add(&groups, trial_graph(trial, WATCH_STRETCH, grades), false);
    for (size_t frame = 0; frame < trial->design->frames.count; frame++)
        for (size_t i = 0; bounds[frame] && i < groups.count; i++)
            judge_longest(trial, bounds[frame], is_corner, &groups.items[i], frame);
}
