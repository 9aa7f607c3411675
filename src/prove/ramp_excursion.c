#include "prove/ramp_excursion.h"

/* The fringes of one state: the times near its ends in which a ramp takes the value beyond. */
typedef struct StateRamps {
    /* For a state within the lasting range: how long its start and its end can be beyond it. */
    Rat after_entry, before_exit;
    bool at_entry, at_exit; /* whether the very instants can be */
    bool overlap; /* whether an instant can be at which one pin arrives and another leaves */
} StateRamps;

/* Times from the middle of one kind of edge, between which the value can be beyond the range. */
typedef struct EdgeSpan {
    Rat first, last;
} EdgeSpan;

typedef struct ExcursionTimer {
    Arena *arena;
    SensorModel *model;
    ExcursionCheck check;
    Bound lasting;
    bool *is_beyond; /* for each state */
    StateRamps *states;
    EdgeSpan spans[MAX_LEVELS][MAX_LEVELS]; /* of the first pin, by its `from` and `to` */
    Rat entry_delay, exit_advance; /* the least by which ramps shorten a stay at each end */
    bool is_ever_beyond;
    Stay longest;
} ExcursionTimer;

static bool state_is_beyond(const ExcursionTimer *timer, const RuleBounds *bounds, size_t state) {
    const ProofContext *proof = timer->model->proof;
    const Level *levels = timer->model->states.items[state].levels;
    return bounds->applies && condition_holds(proof->rule->during, levels) &&
           !bound_holds(
               timer->arena, &bounds->bound,
               bounds->values[proof->measure_index][measure_combination(proof->measure, levels)]);
}

static const RuleBounds *bounds_in(const ProofContext *proof, size_t frame, bool is_corner) {
    const RuleBounds *corners = proof->design->frames.items[frame].corner_bounds;
    return is_corner && corners ? &corners[proof->rule_index] : proof_bounds(proof, frame);
}

/* If frames differ in this, an excursion can start without an edge, at the start of a frame. */
static bool frames_agree(const ExcursionTimer *timer) {
    const ProofContext *proof = timer->model->proof;
    for (size_t frame = 0; frame < proof->design->frames.count; frame++)
        for (size_t i = 0; i < timer->model->states.count; i++)
            if (state_is_beyond(timer, bounds_in(proof, frame, timer->check.is_corner), i) !=
                timer->is_beyond[i])
                return false;
    return true;
}

static EdgeSpan span_of(Arena *arena, const Motion *motion, size_t position, const ConvexSet *set) {
    AffineForm time = motion_time(arena, motion, position);
    return (EdgeSpan){form_extreme(arena, &time, set, false),
                      form_extreme(arena, &time, set, true)};
}

/* A state begins at the middle of its last arriving edge, and ends at its first leaving edge. */
static void add_fringe(ExcursionTimer *timer, const Overlap *overlap, const ConvexSet *set) {
    StateRamps *state = &timer->states[overlap->state];
    Rat after = NULL, before = NULL;
    for (size_t i = 0; i < timer->model->pins.count; i++) {
        const Motion *motion = &overlap->situation.motions[i];
        if (motion->kind == MOTION_HOLDS)
            continue;
        EdgeSpan span = span_of(timer->arena, motion, i, set);
        if (motion->kind == MOTION_ARRIVES) {
            after = rat_min(after, span.last);
            state->at_entry = state->at_entry || !rat_sign(span.first);
        } else {
            before = rat_min(before, rat_neg(timer->arena, span.first));
            state->at_exit = state->at_exit || !rat_sign(span.last);
        }
    }
    state->overlap = state->overlap || (after && before);
    if (!model_knows_all_edges(timer->model))
        state->at_entry = state->at_exit = state->overlap = true;
    if (rat_min(after, before) == after)
        state->after_entry = rat_max(state->after_entry, after);
    else
        state->before_exit = rat_max(state->before_exit, before);
}

/* `span` is that of the anchor. */
static void add_shortening(ExcursionTimer *timer, const Motion *anchor, EdgeSpan span) {
    if (anchor->kind == MOTION_ARRIVES)
        timer->entry_delay = rat_min(timer->entry_delay, span.first);
    else
        timer->exit_advance = rat_min(timer->exit_advance, rat_neg(timer->arena, span.last));
}

