/*
 * A counter holds the number of the turn, and each loop compares it with its own count.
 *
 * In a long body the comparison has time to settle. A brief body may be over before that, so there
 * the counter runs one turn ahead, and the answer is taken into a flag as each turn begins.
 */
#include "synth/loops.h"

#include "base/minmax.h"
#include "synth/arithmetic.h"

/* By the least length of a turn. */
typedef enum Tempo {
    TEMPO_INSTANT, /* no time for anything: the counter is one piece, driven straight by the flow */
    TEMPO_BRIEF,   /* time for a register before the counter */
    TEMPO_AHEAD,   /* time for carries between its pieces too */
    TEMPO_SLOW,    /* time for the comparison too */
    TEMPO_COUNT
} Tempo;

enum { AHEAD_CLOCKS = 10, SLOW_CLOCKS = 2 * MARGIN, COMPARISON_CLOCKS = 4 };

typedef struct Counter {
    Tempo tempo;
    uint64_t reach; /* the greatest count */
    Net *turn;
    unsigned piece;
    unsigned ready; /* the clock of a turn from which `turn` is right */
    Flows entries, repeats;
} Counter;

typedef struct Loop {
    Counter *counter;
    Flows entries;
    Flows only_entries; /* those for a single turn */
    Flow last_repeat;   /* begins the last turn of several */
    Net *flag;
} Loop;

struct Loops {
    Pace *pace;
    Request *request;
    const Design *design;
    const Plan *plan;
    VEC(Counter *) counters; /* by height and tempo; NULL where there is none */
    Loop *loops;             /* by the id of the part */
};

static Tempo tempo_of(unsigned clocks) {
    return clocks < 2              ? TEMPO_INSTANT
           : clocks < AHEAD_CLOCKS ? TEMPO_BRIEF
           : clocks < SLOW_CLOCKS  ? TEMPO_AHEAD
                                   : TEMPO_SLOW;
}

/* What the counter holds in the first turn. */
static int64_t first_number(const Counter *counter) {
    return counter->tempo == TEMPO_SLOW ? 1 : 2;
}

static void make_counter(Netlist *list, Counter *counter) {
    unsigned width = MAX_OF(bits_for(counter->reach), 2);
    counter->piece = counter->tempo < TEMPO_AHEAD ? width : carry_piece(width);
    unsigned pieces = (width + counter->piece - 1) / counter->piece;
    counter->ready = counter->tempo == TEMPO_INSTANT ? 0 : pieces;
    counter->turn = net_instance(list, "turn", width, "counter", "count");
    counter->turn->reset = (uint64_t)first_number(counter);
}

Loops *loops_new(Pace *pace, const Design *design, const Plan *plan) {
    Arena *arena = pace->list->arena;
    Loops *loops = NEW(arena, Loops);
    *loops = (Loops){pace, pace->request, design, plan,
                     .loops = NEW_ARRAY(arena, Loop, plan->part_count)};
    for (size_t i = 0; i < plan->loops.count; i++) {
        const Part *loop = plan->loops.items[i];
        Tempo tempo = tempo_of(loop->shortest_body / pace->gear);
        size_t place = (size_t)loop->height * TEMPO_COUNT + tempo;
        while (loops->counters.count <= place)
            PUSH(arena, &loops->counters, NULL);
        if (!loops->counters.items[place])
            loops->counters.items[place] = NEW(arena, Counter);
        Counter *counter = loops->loops[loop->id].counter = loops->counters.items[place];
        counter->tempo = tempo;
        for (size_t j = 0; j < loop->variants.count; j++) {
            int64_t high = loop->variants.items[j].count->high;
            if (high > (int64_t)counter->reach)
                counter->reach = (uint64_t)high;
        }
    }
    Section before = netlist_enter(pace->list, SECTION_LOOPS);
    for (size_t i = 0; i < loops->counters.count; i++)
        if (loops->counters.items[i])
            make_counter(pace->list, loops->counters.items[i]);
    netlist_enter(pace->list, before);
    return loops;
}

Flow loop_runs(Loops *loops, const Part *loop, const Token *token, int64_t times) {
    Arena *arena = loops->pace->list->arena;
    Cases cases = {0};
    for (size_t i = 0; i < loop->variants.count; i++) {
        const Variant *variant = &loop->variants.items[i];
        if (modes_meet(variant->modes, token->modes))
            PUSH(arena, &cases, (Case){variant->modes, sum_reaches(arena, variant->count, times)});
    }
    return flow_fact(loops->pace, &cases, token->deadline);
}

void loop_enter(Loops *loops, const Part *part, const Token *token) {
    Netlist *list = loops->pace->list;
    Loop *loop = &loops->loops[part->id];
    PUSH(list->arena, &loop->entries, token->flow);
    PUSH(list->arena, &loop->counter->entries, token->flow);
    if (loop->counter->tempo != TEMPO_SLOW) {
        Flow twice = loop_runs(loops, part, token, 2);
        PUSH(list->arena, &loop->only_entries, flow_unless(list, token->flow, twice));
    }
}

