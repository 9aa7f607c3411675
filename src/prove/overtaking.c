/* The least time from an edge of one group to an edge of another is a measurement at the ports. */
#include "prove/overtaking.h"

#include "base/minmax.h"

static PinSet pins_of_group(const ProofContext *proof, size_t group) {
    const DelayGroups *groups = &proof->delays->groups;
    PinSet pins = {0};
    for (size_t pin = 0; pin < proof->design->pins.count; pin++)
        if (pinset_has(groups->pins, pin) && groups->of_pin[pin] == group &&
            !pin_is_always_tied_on_chip(proof->design, pin))
            pins = pinset_union(pins, pinset_of(pin));
    return pins;
}

/* Whether the observer, which follows the ports, can measure a time of at most `ticks`. */
static bool measures_within(const ProofContext *proof, const Observer *observer, int64_t ticks) {
    Arena *work = proof->work;
    SubgraphGroups groups = {0};
    subgraph_groups_add(
        &groups, graph_new(work, proof->lengths, proof->requirements, observer, false), false);
    bool follows = false;
    for (size_t frame = 0; frame < proof->design->frames.count; frame++) {
        for (size_t i = 0; i < groups.count && !follows; i++) {
            SearchResult least =
                search_group(&groups.items[i], (SearchGoal){frame, .window = ALL_VALUES});
            follows = least.is_uncertain || (least.exists && least.value <= ticks);
        }
    }
    arena_clear(work);
    return follows;
}

/* Whether an edge of `other` can be sent 1 to `ticks` ticks after an edge of `group`. */
static bool edge_follows(const ProofContext *proof, size_t group, size_t other, int64_t ticks) {
    Arena *work = proof->work;
    PinSet first = pins_of_group(proof, group), second = pins_of_group(proof, other);
    DelayGroups undelayed = {.pins = pinset_union(first, second)};
    PUSH(work, &undelayed.delays, value_exact(rat_int(work, 0), DIM_TIME));
    DelayRegions *at_ports = delays_new(proof->delays->arena, proof->algebra, proof->clock,
                                        undelayed, DELAYS_EXACT, proof->delays->budget);
    Observer draft = {OBSERVE_SPAN, .a_changes = &first, .b_changes = &second};
    return measures_within(
        proof, observer_new(work, proof->algebra, draft, undelayed.pins, at_ports), ticks);
}

/* The same for two events. */
static bool event_follows(const ProofContext *proof, const Condition *first,
                          const Condition *second, int64_t ticks) {
    Observer draft = {OBSERVE_SPAN, .a = first, .b = second};
    PinSet pins = pinset_union(first->pins, second->pins);
    return measures_within(proof, observer_new(proof->work, proof->algebra, draft, pins, NULL),
                           ticks);
}

/* Whether all the pins of a condition are in that group. */
static bool is_of_group(const ProofContext *proof, const Condition *condition, size_t group) {
    DelayGroups own = delay_groups_of(proof->work, proof->design, condition->pins);
    return own.delays.count == 1 &&
           value_equal(&own.delays.items[0], &proof->delays->groups.delays.items[group]);
}

/*
 * Where the rule has no `while`, and one group makes `a` and the other `b`, only the order of those
 * events matters. The `a` of a `delay` need not wait even for `b`, since the ports pair the two.
 */
static bool must_wait(const ProofContext *proof, size_t group, size_t other, int64_t ticks) {
    const Measure *measure = proof->measure;
    const Condition *a = measure->a.becomes, *b = measure->b.becomes;
    bool has_two_events = a && b && proof->rule->during->kind == CONDITION_TRUE;
    if (has_two_events && is_of_group(proof, a, group) && is_of_group(proof, b, other))
        return measure->kind != MEASURE_DELAY && event_follows(proof, a, b, ticks);
    if (has_two_events && is_of_group(proof, b, group) && is_of_group(proof, a, other))
        return event_follows(proof, b, a, ticks);
    return edge_follows(proof, group, other, ticks);
}

/*
 * The start of a frame can overtake an edge too. That matters if it changes the ties on the chip,
 * or the bounds on the levels that last until the edge arrives.
 */
static bool frames_differ(const ProofContext *proof) {
    const Design *design = proof->design;
    for (size_t frame = 1; frame < design->frames.count; frame++) {
        if (measure_reads_instants(proof->measure->kind) &&
            !proof_bounds_equal(proof, proof_bounds(proof, 0), proof_bounds(proof, frame)))
            return true;
        for (size_t pin = 0; pin < design->pins.count; pin++)
            if (pinset_has(proof->delays->groups.pins, pin) &&
                design->pins.items[pin].is_internal &&
                !ties_are_equal(&design->frames.items[0], &design->frames.items[frame], pin))
                return true;
    }
    return false;
}

void shorten_lags(const ProofContext *proof) {
    DelayRegions *delays = proof->delays;
    if (frames_differ(proof))
        return;
    delays->longest_lag = 0;
    for (size_t group = 0; group < delays->group_count; group++) {
        int64_t lag = 0;
        for (size_t other = 0; other < delays->group_count; other++) {
            int64_t lead = MIN_OF(delays_lead(delays, group, other), delays->lags[group].most);
            if (lead > lag && (lead <= SHORT_LAG || must_wait(proof, group, other, lead)))
                lag = lead;
        }
        delays->lags[group].most = (int32_t)lag;
        delays->longest_lag = MAX_OF(delays->longest_lag, delays->lags[group].most);
    }
}
