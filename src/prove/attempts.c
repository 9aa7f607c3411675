/* An attempt works on a copy of the results so far, and only the results that are valid are kept.
 */
#include "prove/attempts.h"

#include "base/minmax.h"
#include "prove/overtaking.h"
#include "prove/violation_log.h"

/* Each is for one attempt, or for all the corners together. See WorkBudget for the unit. */
enum {
    FIRST_BUDGET = 8000000,
    WINDOW_BUDGET = 80000000,
    CORNER_BUDGET = 160000000,
    CORNER_SHARE = 15000000, /* after this much, a corner starts no further frame */
    FIGURES_BUDGET = 80000000,
    LAST_BUDGET = 400000000,
    SHORT_LAG_BUDGET = 2000000000,
    SHARES = 5, /* an attempt gets at most one such share of what is left for the design */
};

typedef struct Attempt {
    ProofContext proof; /* with results and a log of its own */
    MeasureCheck *check;
    int64_t budget;
    const char *give_up_reason;
    bool omits_runs;
} Attempt;

static Attempt attempt_new(const ProofContext *proof, MeasureCheck *check, int64_t budget) {
    size_t frames = proof->design->frames.count;
    int64_t share = MAX_OF(*proof->attempts_budget / SHARES, FIRST_BUDGET);
    Attempt attempt = {*proof, check, .budget = MIN_OF(budget, share)};
    attempt.proof.log = NEW(proof->scratch, ViolationLog);
    attempt.proof.frame_results =
        arena_copy(proof->scratch, proof->frame_results, frames, sizeof(FrameResult));
    for (size_t i = 0; i < frames; i++)
        attempt.proof.frame_results[i].is_broken = attempt.proof.frame_results[i].is_uncertain =
            false;
    return attempt;
}

static void check_regions(const ProofContext *proof, MeasureCheck *check) {
    do {
        check(proof);
        delays_spend(proof->delays);
        arena_clear(proof->work);
    } while (delays_next_region(proof->delays));
}

static void run(Attempt *attempt, const TickClock *clock, DelayGroups groups, DelayMethod method) {
    ProofContext proof = attempt->proof;
    proof.clock = clock;
    Arena *arena = arena_new(), *regions = arena_new();
    proof.algebra = algebra_new(arena, proof.design);
    NodeLengths lengths = lengths_new(proof.algebra);
    proof.lengths = &lengths;
    proof.requirements = frame_requirements(proof.algebra);
    proof.reachable = NULL;
    proof.delays = delays_new(
        regions, proof.algebra, clock, groups, method,
        (WorkBudget){attempt->budget, attempt->budget - CORNER_SHARE, .work = proof.work});
    if (method == DELAYS_EXACT || method == DELAYS_EITHER_B)
        shorten_lags(&proof);
    check_regions(&proof, attempt->check);
    attempt->give_up_reason = proof.algebra->give_up_reason;
    attempt->omits_runs =
        attempt->omits_runs || proof.delays->omits_runs || attempt->give_up_reason;
    *proof.attempts_budget -= attempt->budget - proof.delays->budget.left;
    attempt->budget = proof.delays->budget.left;
    arena_free(regions);
    arena_free(arena);
}

static void keep_frame(const ProofContext *proof, const Attempt *attempt, size_t frame) {
    FrameResult *kept = &proof->frame_results[frame], before = *kept;
    *kept = attempt->proof.frame_results[frame];
    kept->is_broken = kept->is_broken || before.is_broken;
    kept->is_uncertain = kept->is_uncertain || before.is_uncertain;
}

static void keep_violations(const ProofContext *proof, const Attempt *attempt) {
    const ViolationLog *log = attempt->proof.log;
    for (size_t i = 0; i < log->entries.count; i++)
        violation_log_add(proof, &log->entries.items[i]);
}

static void keep_all(const ProofContext *proof, const Attempt *attempt) {
    for (size_t frame = 0; frame < proof->design->frames.count; frame++)
        keep_frame(proof, attempt, frame);
    keep_violations(proof, attempt);
}

/*
 * Keeps the results and returns NULL, or else returns why it gave up. The faults that it had found
 * by then are real, and go to `sampled` if that is given.
 */
