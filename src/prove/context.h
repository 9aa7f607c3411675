/* The state that the checks of timing, levels and excursions share, and their results so far. */
#ifndef CCDTC_PROVE_CONTEXT_H
#define CCDTC_PROVE_CONTEXT_H

#include "base/diag.h"
#include "prove/reachable.h"
#include "tree/violation.h"

/* Why a rule is uncertain if the algebra has not given up, but a search was cut short. */
#define TOO_MANY_VALUES "the iterations of its loops and frames add up to too many different values"

/* Stands for every frame, where one is asked for. */
#define ANY_FRAME SIZE_MAX

/* The least or the greatest value so far. */
typedef struct RunningExtreme {
    Rat value;
    bool is_unbounded;
    bool is_unknown; /* a more extreme value could not be ruled out */
} RunningExtreme;

typedef struct RunningRange {
    RunningExtreme min, max;
} RunningRange;

/* One rule in one frame, while its measures are being checked. */
typedef struct FrameResult {
    bool is_used, is_broken, is_uncertain, is_unchecked;
    bool member_has_result; /* some measurement of the member that is being checked ends */
    RunningRange all, at_defaults;
    RunningExtreme margin;
    const Witness *witness;
    const char *uncertain_reason; /* NULL if a search was cut short */
} FrameResult;

/* One measure of one rule, while it is being checked in all frames. */
typedef struct ProofContext {
    Arena *arena;   /* for results */
    Arena *scratch; /* cleared after this measure */
    Arena *work;    /* cleared after this region of the delays */
    const Design *design;
    const TickClock *clock;
    Diagnostics *diags;
    struct ViolationLog *log;
    Algebra *algebra;
    NodeLengths *lengths;
    const Guard *const *requirements; /* for each frame */
    const ReachableStates *reachable; /* shared by the rules; NULL if that is too large */
    int64_t *attempts_budget;         /* what is left of attempts.h's budget for the whole design */
    void *argument;                   /* for the step that run_at_sensor() calls */
    size_t rule_index, measure_index;
    const Rule *rule;
    const Measure *measure;
    const Measure *unused_member; /* the first of the rule's list that finishes no measurement */
    DelayRegions *delays;         /* NULL where they change nothing */
    FrameResult *frame_results;   /* for each frame */
    bool wants_figures;           /* ranges and margins are asked for, and not only verdicts */
    bool seeks_figures; /* the verdicts are settled, and only ranges and margins are sought */
} ProofContext;

const RuleBounds *proof_bounds(const ProofContext *proof, size_t frame);

/* Whether two frames give a measure over levels the same values, bound and exception. */
bool proof_bounds_equal(const ProofContext *proof, const RuleBounds *a, const RuleBounds *b);

/* A violation of the measure under these bounds. The caller fills in what was measured. */
Violation proof_violation(const ProofContext *proof, const RuleBounds *bounds);

/* The draft has its kind and any variant or `fits`. The measure and the rule are filled in here. */
const FrameGraph *proof_graph(const ProofContext *proof, Observer draft);

/* Reachable states that cover the pins of the measure and of the `while`. */
const ReachableStates *proof_reachable(const ProofContext *proof);

/* A NULL value means that there is no bound. */
void record_least(RunningExtreme *extreme, Rat value);
void record_greatest(RunningExtreme *extreme, Rat value);

/* The witness may be NULL. The frame keeps the first one that is not. Does nothing once
 * the algebra has given up. */
void proof_mark_broken(const ProofContext *proof, size_t frame, Witness *witness);

/* Marks the ranges and the margin as unknown. */
void forget_figures(FrameResult *frame_result);

/* Whether the rule is broken in some frame, so far. */
bool proof_is_broken(const ProofContext *proof);

#endif
