/*
 * The timer restarts with every step. Each length that a step can have gets a detector, which
 * knows one state of the timer, so early that its pulse reaches `advance` in the step's last clock.
 *
 * With gearing the timer counts whole clocks. The ticks left over are added to the lane in which
 * the step began: that gives the lane in which it ends, and the carry makes it a clock longer.
 */
#include "synth/timer.h"

#include "base/minmax.h"
#include "synth/lfsr.h"

/* So many pulses are joined in a clock. */
enum { FAN_IN = 8 };

/* A detector for a step of at least so many clocks has too many inputs for one clock. */
enum { NARROW_CLOCKS = 256 };

/* The registers that every pulse passes: its detector, `ending` and `advance`. */
enum { MIN_LEAD = 3 };

/* A boundary is foreseen at most so many clocks ahead, by when the guards must have settled. */
enum { MAX_FORESIGHT = MARGIN - GUARD_CLOCKS - 2 };

typedef struct Length {
    int64_t clocks;
    Nets steps; /* one is high in any step of this length */
} Length;
typedef VEC(Length *) Lengths;

/* High in a long step, in the modes in which the bits `mask` of its ticks are `wanted`. */
static Net *step_lasts(const Control *control, const Step *step, int64_t mask, int64_t wanted) {
    const Part *part = step->part;
    Modes modes = {0};
    for (size_t i = 0; i < part->variants.count; i++)
        if ((part->variants.items[i].ticks & mask) == wanted)
            modes = modes_union(modes, part->variants.items[i].modes);
    int deadline = (int)(part->earliest / control->pace->gear);
    return net_and(control->pace->list, step->state,
                   request_mode(control->request, modes, part->modes, deadline));
}

/* Of the steps that are marked in `among` by the ids of their registers, or of all if it is NULL.
 */
static Lengths collect_lengths(const Control *control, const bool *among) {
    Arena *arena = control->pace->list->arena;
    int64_t gear = control->pace->gear;
    Lengths lengths = {0};
    Map known = {.arena = arena};
    for (size_t i = 0; i < control->steps.count; i++) {
        const Step *step = &control->steps.items[i];
        if (!step->part->is_long || (among && !among[step->state->id]))
            continue;
        for (size_t j = 0; j < step->part->variants.count; j++) {
            int64_t clocks = step->part->variants.items[j].ticks / gear;
            Length *length = map_get(&known, &clocks, sizeof clocks);
            if (!length) {
                length = NEW(arena, Length);
                length->clocks = clocks;
                map_put(&known, &clocks, sizeof clocks, length);
                PUSH(arena, &lengths, length);
            }
            PUSH(arena, &length->steps, step_lasts(control, step, -gear, clocks * gear));
        }
    }
    return lengths;
}

/*
 * High in one clock of any step of this length.
 *
 * Which step runs may reach the detector late, as long as that is before the state that it waits
 * for: a stale answer is then gone before that state comes round again.
 */
static Net *at_clock(const Pace *pace, Net *timer, const Length *length, uint64_t clock) {
    Netlist *list = pace->list;
    uint64_t state = lfsr_state(timer->width, clock);
    uint64_t longest = (uint64_t)length->clocks + (pace->gear > 1);
    uint64_t telling = lfsr_telling_bits(timer->width, clock, longest);

    const char *name = format(list->arena, "lasts_%lld", (long long)length->clocks);
    Nets terms = {0};
    Net *runs = net_any(list, &length->steps);
    PUSH(list->arena, &terms, settled(list, name, runs, clock < FAR ? (unsigned)clock : FAR, 2));
    for (unsigned bit = 0; bit < timer->width; bit++) {
        Net *level = net_slice(list, timer, bit, 1);
        if (telling >> bit & 1)
            PUSH(list->arena, &terms, state >> bit & 1 ? level : net_not(list, level));
    }
    return net_all(list, &terms);
}

/* A register that is high `lead` clocks before the input of `ending` has to be. */
static Net *detect(const Pace *pace, Net *timer, const Length *length, unsigned lead) {
    Netlist *list = pace->list;
    unsigned stages = length->clocks < NARROW_CLOCKS ? 1 : 2;
    Net *logic = at_clock(pace, timer, length, (uint64_t)length->clocks - MIN_LEAD - lead - stages);
    const char *name = format(list->arena, "near_%lld", (long long)length->clocks);
    Pipeline pipeline = pipeline_stream(list, name);
    pipeline.deadline = stages - 1;
    Timed match = pipeline_cut(&pipeline, logic, TWO_LUT_LEVELS);
    return net_delay(list, pipeline_align(&pipeline, match, stages - 1), name);
}