static const char *try_exact(const ProofContext *proof, MeasureCheck *check, DelayGroups groups,
                             int64_t budget, const Attempt *sampled) {
    Attempt exact = attempt_new(proof, check, budget);
    run(&exact, proof->clock, groups, DELAYS_EXACT);
    if (!exact.give_up_reason)
        keep_all(proof, &exact);
    else if (sampled && proof_is_broken(&exact.proof))
        keep_all(&sampled->proof, &exact);
    return exact.give_up_reason;
}

/* The delays that use a share of their tolerances to make one group late against all the others, or
 * early. */
static DelayGroups setting_of(Arena *arena, DelayGroups groups, size_t group, bool latest,
                              Rat share) {
    const Value *delays = groups.delays.items;
    Value lead = value_exact(rat_int(arena, 0), DIM_TIME);
    for (size_t other = 0; other < groups.delays.count; other++)
        lead = value_add(arena, lead, value_sub(arena, delays[group], delays[other]));
    groups.delays.items = NEW_ARRAY(arena, Value, groups.delays.count);
    for (size_t i = 0; i < groups.delays.count; i++) {
        Rat delay = delays[i].nominal;
        for (size_t j = 0; j < delays[i].term_count; j++) {
            ErrorTerm term = delays[i].terms[j];
            const ErrorTerm *moved = value_term(lead, term.symbol);
            if (!moved)
                continue;
            Rat deviation =
                (rat_sign(moved->weight) > 0) == latest ? term.symbol->up : term.symbol->down;
            delay = rat_add(arena, delay,
                            rat_mul(arena, rat_mul(arena, share, term.weight), deviation));
        }
        groups.delays.items[i] = value_exact(delay, DIM_TIME);
    }
    return groups;
}

static bool delays_are_equal(const DelayGroups *a, const DelayGroups *b) {
    for (size_t i = 0; i < a->delays.count; i++)
        if (!value_equal(&a->delays.items[i], &b->delays.items[i]))
            return false;
    return true;
}

/* Runs one setting of the delays with the clock at its fastest, and then at its slowest. */
static void try_clocks(Attempt *sampled, DelayGroups corner) {
    const TickClock *clock = sampled->proof.clock;
    Arena *arena = sampled->proof.scratch;
    sampled->omits_runs = sampled->omits_runs || clock->tick.term_count;
    for (size_t is_slow = 0; is_slow <= clock->tick.term_count && sampled->budget > 0; is_slow++) {
        TickClock fixed = {
            value_exact((is_slow ? value_high : value_low)(arena, clock->tick), DIM_TIME),
            clock->duty};
        run(sampled, &fixed, corner, DELAYS_SAMPLED);
    }
}

/*
 * Without tolerances there is one setting, and the attempt is exact unless it omits runs. Round
 * figures are often whole periods of a clock, so odd shares of the tolerances follow the corners.
 */
static void try_corners(Attempt *sampled, DelayGroups groups) {
    Arena *arena = sampled->proof.scratch;
    VEC(DelayGroups) tried = {0};
    static const int64_t percentages[] = {100, 61, 23};
    size_t corners = 2 * groups.delays.count;
    for (size_t i = 0; i < COUNT_OF(percentages) * corners && sampled->budget > 0; i++) {
        if (i >= corners && proof_is_broken(&sampled->proof))
            return;
        DelayGroups corner = setting_of(arena, groups, i % corners / 2, i % 2 == 0,
                                        rat_fraction(arena, percentages[i / corners], 100));
        bool is_new = true;
        for (size_t j = 0; j < tried.count && is_new; j++)
            is_new = !delays_are_equal(&corner, &tried.items[j]);
        if (!is_new)
            continue;
        PUSH(arena, &tried, corner);
        sampled->omits_runs = sampled->omits_runs || !delays_are_equal(&corner, &groups);
        try_clocks(sampled, corner);
    }
}

static bool proves_frame(const Attempt *wider, size_t frame) {
    const FrameResult *result = &wider->proof.frame_results[frame];
    return !wider->give_up_reason && !result->is_broken && !result->is_uncertain;
}

static bool proves_all(const Attempt *wider) {
    for (size_t frame = 0; frame < wider->proof.design->frames.count; frame++)
        if (!proves_frame(wider, frame))
            return false;
    return true;
}

/* Violations that are only warnings count too. */
static bool has_violations(const Attempt *attempt) {
    return attempt->proof.log->entries.count;
}

