/* An excursion is timed like a width, and only the longest in each frame matters. */
#include "prove/excursion.h"

#include <assert.h>

#include "base/minmax.h"
#include "prove/attempts.h"
#include "prove/explain.h"
#include "prove/witness.h"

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

static void check_longest(const ProofContext *proof, const ExcursionCheck *check,
                          SearchResult longest, DelayOffset offset) {
    size_t frame = check->frame;
    bool is_corner = check->is_corner;
    Rat allowed = offset_ticks_within(&offset, check->bounds->exception_seconds, true);
    LevelFault fault = {LEVELS_TOO_LONG,
                        frame,
                        .bounds = check->bounds,
                        .is_corner = is_corner,
                        .ticks = longest.value,
                        .allowed = ticks_clamped(allowed),
                        .ramp_seconds = check->added};
    if (fault.ticks <= fault.allowed)
        return;
    if (!is_corner)
        record_least(&proof->frame_results[frame].margin, NULL);
    if (longest.value == UNBOUNDED)
        longest = result_beyond(&longest, MAX_OF(fault.allowed + 1, 0));
    Rat seconds = offset_extreme(&offset, longest.value, true);
    fault.seconds = fault.ticks == UNBOUNDED ? NULL : seconds;
    Witness *witness = witness_of(proof->arena, &longest);
    fault.setting = offset_setting(&offset, longest.value, true, witness);
    if (witness && longest.ending == WALK_ENDED)
        witness->measured = seconds;
    if (!is_corner)
        proof_mark_broken(proof, frame, witness);
    fault.witness = witness;
    explain_levels(proof, &fault);
}

Stay stay_longer(Stay a, Stay b) {
    bool is_endless = a.is_endless || b.is_endless;
    return (Stay){is_endless ? NULL : rat_max(a.seconds, b.seconds), is_endless};
}

Stay judge_excursion(const ProofContext *proof, const ExcursionCheck *check, SearchResult longest,
                     DelayOffset offset) {
    if (!longest.exists || proof->algebra->give_up_reason)
        return (Stay){0};
    if (check->added)
        offset = offset_plus(offset, value_exact(check->added, DIM_TIME));
    if (!check->only_times)
        check_longest(proof, check, longest, offset);
    return longest.value == UNBOUNDED
               ? (Stay){.is_endless = true}
               : (Stay){.seconds = offset_extreme(&offset, longest.value, true)};
}

void check_excursions(const ProofContext *proof, const RuleBounds *const *bounds,
                      const BoundFit *const *fits, bool is_corner) {
    SubgraphGroups groups = {0};
    subgraph_groups_add(&groups, proof_graph(proof, (Observer){OBSERVE_EXCURSION, .fits = fits}),
                        false);
    for (size_t frame = 0; frame < proof->design->frames.count; frame++)
        for (size_t i = 0; bounds[frame] && i < groups.count; i++)
            judge_excursion(proof, &(ExcursionCheck){frame, bounds[frame], .is_corner = is_corner},
                            longest_excursion(proof, &groups.items[i], frame),
                            proof_offset(proof, &groups.items[i]));
}

typedef struct StaySearch {
    ExcursionCheck check;
    const Condition *within;
    Stay longest, shortest;
} StaySearch;

/* A stay is an excursion of `always(!within)`. */
static SubgraphGroups stay_groups(const ProofContext *proof, const StaySearch *search) {
    static const BoundFit by_truth[] = {FIT_EXCEPTED, FIT_INSIDE};
    const BoundFit **fits = NEW_ARRAY(proof->work, const BoundFit *, proof->design->frames.count);
    for (size_t i = 0; i < proof->design->frames.count; i++)
        fits[i] = search->check.frame == ANY_FRAME || search->check.frame == i ? by_truth : NULL;
    Rule rule = *proof->rule;
    rule.during = condition_constant(true);
    Measure *measure = NEW(proof->work, Measure);
    *measure = (Measure){MEASURE_ALWAYS, .condition = condition_not(proof->work, search->within)};
    ProofContext always = *proof;
    always.rule = &rule;
    always.measure = measure;
    SubgraphGroups groups = {0};
    subgraph_groups_add(&groups, proof_graph(&always, (Observer){OBSERVE_EXCURSION, .fits = fits}),
                        false);
    return groups;
}

static void find_longest_stay(const ProofContext *proof) {
    StaySearch *search = proof->argument;
    SubgraphGroups groups = stay_groups(proof, search);
    for (size_t frame = 0; frame < proof->design->frames.count; frame++)
        for (size_t i = 0; i < groups.count; i++)
            search->longest = stay_longer(
                search->longest, judge_excursion(proof, &search->check,
                                                 longest_excursion(proof, &groups.items[i], frame),
                                                 proof_offset(proof, &groups.items[i])));
}

static void find_shortest_stay(const ProofContext *proof) {
    StaySearch *search = proof->argument;
    SubgraphGroups groups = stay_groups(proof, search);
    for (size_t frame = 0; frame < proof->design->frames.count; frame++) {
        for (size_t i = 0; i < groups.count; i++) {
            SearchResult least =
                search_group(&groups.items[i], (SearchGoal){frame, .window = ALL_VALUES});
            DelayOffset offset = proof_offset(proof, &groups.items[i]);
            if (least.exists && !proof->algebra->give_up_reason)
                search->shortest.seconds =
                    rat_min(search->shortest.seconds, offset_extreme(&offset, least.value, false));
        }
    }
}

Stay judge_stays(const ProofContext *proof, const ExcursionCheck *check, const Condition *within) {
    StaySearch search = {*check, .within = within};
    if (within->kind != CONDITION_FALSE)
        run_at_sensor(proof, find_longest_stay, &search);
    return search.longest;
}

Stay shortest_stay(const ProofContext *proof, const Condition *within) {
    StaySearch search = {{.frame = ANY_FRAME}, .within = within};
    run_at_sensor(proof, find_shortest_stay, &search);
    return search.shortest;
}