static ValuePieces pieces_of(const ExcursionTimer *timer, const Overlap *overlap) {
    return situation_counts(timer->model, &overlap->situation)
               ? situation_values(timer->arena, timer->model, &overlap->situation,
                                  timer->check.bounds, &timer->lasting, true)
               : (ValuePieces){0};
}

static void add_overlap(ExcursionTimer *timer, const Overlap *overlap) {
    Arena *arena = timer->arena;
    const Motion *anchor = &overlap->situation.motions[overlap->anchor];
    bool is_beyond = timer->is_beyond[overlap->state];
    if (is_beyond) {
        Rat half = rat_mul(arena, value_low(arena, anchor->seconds), rat_fraction(arena, 1, 2));
        add_shortening(timer, anchor, (EdgeSpan){half, rat_neg(arena, half)});
    }
    ValuePieces pieces = pieces_of(timer, overlap);
    for (size_t i = 0; i < pieces.count; i++) {
        if (!piece_is_outside(&pieces.items[i]))
            continue;
        timer->is_ever_beyond = true;
        EdgeSpan span = span_of(arena, anchor, overlap->anchor, &pieces.items[i].set);
        EdgeSpan *known = &timer->spans[anchor->edge.from][anchor->edge.to];
        *known = (EdgeSpan){rat_min(known->first, span.first), rat_max(known->last, span.last)};
        if (is_beyond)
            add_shortening(timer, anchor, span);
        else
            add_fringe(timer, overlap, &pieces.items[i].set);
    }
}

static Rat or_zero(Arena *arena, Rat time) {
    return time ? time : rat_int(arena, 0);
}

static void add_excursion(ExcursionTimer *timer, const SearchResult *stay, Rat added) {
    const ProofContext *proof = timer->model->proof;
    if (stay->is_uncertain)
        algebra_give_up(proof->algebra, TOO_MANY_VALUES);
    timer->check.added = added;
    timer->longest =
        stay_longer(timer->longest, judge_excursion(proof, &timer->check, *stay,
                                                    proof_offset(proof, &(SubgraphGroup){0})));
}

/* The levels of a lone pin that are beyond the range, or 0 if the method for one pin won't do. */
static size_t levels_beyond(const ExcursionTimer *timer) {
    const SensorModel *model = timer->model;
    if (model->pins.count > 1 || model->proof->rule->during->kind != CONDITION_TRUE)
        return 0;
    size_t beyond = 0;
    for (size_t i = 0; i < model->states.count; i++)
        beyond |= (size_t)timer->is_beyond[i]
                  << model->states.items[i].levels[model->pins.items[0].pin];
    for (size_t from = 0; from < MAX_LEVELS; from++)
        for (size_t to = 0; to < MAX_LEVELS; to++)
            if (timer->spans[from][to].first && !((beyond >> from | beyond >> to) & 1U))
                return 0;
    return beyond;
}

static void time_one_pin(ExcursionTimer *timer, size_t beyond) {
    Arena *arena = timer->arena;
    size_t pin = timer->model->pins.items[0].pin;
    size_t levels = timer->model->proof->design->pins.items[pin].level_count;
    for (size_t i = 0; i < levels * levels; i++) {
        PinEdge in = {pin, i / levels, i % levels};
        Rat start = timer->spans[in.from][in.to].first;
        for (size_t j = 0; j < levels * levels && start && !(beyond >> in.from & 1U); j++) {
            PinEdge out = {pin, j / levels, j % levels};
            if (!(beyond >> out.from & 1U) || beyond >> out.to & 1U)
                continue;
            add_excursion(
                timer,
                edge_longest_wait(&timer->model->times, (EdgePair){in, out, pin, beyond},
                                  (EdgeScope){.frame = timer->check.frame}),
                rat_sub(arena, or_zero(arena, timer->spans[out.from][out.to].last), start));
        }
    }
}

/* Whether a stay in the state can be so short that its two fringes meet. */
static bool fringes_meet(const ExcursionTimer *timer, size_t state, Rat both) {
    const SensorModel *model = timer->model;
    bool *chosen = NEW_ARRAY(timer->arena, bool, model->states.count);
    chosen[state] = true;
    Stay shortest = shortest_stay(model->proof, states_condition(model, chosen));
    return shortest.seconds && rat_compare(shortest.seconds, both) <= 0;
}