/* Whether an earlier member of the rule's list has already made `check` fail. */
static bool is_lost(const ProofContext *proof) {
    for (size_t frame = 0; frame < proof->design->frames.count; frame++)
        if (proof->frame_results[frame].is_uncertain)
            return true;
    return proof_is_broken(proof);
}

static void keep_bounds(const ProofContext *proof, const Attempt *wider, const Attempt *sampled,
                        const char *reason) {
    keep_violations(proof, sampled);
    for (size_t frame = 0; frame < proof->design->frames.count; frame++) {
        if (sampled->proof.frame_results[frame].is_broken) {
            keep_frame(proof, sampled, frame);
        } else if (proves_frame(wider, frame)) {
            keep_frame(proof, wider, frame);
        } else if (wider->give_up_reason) {
            proof->algebra->give_up_reason = reason;
        } else if (proof_bounds(proof, frame)->applies) {
            proof->frame_results[frame].is_uncertain = true;
            proof->frame_results[frame].uncertain_reason = reason;
        }
    }
}

/* Returns the first attempt that proves every frame, or else the first that does not give up. */
static Attempt try_wider(const ProofContext *proof, MeasureCheck *check, DelayGroups groups) {
    MeasureKind kind = proof->measure->kind;
    bool has_skews = kind == MEASURE_SKEW || kind == MEASURE_CROSSOVER;
    Attempt best = {.give_up_reason = ""};
    for (DelayMethod method = has_skews ? DELAYS_EITHER_B : DELAYS_WINDOWED;
         method <= DELAYS_UNRELATED; method++) {
        Attempt wider =
            attempt_new(proof, check, method == DELAYS_WINDOWED ? WINDOW_BUDGET : 2 * FIRST_BUDGET);
        run(&wider, proof->clock, groups, method);
        if (proves_all(&wider) || best.give_up_reason)
            best = wider;
        if (proves_all(&wider) || (method == DELAYS_WINDOWED && !wider.give_up_reason))
            break;
    }
    return best;
}

static void check_with_slow_group(const ProofContext *proof, MeasureCheck *check,
                                  DelayGroups groups) {
    Attempt sampled = attempt_new(proof, check, CORNER_BUDGET);
    const char *reason = try_exact(proof, check, groups, FIRST_BUDGET, &sampled);
    if (!reason)
        return;
    Attempt wider = try_wider(proof, check, groups);
    if (proves_all(&wider) && !has_violations(&wider)) {
        keep_all(proof, &wider);
        return;
    }
    try_corners(&sampled, groups);
    if (!sampled.omits_runs) {
        keep_all(proof, &sampled);
        return;
    }
    bool is_decided =
        proof_is_broken(&sampled.proof) || (proves_all(&wider) && has_violations(&sampled));
    if (!is_decided && !is_lost(proof))
        reason = try_exact(proof, check, groups, LAST_BUDGET, &sampled);
    if (reason)
        keep_bounds(proof, &wider, &sampled, reason);
}

/* Ranges and margins are either exact or unknown. Giving up leaves them unknown. */
static void find_figures(const ProofContext *proof, MeasureCheck *check, DelayGroups groups) {
    const char *reason = try_exact(proof, check, groups, FIGURES_BUDGET, NULL);
    if (reason)
        proof->algebra->give_up_reason = reason;
}

void check_under_delays(const ProofContext *proof, MeasureCheck *check) {
    DelayGroups groups =
        delay_groups_of(proof->scratch, proof->design, measure_pins(proof->rule, proof->measure));
    if (groups.delays.count < 2) {
        check(proof);
        arena_clear(proof->work);
        return;
    }
    ProofContext exact = *proof;
    exact.delays = delays_new(proof->scratch, proof->algebra, proof->clock, groups, DELAYS_EXACT,
                              (WorkBudget){SHORT_LAG_BUDGET, .work = proof->work});
    if (!exact.delays->has_slow_group || proof->algebra->give_up_reason)
        check_regions(&exact, check);
    else if (proof->seeks_figures)
        find_figures(proof, check, groups);
    else
        check_with_slow_group(proof, check, groups);
}

void run_at_sensor(const ProofContext *proof, MeasureCheck *check, void *argument) {
    ProofContext own = *proof;
    own.argument = argument;
    check_under_delays(&own, check);
}
