/*
 * The timer restarts with every state. Each length that a state can have gets a detector, which
 * matches one value of the timer. That value comes so early that the detector's pulse reaches
 * `advance` in the state's last clock. For a state of 100 clocks, numbered from 0, the detector
 * matches in clock 96 and its register is high in 97, `advance_next` in 98 and `advance` in 99.
 *
 * With gearing the timer counts whole clocks. The ticks left over are added to the lane in which
 * the state began: that gives the lane in which it ends, and a carry makes the state a clock
 * longer.
 */
#include "synth/timer.h"

#include <assert.h>

#include "base/minmax.h"
#include "synth/lfsr.h"

/* So many pulses are joined in a clock. */
enum { FAN_IN = 8 };

/* A detector for a state of at least so many clocks has too many inputs for one clock. */
enum { NARROW_CLOCKS = 256 };

/* The registers that every pulse passes: its detector, `advance_next` and `advance`. */
enum { MIN_LEAD = 3 };

/* A boundary is predicted at most so many clocks ahead, by when the guards must have settled. */
enum { MAX_PREDICTION = MARGIN - GUARD_CLOCKS - 2 };

typedef struct Length {
    int64_t clocks;
    Nets states;     /* one is high in any state of this length */
    bool ends_frame; /* `states` holds only those with which a frame can end */
} Length;
typedef VEC(Length *) Lengths;

/* High in a timed state, in the modes in which the bits `mask` of its ticks are `wanted`. */
static Net *state_lasts(const Controller *control, const FsmState *state, int64_t mask,
                        int64_t wanted) {
    const Op *op = state->op;
    Modes modes = {0};
    for (size_t i = 0; i < op->variants.count; i++)
        if ((op->variants.items[i].ticks & mask) == wanted)
            modes = modes_union(modes, op->variants.items[i].modes);
    int deadline = (int)(op->earliest / control->strobes->gear);
    return net_and(control->strobes->list, state->active,
                   request_mode(control->request, modes, op->modes, deadline));
}

/* Of the states whose registers are marked in `among`, or of all if it is NULL. */
static Lengths collect_lengths(const Controller *control, const bool *among) {
    Arena *arena = control->strobes->list->arena;
    int64_t gear = control->strobes->gear;
    Lengths lengths = {0};
    Map known = {.arena = arena};
    for (size_t i = 0; i < control->states.count; i++) {
        const FsmState *state = &control->states.items[i];
        if (!state->op->is_timed || (among && !among[state->active->id]))
            continue;
        for (size_t j = 0; j < state->op->variants.count; j++) {
            int64_t clocks = state->op->variants.items[j].ticks / gear;
            Length *length = map_get(&known, &clocks, sizeof clocks);
            if (!length) {
                length = NEW(arena, Length);
                length->clocks = clocks;
                length->ends_frame = among != NULL;
                map_put(&known, &clocks, sizeof clocks, length);
                PUSH(arena, &lengths, length);
            }
            PUSH(arena, &length->states, state_lasts(control, state, -gear, clocks * gear));
        }
    }
    return lengths;
}

/*
 * High in one clock of any state of this length.
 *
 * The detector may learn late which state is active, as long as that is before the value that it
 * waits for. What it knew of the previous state is then gone before that value comes.
 */
static Net *at_clock(const Strobes *strobes, Net *timer, const Length *length, uint64_t clock) {
    Netlist *list = strobes->list;
    assert(clock < (uint64_t)length->clocks);
    uint64_t value = lfsr_value(timer->width, clock);
    uint64_t longest = (uint64_t)length->clocks + (strobes->gear > 1);
    uint64_t compared = lfsr_distinguishing_bits(timer->width, clock, longest);

    Nets terms = {0};
    Net *runs = net_any(list, &length->states);
    net_label_exact(list, runs,
                    format(list->arena, "in_%sstate_of_%lld_clocks",
                           length->ends_frame ? "final_" : "", (long long)length->clocks));
    PUSH(list->arena, &terms, settled(list, runs, (unsigned)MIN_OF(clock, TIME_CAP), 2));
    for (unsigned bit = 0; bit < timer->width; bit++) {
        Net *level = net_slice(list, timer, bit, 1);
        if (compared >> bit & 1)
            PUSH(list->arena, &terms, value >> bit & 1 ? level : net_not(list, level));
    }
    Net *match = net_all(list, &terms);
    net_label_exact(list, match,
                    format(list->arena, "count_%lld_%s", (long long)length->clocks,
                           length->ends_frame ? "ends_soon" : "done"));
    const char *wanted =
        format(list->arena, "%u'h%llx, clock %llu of %lld", timer->width, (unsigned long long)value,
               (unsigned long long)clock, (long long)length->clocks);
    net_note_comparison(match, format(list->arena, "timer == %s", wanted),
                        format(list->arena, "timer != %s", wanted));
    return match;
}

