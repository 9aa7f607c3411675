/* An excursion is timed like a width, and only the longest in each frame matters. */
#include "prove/excursion.h"

#include <assert.h>

#include "base/minmax.h"
#include "prove/explain.h"
#include "prove/witness.h"

static int64_t ticks_within(const ProofContext *proof, Rat seconds) {
    Rat ticks = rat_floor(proof->work, rat_div(proof->work, seconds, proof->design->tick));
    int64_t whole;
    return rat_to_int(ticks, &whole) && whole < MAX_TICKS ? whole : MAX_TICKS;
}

static SearchResult longest_excursion(const ProofContext *proof, const SubgraphGroup *group,
                                      size_t frame) {
    SearchResult ended =
        search_group(group, (SearchGoal){frame, false, true, .window = ALL_VALUES});
    SearchResult endless =
        search_group(group, (SearchGoal){frame, true, true, .window = ALL_VALUES});
    /* Only a skew or a gap in a bound can leave a search uncertain. */
    assert((!ended.is_uncertain && !endless.is_uncertain) || proof->algebra->give_up_reason);
    return endless.value > ended.value ? endless : ended;
}

static void check_longest(const ProofContext *proof, const RuleBounds *bounds, bool is_corner,
                          const SubgraphGroup *group, size_t frame) {
    SearchResult longest = longest_excursion(proof, group, frame);
    if (!longest.exists || proof->algebra->give_up_reason)
        return;
    DelayOffset offset = proof_offset(proof, group);
    Rat limit = rat_sub(proof->work, bounds->exception_seconds, offset.high);
    LevelFault fault = {LEVELS_TOO_LONG,        frame,
                        .bounds = bounds,       .is_corner = is_corner,
                        .ticks = longest.value, .allowed = ticks_within(proof, limit)};
    if (fault.ticks <= fault.allowed)
        return;
    if (!is_corner)
        record_least(&proof->frame_results[frame].margin, NULL);
    if (longest.value == UNBOUNDED)
        longest = result_beyond(&longest, MAX_OF(fault.allowed + 1, 0));
    Rat seconds = rat_add(proof->arena, rat_scale(proof->work, proof->design->tick, longest.value),
                          offset.high);
    fault.seconds = fault.ticks == UNBOUNDED ? NULL : seconds;
    Witness *witness = witness_of(proof->arena, &longest);
    if (proof->delays)
        fault.delays = delays_at_extreme(proof->arena, proof->delays, offset.time, true);
    if (witness && proof->delays)
        witness->delays = delays_inside(proof->arena, proof->delays, fault.delays);
    if (witness && longest.ending == WALK_ENDED)
        witness->measured = seconds;
    if (!is_corner)
        proof_mark_broken(proof, frame, witness);
    fault.witness = witness;
    explain_levels(proof, &fault);
}

void check_excursions(const ProofContext *proof, const RuleBounds *const *bounds,
                      const BoundFit *const *fits, bool is_corner) {
    SubgraphGroups groups = {0};
    subgraph_groups_add(&groups, proof_graph(proof, (Observer){OBSERVE_EXCURSION, .fits = fits}),
                        false);
    for (size_t frame = 0; frame < proof->design->frames.count; frame++)
        for (size_t i = 0; bounds[frame] && i < groups.count; i++)
            check_longest(proof, bounds[frame], is_corner, &groups.items[i], frame);
}
