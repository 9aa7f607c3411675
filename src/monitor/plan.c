/*
 * Within an instant, what ends comes first, then what the `while` discards, then what starts: a
 * span includes its start and not its end.
 */
#include "monitor/plan.h"

typedef struct Step {
    ActionList *plan;
    Probe *probe;
    const State *from, *to; /* `from` is NULL where the probe could not see it */
    Tally *tally;           /* of the frame of `to`, or NULL */
    bool kept, was_kept;    /* the `while`, after and before */
    bool a, b;              /* whether the events happen */
} Step;

static void add(const Step *step, ActionKind kind) {
    step->plan->actions[step->plan->count++] =
        (Action){.kind = kind, .probe = step->probe, .tally = step->tally};
}

static void add_valued(const Step *step, ActionKind kind, int64_t value, Verdict verdict) {
    step->plan->actions[step->plan->count++] =
        (Action){kind, verdict, step->probe, step->tally, value};
}

static bool happens(const Step *step, Event event) {
    return step->from && event.becomes && !condition_holds(event.becomes, step->from->levels) &&
           condition_holds(event.becomes, step->to->levels);
}

/* Whether a measurement that starts now counts. */
static bool may_start(const Step *step) {
    return step->tally && step->kept;
}

/* Whether an instant has to be looked at even if the levels in question are the same. */
static bool is_fresh(const Step *step) {
    return !step->from || step->kept != step->was_kept || step->from->frame != step->to->frame;
}

static void plan_span(const Step *step, bool stops, ActionKind stop, bool starts) {
    if (stops && step->was_kept)
        add(step, stop);
    else if (step->was_kept && !step->kept)
        add(step, ACTION_DISCARD);
    if (starts && may_start(step))
        add(step, ACTION_START);
}

static void plan_count(const Step *step) {
    plan_span(step, step->b, ACTION_STOP_COUNT, step->b);
    if (step->a && step->kept)
        add(step, ACTION_COUNT);
}

static void plan_delay(const Step *step) {
    if (step->b && step->was_kept)
        add(step, ACTION_STOP_DELAYS);
    else if (step->was_kept && !step->kept)
        add(step, ACTION_DISCARD);
    if (step->a && may_start(step))
        add(step, step->b ? ACTION_ZERO : ACTION_WAIT);
}

/* An `a` waits even where the `while` does not hold, since its span may turn out to lie before. */
static void plan_skew(const Step *step) {
    if (step->b)
        add(step, ACTION_STOP_SKEWS);
    if (!step->kept && (step->b || step->was_kept))
        add(step, ACTION_LAPSE);
    if (step->kept && !step->was_kept)
        add(step, ACTION_RESUME);
    if (step->a && step->b && may_start(step))
        add(step, ACTION_ZERO);
    if (step->a && !step->b && step->tally && (step->kept || step->was_kept))
        add(step, ACTION_WAIT);
}

static void plan_always(const Step *step) {
    const Condition *condition = step->probe->measure->condition;
    bool holds = condition_holds(condition, step->to->levels);
    if (may_start(step) &&
        (is_fresh(step) || holds != condition_holds(condition, step->from->levels)))
        add_valued(step, ACTION_INSTANT, holds, holds ? VERDICT_HOLDS : VERDICT_BROKEN);
}

/* Where times are inexact, a change in the same instant may have come on the safe side of `a`. */
static void plan_always_at(const Step *step) {
    if (!step->a || !may_start(step))
        return;
    const Condition *condition = step->probe->measure->condition;
    bool before = condition_holds(condition, step->from->levels);
    bool after = condition_holds(condition, step->to->levels);
    Verdict verdict = before && after ? VERDICT_HOLDS : VERDICT_BROKEN;
    if (before != after && step->tally->options->resolution)
        verdict = VERDICT_UNCERTAIN;
    add_valued(step, ACTION_INSTANT, before && after, verdict);
}

static void plan_levels(const Step *step) {
    const Measure *measure = step->probe->measure;
    size_t combination = measure_combination(measure, step->to->levels);
    if (!is_fresh(step) && combination == measure_combination(measure, step->from->levels))
        return;
    if (step->probe->has_exception)
        add_valued(step, ACTION_LEVELS, step->kept ? (int64_t)combination : -1, VERDICT_HOLDS);
    if (may_start(step)) {
        bool is_outside = step->tally->combinations[combination].standing == STANDING_OUTSIDE;
        add_valued(step, ACTION_INSTANT, (int64_t)combination,
                   is_outside ? VERDICT_BROKEN : VERDICT_HOLDS);
    }
}

static void plan_measure(const Step *step) {
    switch (step->probe->measure->kind) {
    case MEASURE_WIDTH:
        plan_span(step, step->b, ACTION_STOP_TIME, step->a);
        break;
    case MEASURE_PERIOD:
        plan_span(step, step->a, ACTION_STOP_TIME, step->a);
        break;
    case MEASURE_DELAY:
        plan_delay(step);
        break;
    case MEASURE_SKEW:
        plan_skew(step);
        break;
    case MEASURE_COUNT:
        plan_count(step);
        break;
    case MEASURE_ALWAYS:
        plan_always(step);
        break;
    case MEASURE_ALWAYS_AT:
        plan_always_at(step);
        break;
    case MEASURE_LEVELS:
        plan_levels(step);
        break;
    case MEASURE_CROSSOVER: /* always left out */
        break;
    }
}

static bool can_see(const Probe *probe, const State *state) {
    return state && !probe->is_left_out && !pinset_intersects(probe->pins, state->unknown);
}

void plan_step(ActionList *plan, Probe *probe, const State *from, const State *to) {
    Step step = {.plan = plan,
                 .probe = probe,
                 .from = can_see(probe, from) ? from : NULL,
                 .to = to,
                 .tally = probe->tallies[to->frame]};
    if (!can_see(probe, to)) {
        if (step.from)
            add(&step, ACTION_BLIND);
        else if (!from)
            add(&step, ACTION_DISCARD);
        return;
    }
    if (!step.from)
        add(&step, ACTION_SIGHT);
    step.kept = condition_holds(probe->rule->during, to->levels);
    step.was_kept = step.from && condition_holds(probe->rule->during, step.from->levels);
    step.a = happens(&step, probe->measure->a);
    step.b = happens(&step, probe->measure->b);
    plan_measure(&step);
}