/* A register that is high `lead` clocks before the input of `advance_next` has to be. */
static Net *detect(const Strobes *strobes, Net *timer, const Length *length, unsigned lead) {
    Netlist *list = strobes->list;
    unsigned stages = length->clocks < NARROW_CLOCKS ? 1 : 2;
    Net *logic =
        at_clock(strobes, timer, length, (uint64_t)length->clocks - MIN_LEAD - lead - stages);
    Pipeline pipeline = pipeline_stream(list);
    pipeline.deadline = stages - 1;
    TimedNet match = pipeline_cut(&pipeline, logic, TWO_LUT_LEVELS);
    return net_delay(list, pipeline_align(&pipeline, match, stages - 1));
}

static Net *any_end(const Strobes *strobes, Net *timer, const Lengths *lengths) {
    unsigned depth = 0;
    for (size_t count = lengths->count; count > FAN_IN; count = count / FAN_IN + 2)
        depth++;
    Pipeline pipeline = pipeline_stream(strobes->list);
    pipeline.deadline = depth;
    Nets pulses = {0};
    for (size_t i = 0; i < lengths->count; i++) {
        /* A brief state joins late, which leaves a clock to find out that it is running. */
        int64_t spare = lengths->items[i]->clocks - TIMED_STATE_CLOCKS - 1;
        unsigned lead = (unsigned)MIN_OF(MAX_OF(spare, 0), (int64_t)depth);
        Net *pulse = detect(strobes, timer, lengths->items[i], lead);
        pipeline_stamp(&pipeline, pulse, depth - lead);
        PUSH(strobes->list->arena, &pulses, pulse);
    }
    Net *any = net_any(strobes->list, &pulses);
    net_label_exact(strobes->list, any, "timer_done");
    return pipeline_align(&pipeline, pipeline_cut(&pipeline, any, TWO_LUT_LEVELS), depth);
}

/* Drives `advance`, and returns what restarts the timer: the end of any state. */
static Net *end_states(const Controller *control, Net *reset_done) {
    Netlist *list = control->strobes->list;
    strobes_drive(control->strobes, control->advance_next);
    Nets causes = {0};
    PUSH(list->arena, &causes, control->advance_next);
    PUSH(list->arena, &causes, net_not(list, reset_done));
    for (size_t i = 0; i < control->states.count; i++)
        if (!control->states.items[i].op->is_timed)
            PUSH(list->arena, &causes, control->states.items[i].exits.at[0]->next);
    Net *restart = net_register(list, "timer_restart", 1, 1);
    net_drive(restart, net_any(list, &causes));
    restart->comment = "high in the last tick of any state";
    return restart;
}

/* Whether the running state's ticks have this bit set. */
static Net *extra_ticks_bit(const Controller *control, unsigned bit) {
    Netlist *list = control->strobes->list;
    Nets states = {0};
    int64_t mask = INT64_C(1) << bit;
    for (size_t i = 0; i < control->states.count; i++)
        if (control->states.items[i].op->is_timed)
            PUSH(list->arena, &states, state_lasts(control, &control->states.items[i], mask, mask));
    Net *is_set = net_any(list, &states);
    net_label_exact(list, is_set, format(list->arena, "extra_ticks_bit%u", bit));
    return settled(list, is_set, 1, 1);
}