/* Returns an edge that the frame sends, and during which the value is beyond the range. */
static const SearchResult *edge_beyond(const ExcursionTimer *timer, Overlaps own) {
    for (size_t i = 0; i < own.count; i++) {
        ValuePieces pieces = pieces_of(timer, &own.items[i]);
        for (size_t j = 0; j < pieces.count; j++)
            if (piece_is_outside(&pieces.items[j]))
                return edge_occurrence(&timer->model->times,
                                       own.items[i].situation.motions[own.items[i].anchor].edge,
                                       (EdgeScope){.frame = timer->check.frame});
    }
    return NULL;
}

/*
 * A fringe leads into the next state only if it reaches the very end of its own. A state that the
 * fringes can cover from end to end joins the excursions on both sides of it.
 */
static void time_several_pins(ExcursionTimer *timer, Overlaps own, bool may_shorten) {
    Arena *arena = timer->arena;
    Rat lead = NULL, lag = NULL, alone = NULL;
    for (size_t i = 0; i < timer->model->states.count; i++) {
        StateRamps state = timer->states[i];
        Rat after = or_zero(arena, state.after_entry), before = or_zero(arena, state.before_exit);
        Rat both = rat_add(arena, after, before);
        bool meet = state.overlap && fringes_meet(timer, i, both);
        if (meet && state.at_entry && state.at_exit) {
            timer->is_beyond[i] = true;
            may_shorten = false;
            continue;
        }
        alone = rat_max(alone, meet ? both : rat_max(after, before));
        lead = state.at_exit ? rat_max(lead, meet ? both : before) : lead;
        lag = state.at_entry ? rat_max(lag, meet ? both : after) : lag;
    }
    if (lead && lag)
        alone = rat_max(alone, rat_add(arena, lead, lag));
    const SearchResult *edge = edge_beyond(timer, own);
    if (edge && alone && rat_sign(alone))
        add_excursion(timer, edge, alone);
    if (!lead)
        lead = rat_neg(arena, or_zero(arena, may_shorten ? timer->entry_delay : NULL));
    if (!lag)
        lag = rat_neg(arena, or_zero(arena, may_shorten ? timer->exit_advance : NULL));
    timer->check.added = rat_add(arena, lead, lag);
    timer->longest =
        stay_longer(timer->longest, judge_stays(timer->model->proof, &timer->check,
                                                states_condition(timer->model, timer->is_beyond)));
}

static Stay time_excursions(Arena *arena, SensorModel *model, ExcursionCheck check, Overlaps own) {
    if (!check.bounds->exception.count)
        return (Stay){0};
    ExcursionTimer timer = {arena,
                            model,
                            check,
                            joined_bound(arena, check.bounds, false),
                            NEW_ARRAY(arena, bool, model->states.count),
                            .states = NEW_ARRAY(arena, StateRamps, model->states.count)};
    for (size_t i = 0; i < model->states.count; i++) {
        timer.is_beyond[i] = state_is_beyond(&timer, check.bounds, i);
        timer.is_ever_beyond |= timer.is_beyond[i] && model->states.items[i].is_settled;
    }
    /* An excursion may end in any frame, and is judged by this frame's bounds throughout. */
    Overlaps all = overlaps_of(arena, model, check.frame, (EdgeScope){.frame = ANY_FRAME});
    for (size_t i = 0; i < all.count; i++)
        add_overlap(&timer, &all.items[i]);
    if (!timer.is_ever_beyond)
        return (Stay){0};
    bool starts_at_edges = frames_agree(&timer) && model_knows_all_edges(model);
    size_t beyond = starts_at_edges ? levels_beyond(&timer) : 0;
    if (beyond)
        time_one_pin(&timer, beyond);
    else
        time_several_pins(&timer, own, starts_at_edges);
    return timer.longest;
}

void check_ramp_excursions(Arena *arena, SensorModel *model, size_t frame, Overlaps own,
                           bool is_corner) {
    time_excursions(
        arena, model,
        (ExcursionCheck){frame, bounds_in(model->proof, frame, is_corner), .is_corner = is_corner},
        own);
}

Stay longest_ramp_excursion(Arena *arena, SensorModel *model, size_t frame, Overlaps own) {
    return time_excursions(
        arena, model,
        (ExcursionCheck){frame, proof_bounds(model->proof, frame), .only_times = true}, own);
}