static Net *any_end(const Pace *pace, Net *timer, const Lengths *lengths) {
    unsigned depth = 0;
    for (size_t count = lengths->count; count > FAN_IN; count = count / FAN_IN + 2)
        depth++;
    Pipeline pipeline = pipeline_stream(pace->list, "near_end");
    pipeline.deadline = depth;
    Nets pulses = {0};
    for (size_t i = 0; i < lengths->count; i++) {
        /* A brief step joins late, which leaves a clock to find out that it is running. */
        int64_t spare = lengths->items[i]->clocks - LONG_STEP - 1;
        unsigned lead = spare < 0 ? 0 : spare < depth ? (unsigned)spare : depth;
        Net *pulse = detect(pace, timer, lengths->items[i], lead);
        pipeline_stamp(&pipeline, pulse, depth - lead);
        PUSH(pace->list->arena, &pulses, pulse);
    }
    Timed any = pipeline_cut(&pipeline, net_any(pace->list, &pulses), TWO_LUT_LEVELS);
    return pipeline_align(&pipeline, any, depth);
}

/* Drives `advance`, and returns what restarts the timer: the end of any step. */
static Net *end_steps(const Control *control, Net *awake) {
    Netlist *list = control->pace->list;
    pace_drive(control->pace, control->ending);
    Nets causes = {0};
    PUSH(list->arena, &causes, control->ending);
    PUSH(list->arena, &causes, net_not(list, awake));
    for (size_t i = 0; i < control->steps.count; i++)
        if (!control->steps.items[i].part->is_long)
            PUSH(list->arena, &causes, control->steps.items[i].exits.at[0]->next);
    Net *restart = net_register(list, "restart", 1, 1);
    restart->next = net_any(list, &causes);
    restart->remark = "the last tick of any step";
    return restart;
}

/* Whether the running step's ticks have this bit set. */
static Net *odd_ticks(const Control *control, unsigned bit) {
    Netlist *list = control->pace->list;
    Nets steps = {0};
    int64_t mask = INT64_C(1) << bit;
    for (size_t i = 0; i < control->steps.count; i++)
        if (control->steps.items[i].part->is_long)
            PUSH(list->arena, &steps, step_lasts(control, &control->steps.items[i], mask, mask));
    return settled(list, "odd_ticks", net_any(list, &steps), 1, 1);
}

static Flow long_arrivals(const Control *control) {
    Flows arrivals = {0};
    for (size_t i = 0; i < control->steps.count; i++)
        if (control->steps.items[i].part->is_long)
            PUSH(control->pace->list->arena, &arrivals, control->steps.items[i].arrival.flow);
    return flow_any(control->pace->list, &arrivals);
}

/* The same with gearing. The lane in which the step ends is ready two clocks after it began. */
static Net *end_geared_steps(const Control *control) {
    Pace *pace = control->pace;
    Netlist *list = pace->list;
    Flow arrival = long_arrivals(control);
    Lanes begun = flow_passed(pace, arrival, "begun");
    Net *timing = net_register(list, "timing", 1, 0);
    timing->remark = "a timed step runs";
    flow_drive(pace, timing, arrival, flow_advance(list));

    unsigned bits = bits_for(pace->gear - 1);
    Net *first_lane = net_register(list, "first_lane", bits, 0);
    Net *end_lane = net_register(list, "end_lane", bits + 1, 0);
    end_lane->remark = "past the last lane, the step takes one more clock";
    Net *odd = NULL;
    for (unsigned bit = 0; bit < bits; bit++) {
        Nets with_bit = {0};
        for (unsigned lane = 0; lane < pace->gear; lane++)
            if (lane >> bit & 1)
                PUSH(list->arena, &with_bit, begun.at[lane]);
        Net *kept = net_slice(list, first_lane, bit, 1);
        Net *next = net_latch(list, kept, net_any(list, &with_bit), pace->advance);
        first_lane->next = bit ? net_concat(list, first_lane->next, next) : next;
        Net *odd_bit = odd_ticks(control, bit);
        odd = bit ? net_concat(list, odd, odd_bit) : odd_bit;
    }
    Net *wide_lane = net_slice(list, first_lane, 0, bits + 1);
    Net *wide_odd = net_slice(list, odd, 0, bits + 1);
    end_lane->next = net_add(list, wide_lane, wide_odd, net_bool(list, false));

    Net *overruns = net_slice(list, end_lane, bits, 1);
    Net *overrun = net_delay(list, net_and(list, control->ending, overruns), "overrun");
    Net *ends_next = net_latch(list, control->ending, overrun, overruns);
    pace_drive(pace, ends_next);
    for (unsigned lane = 0; lane < pace->gear; lane++) {
        Net *number = net_constant(list, bits, lane);
        Net *here = net_equal(list, net_slice(list, end_lane, 0, bits), number);
        pace->advances.at[lane]->next = net_and(list, ends_next, here);
    }
    return net_or(list, pace->advance, net_not(list, timing));
}