static Transition timed_arrivals(const Controller *control) {
    Transitions arrivals = {0};
    for (size_t i = 0; i < control->states.count; i++)
        if (control->states.items[i].op->is_timed)
            PUSH(control->strobes->list->arena, &arrivals,
                 control->states.items[i].arrival.transition);
    return transition_any(control->strobes->list, &arrivals);
}

/* The same with gearing. The lane in which the state ends is ready two clocks after it began. */
static Net *end_geared_states(Controller *control) {
    Strobes *strobes = control->strobes;
    Netlist *list = strobes->list;
    Transition arrival = timed_arrivals(control);
    transition_label(strobes, arrival, LABEL_EXACT, "timed_state");
    Lanes begun = transition_passed(strobes, arrival, enter_label("timed_state"));
    Net *timing = control->in_timed_state = net_register(list, "in_timed_state", 1, 0);
    transition_drive(strobes, timing, arrival, transition_advance(list));

    unsigned bits = bits_for(strobes->gear - 1);
    Net *first_lane = net_register(list, "first_lane", bits, 0);
    Net *end_lane = net_register(list, "end_lane", bits + 1, 0);
    first_lane->comment = "the lane in which the timed state began";
    end_lane->comment = "the lane in which it ends; the top bit adds a clock";
    Net *extra = NULL;
    for (unsigned bit = 0; bit < bits; bit++) {
        Nets with_bit = {0};
        for (unsigned lane = 0; lane < strobes->gear; lane++)
            if (lane >> bit & 1)
                PUSH(list->arena, &with_bit, begun.at[lane]);
        Net *kept = net_slice(list, first_lane, bit, 1);
        Net *next = net_latch(list, kept, net_any(list, &with_bit), strobes->advance);
        first_lane->next = bit ? net_concat(list, first_lane->next, next) : next;
        Net *extra_bit = extra_ticks_bit(control, bit);
        extra = bit ? net_concat(list, extra, extra_bit) : extra_bit;
    }
    Net *wide_lane = net_slice(list, first_lane, 0, bits + 1);
    Net *wide_extra = net_slice(list, extra, 0, bits + 1);
    net_drive(end_lane, net_add(list, wide_lane, wide_extra, net_bool(list, false)));

    Net *overruns = net_slice(list, end_lane, bits, 1);
    Net *overrun = net_delay(list, net_and(list, control->advance_next, overruns));
    net_name_register(overrun, "in_extra_clock",
                      "high when the ticks left over carry into one more clock");
    Net *ends_next = net_latch(list, control->advance_next, overrun, overruns);
    net_label_exact(list, ends_next, "advance_next");
    strobes_drive(strobes, ends_next);
    for (unsigned lane = 0; lane < strobes->gear; lane++) {
        Net *number = net_constant(list, bits, lane);
        Net *here = net_equal(list, net_slice(list, end_lane, 0, bits), number);
        net_drive(strobes->advances.at[lane], net_and(list, ends_next, here));
    }
    return net_or(list, strobes->advance, net_not(list, timing));
}

Net *timer_build(Controller *control, Net *reset_done) {
    Strobes *strobes = control->strobes;
    Netlist *list = strobes->list;
    netlist_enter(list, SECTION_TIMER);
    Lengths lengths = collect_lengths(control, NULL);
    unsigned width = MIN_LFSR_WIDTH;
    /* Gearing can add a clock to a state. The self-check takes the last value for a fault. */
    unsigned spare = (unsigned)(strobes->gear > 1) + control->design->is_guarded;
    for (size_t i = 0; i < lengths.count; i++)
        width = MAX_OF(width, bits_for((uint64_t)lengths.items[i]->clocks + spare));

    assert(width <= MAX_LFSR_WIDTH);
    Net *timer = net_instance(list, "timer", width, "timer", "value");
    timer->comment = "an LFSR that starts from 0 in clock 0 of each state";
    net_set_parameter(list, timer, "WIDTH", width);
    net_bind_mask(list, timer, "TAPS", net_constant(list, width, lfsr_taps(width)));
    Net *restart = strobes->gear > 1 ? end_geared_states(control) : end_states(control, reset_done);
    net_connect(list, timer, "restart", restart);
    net_drive(control->advance_next, any_end(strobes, timer, &lengths));
    return timer;
}