/* Counting up, a number is the first that has all of its ones. */
static Net *has_ones_of(Netlist *list, Net *turn, uint64_t number) {
    Nets ones = {0};
    for (unsigned bit = 0; number >> bit; bit++)
        if (number >> bit & 1)
            PUSH(list->arena, &ones, net_slice(list, turn, bit, 1));
    return net_all(list, &ones);
}

/*
 * Whether the counter has reached `sum`. If `stops`, the counter never passes it, and equality
 * will do.
 */
static Net *reached(Loops *loops, const Counter *counter, const ParamExpr *sum, bool stops,
                    int deadline) {
    Netlist *list = loops->pace->list;
    int64_t first = first_number(counter);
    if (sum->high <= first || sum->low > (int64_t)counter->reach)
        return net_bool(list, sum->high <= first);
    if (!sum->count)
        return (stops ? has_ones_of : word_reaches)(list, counter->turn, (uint64_t)sum->constant);

    Extreme extreme;
    if (split_extreme(list, loops->design, sum, &extreme)) {
        Net *sides[2];
        for (size_t i = 0; i < 2; i++) {
            bool decides = extreme.is_min || extreme.sides[1 - i]->high < first;
            sides[i] = reached(loops, counter, extreme.sides[i], stops && decides, deadline);
        }
        return net_gate(list, extreme.is_min ? NET_OR : NET_AND, sides, 2);
    }
    unsigned width = bits_for((uint64_t)sum->high);
    Net *word = request_word(loops->request, sum, width, deadline);
    if (stops)
        return words_equal(list, net_slice(list, counter->turn, 0, width), word);
    Net *counts = request_test(loops->request, sum_reaches(list->arena, sum, 0), deadline);
    return net_or(list, net_not(list, counts), word_at_least(list, counter->turn, word));
}

/* The comparison, right from clock `due` of each turn. */
static Net *compare(Loops *loops, const Part *loop, unsigned due, const char *name) {
    Netlist *list = loops->pace->list;
    const Counter *counter = loops->loops[loop->id].counter;
    unsigned clocks = MIN_OF(due - counter->ready, COMPARISON_CLOCKS);
    int deadline = (int)(loop->earliest / loops->pace->gear + due - clocks);
    Nets terms = {0};
    for (size_t i = 0; i < loop->variants.count; i++) {
        const Variant *variant = &loop->variants.items[i];
        Net *applies = request_mode(loops->request, variant->modes, loop->modes, deadline);
        Net *there = reached(loops, counter, variant->count, true, deadline);
        PUSH(list->arena, &terms, net_and(list, applies, there));
    }
    return settled(list, name, net_any(list, &terms), clocks, 1);
}

Net *loop_is_over(Loops *loops, const Part *part, Flow end) {
    Netlist *list = loops->pace->list;
    Section before = netlist_enter(list, SECTION_LOOPS);
    Loop *loop = &loops->loops[part->id];
    const char *name = format(list->arena, "%s_last", part->wave);
    unsigned clocks = part->shortest_body / loops->pace->gear;
    Net *over, *next_is_last = NULL;
    if (loop->counter->tempo == TEMPO_SLOW) {
        over = compare(loops, part, clocks - MARGIN, name);
        request_protect(loops->request, over);
    } else {
        next_is_last = compare(loops, part, clocks - 1, "nearly_last");
        over = loop->flag = net_register(list, name, 1, 0);
    }
    Flow repeat = flow_unless(list, end, flow_whenever(over));
    PUSH(list->arena, &loop->counter->repeats, repeat);
    if (next_is_last) {
        Net *begins = net_and(list, flow_pulse(loops->pace, end), net_not(list, over));
        loop->last_repeat = flow_on(list, IN_LANE, net_and(list, begins, next_is_last));
    }
    netlist_enter(list, before);
    return over;
}

static void connect_counter(Pace *pace, const Counter *counter) {
    Netlist *list = pace->list;
    Net *turn = counter->turn;
    Net *restart = flow_pulse(pace, flow_any(list, &counter->entries));
    Net *step = flow_pulse(pace, flow_any(list, &counter->repeats));
    if (counter->tempo != TEMPO_INSTANT) {
        restart = net_delay(list, restart, "first_turn");
        step = net_delay(list, step, "next_turn");
    }
    net_set_parameter(list, turn, "WIDTH", turn->width);
    net_set_parameter(list, turn, "PIECE", counter->piece);
    net_bind_parameter(list, turn, "FIRST", net_constant(list, turn->width, turn->reset));
    net_connect(list, turn, "restart", restart);
    net_connect(list, turn, "step", step);
}

void loops_finish(Loops *loops) {
    Netlist *list = loops->pace->list;
    Section before = netlist_enter(list, SECTION_LOOPS);
    for (size_t i = 0; i < loops->plan->loops.count; i++) {
        const Loop *loop = &loops->loops[loops->plan->loops.items[i]->id];
        if (!loop->flag)
            continue;
        Flow rises = flow_or(list, loop->last_repeat, flow_any(list, &loop->only_entries));
        flow_drive(loops->pace, loop->flag, rises, flow_any(list, &loop->entries));
    }
    for (size_t i = 0; i < loops->counters.count; i++)
        if (loops->counters.items[i])
            connect_counter(loops->pace, loops->counters.items[i]);
    netlist_enter(list, before);
}