Net *timer_build(Control *control, Net *awake) {
    Pace *pace = control->pace;
    Netlist *list = pace->list;
    netlist_enter(list, SECTION_TIMER);
    Lengths lengths = collect_lengths(control, NULL);
    unsigned width = MIN_LFSR_WIDTH;
    for (size_t i = 0; i < lengths.count; i++)
        width = MAX_OF(width, bits_for((uint64_t)lengths.items[i]->clocks + (pace->gear > 1)));

    Net *timer = net_instance(list, "timer", width, "timer", "state");
    net_set_parameter(list, timer, "WIDTH", width);
    net_bind_parameter(list, timer, "TAPS", net_constant(list, width, lfsr_taps(width)));
    Net *restart = pace->gear > 1 ? end_geared_steps(control) : end_steps(control, awake);
    net_connect(list, timer, "restart", restart);
    control->ending->next = any_end(pace, timer, &lengths);
    return timer;
}

static void mark_sources(const Net *net, bool *marks) {
    if (marks[net->id])
        return;
    marks[net->id] = true;
    for (size_t i = 0; i < net->operand_count; i++)
        mark_sources(net->operands[i], marks);
}

/* Whether the frame ends `clocks` + 1 after this clock, with an ample step. */
static Net *ample_end(const Control *control, Net *timer, const Lengths *lengths, unsigned clocks) {
    Pace *pace = control->pace;
    Nets pulses = {0};
    for (size_t i = 0; i < lengths->count; i++)
        if (lengths->items[i]->clocks >= MARGIN)
            PUSH(pace->list->arena, &pulses, detect(pace, timer, lengths->items[i], clocks));
    Net *due = net_delay(pace->list, net_any(pace->list, &pulses), "near_end");
    Net *is_last = guard_cut(pace->guards, control->finished.flow.when[ON_ADVANCE], 0, 1);
    return net_and(pace->list, due, is_last);
}

/* The same with a brief step, where that may be its very first clock. */
static Net *brief_end(const Control *control, Net *timer, const Lengths *lengths, unsigned clocks) {
    Pace *pace = control->pace;
    Nets pulses = {0};
    unsigned soonest = MARGIN;
    for (size_t i = 0; i < lengths->count; i++) {
        if (lengths->items[i]->clocks >= MARGIN)
            continue;
        unsigned clock = (unsigned)lengths->items[i]->clocks - clocks - 2;
        soonest = MIN_OF(soonest, clock);
        PUSH(pace->list->arena, &pulses, at_clock(pace, timer, lengths->items[i], clock));
    }
    Net *is_last = guard_when_brief(pace->guards, control->finished.flow.when[ON_ADVANCE]);
    is_last = settled(pace->list, "frame_ends", is_last, soonest, 1);
    return net_and(pace->list, net_any(pace->list, &pulses), is_last);
}

void timer_foresee_boundary(Control *control, Net *timer, unsigned delay) {
    Pace *pace = control->pace;
    Netlist *list = pace->list;
    Net *frame_ends = control->finished.flow.when[ON_ADVANCE];
    if (pace->gear > 1 || !pace->boundary_advances || frame_ends->late)
        return;
    bool *last_steps = NEW_ARRAY(list->arena, bool, list->nets.count);
    mark_sources(frame_ends, last_steps);
    netlist_enter(list, SECTION_TIMER);
    Lengths lengths = collect_lengths(control, last_steps);
    unsigned lead = MIN_OF(delay + 1, MAX_FORESIGHT);
    for (size_t i = 0; i < lengths.count; i++)
        if (lengths.items[i]->clocks - 2 < lead)
            lead = (unsigned)lengths.items[i]->clocks - 2;
    while (lead > 1 && brief_end(control, timer, &lengths, lead)->weight > STAGE_WEIGHT)
        lead--;
    if (lead < 2)
        return;

    /* The pulse enables many registers, so it gets a clock for nothing but the way there. */
    unsigned clocks = lead - 1;
    Net *causes[3];
    causes[0] = net_not(list, control_awake(control, delay > lead ? delay - lead : 0));
    causes[1] = brief_end(control, timer, &lengths, lead);
    causes[2] = ample_end(control, timer, &lengths, lead);
    Net *near = net_register(list, "near_boundary", 1, delay > clocks);
    near->next = net_gate(list, NET_OR, causes, COUNT_OF(causes));
    Net *take = net_register(list, "take_params", 1, 1);
    take->next = near;
    take->remark = format(list->arena, "%s before a boundary", plural(list->arena, clocks, "tick"));
    request_take_early(control->request, take, clocks);
}