static void mark_sources(const Net *net, bool *marks) {
    if (marks[net->id])
        return;
    marks[net->id] = true;
    for (size_t i = 0; i < net->operand_count; i++)
        mark_sources(net->operands[i], marks);
}

/* Whether the frame ends `clocks` + 1 after this clock, with a long state. */
static Net *long_end(const Controller *control, Net *timer, const Lengths *lengths,
                     unsigned clocks) {
    Strobes *strobes = control->strobes;
    Nets pulses = {0};
    for (size_t i = 0; i < lengths->count; i++)
        if (lengths->items[i]->clocks >= MARGIN)
            PUSH(strobes->list->arena, &pulses, detect(strobes, timer, lengths->items[i], clocks));
    Net *due = net_any(strobes->list, &pulses);
    net_label_exact(strobes->list, due, "final_state_ends_soon");
    due = net_delay(strobes->list, due);
    Net *is_last = guard_cut(strobes->guards, control->finished.transition.when[ON_ADVANCE], 0, 1);
    return net_and(strobes->list, due, is_last);
}

/* The same with a brief state, where that may be its very first clock. */
static Net *brief_end(const Controller *control, Net *timer, const Lengths *lengths,
                      unsigned clocks) {
    Strobes *strobes = control->strobes;
    Nets pulses = {0};
    unsigned soonest = MARGIN;
    for (size_t i = 0; i < lengths->count; i++) {
        if (lengths->items[i]->clocks >= MARGIN)
            continue;
        unsigned clock = (unsigned)lengths->items[i]->clocks - clocks - 2;
        soonest = MIN_OF(soonest, clock);
        PUSH(strobes->list->arena, &pulses, at_clock(strobes, timer, lengths->items[i], clock));
    }
    Net *is_last = guard_when_brief(strobes->guards, control->finished.transition.when[ON_ADVANCE]);
    net_label_exact(strobes->list, is_last, "goto_boundary_from_brief_state");
    is_last = settled(strobes->list, is_last, soonest, 1);
    return net_and(strobes->list, net_any(strobes->list, &pulses), is_last);
}

void timer_predict_boundary(Controller *control, Net *timer, unsigned delay) {
    Strobes *strobes = control->strobes;
    Netlist *list = strobes->list;
    Net *frame_ends = control->finished.transition.when[ON_ADVANCE];
    if (strobes->gear > 1 || !strobes->boundary_advances || frame_ends->late)
        return;
    bool *last_states = NEW_ARRAY(list->arena, bool, list->nets.count);
    mark_sources(frame_ends, last_states);
    netlist_enter(list, SECTION_TIMER);
    Lengths lengths = collect_lengths(control, last_states);
    unsigned lead = MIN_OF(delay + 1, MAX_PREDICTION);
    for (size_t i = 0; i < lengths.count; i++)
        lead = (unsigned)MIN_OF(lengths.items[i]->clocks - 2, lead);
    while (lead > 1 && brief_end(control, timer, &lengths, lead)->weight > STAGE_WEIGHT)
        lead--;
    if (lead < 2)
        return;

    /* The pulse enables many registers, so it gets a clock for nothing but the way there. */
    unsigned clocks = lead - 1;
    Net *causes[3];
    causes[0] = net_not(list, control_reset_done(control, delay > lead ? delay - lead : 0));
    causes[1] = brief_end(control, timer, &lengths, lead);
    causes[2] = long_end(control, timer, &lengths, lead);
    Net *near = net_register(list, "take_params_next", 1, delay > clocks);
    net_drive(near, net_gate(list, NET_OR, causes, COUNT_OF(causes)));
    near->comment = "high in the clock before take_params";
    Net *take = net_register(list, "take_params", 1, 1);
    net_drive(take, near);
    take->comment =
        format(list->arena, "high %s before a boundary", plural(list->arena, clocks, "tick"));
    request_take_early(control->request, take, clocks);
}
