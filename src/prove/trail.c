/* A replay unrolls only the loops that hold an `until`; the others it multiplies out. */
#include "prove/trail.h"

enum { MAX_REPLAY_STEPS = 4000000 };

typedef enum StepKind {
    STEP_NODE,
    STEP_TICKS,
    STEP_PHASE,
    STEP_ANSWER,
    STEP_TRAIL,
    STEP_EITHER,
    STEP_LAPS
} StepKind;

struct Trail {
    StepKind kind;
    const Trail *before;
    union {
        const Node *node;
        int64_t ticks;
        Phase phase;
        bool leave;
        const Trail *inner; /* of STEP_EITHER: in place of `before`, where the guard holds */
        const Laps *laps;
    };
    const Guard *guard;
};

static const Trail *keep(Arena *arena, Trail trail) {
    Trail *kept = NEW(arena, Trail);
    *kept = trail;
    return kept;
}

const Trail *trail_node(Arena *arena, const Trail *before, const Node *node) {
    return keep(arena, (Trail){STEP_NODE, before, .node = node});
}

const Trail *trail_ticks(Arena *arena, const Trail *before, int64_t ticks) {
    return ticks ? keep(arena, (Trail){STEP_TICKS, before, .ticks = ticks}) : before;
}

const Trail *trail_phase(Arena *arena, const Trail *before, Phase phase) {
    return keep(arena, (Trail){STEP_PHASE, before, .phase = phase});
}

const Trail *trail_answer(Arena *arena, const Trail *before, bool leave) {
    return keep(arena, (Trail){STEP_ANSWER, before, .leave = leave});
}

const Trail *trail_then(Arena *arena, const Trail *before, const Trail *after) {
    if (!before || !after)
        return before ? before : after;
    return keep(arena, (Trail){STEP_TRAIL, before, .inner = after});
}

const Trail *trail_either(Arena *arena, const Guard *guard, const Trail *yes, const Trail *no) {
    return keep(arena, (Trail){STEP_EITHER, no, .inner = yes, .guard = guard});
}

const Trail *trail_laps(Arena *arena, const Laps *laps) {
    return keep(arena, (Trail){STEP_LAPS, .laps = arena_copy(arena, laps, 1, sizeof *laps)});
}

/* The picks of one option that are not yet used. */
typedef struct Stock {
    const Pick *pick;
    int64_t left;
} Stock;

typedef struct Replayer {
    Arena *arena;
    Bags *bags;
    const int64_t *point;
    VEC(Stock) stocks;
    VEC(const Trail *) pending; /* the steps still to come, the next one last */
    VEC(int64_t) counts;        /* for each stage of each loop that is under way */
    int64_t steps, draws, stays, leaves;
    Replay replay;
} Replayer;

static void follow(Replayer *replayer, const Trail *trail);

static void add_ticks(Replayer *replayer, int64_t ticks, int64_t times) {
    int64_t total;
    if (__builtin_mul_overflow(ticks, times, &total) || total > MAX_TICKS ||
        replayer->replay.ticks > MAX_TICKS)
        replayer->replay.is_whole = false;
    else
        replayer->replay.ticks += total;
}

static void add_answers(Replayer *replayer, bool leave, int64_t count) {
    FrameRun *visit = &replayer->replay.visit;
    if (!count)
        return;
    *(leave ? &replayer->leaves : &replayer->stays) += count;
    if (visit->until_results.count &&
        visit->until_results.items[visit->until_results.count - 1].leave == leave)
        visit->until_results.items[visit->until_results.count - 1].count += count;
    else
        PUSH(replayer->arena, &visit->until_results, (UntilResults){leave, count});
}

/* Once a pass takes no picks and its answers are all alike, the rest are copies of it. */
static void follow_times(Replayer *replayer, const Trail *trail, int64_t times) {
    while (times-- > 0 && replayer->replay.is_whole) {
        Replayer before = *replayer;
        follow(replayer, trail);
        int64_t stays = replayer->stays - before.stays;
        int64_t leaves = replayer->leaves - before.leaves;
        if (replayer->draws != before.draws || (stays && leaves))
            continue;
        add_ticks(replayer, replayer->replay.ticks - before.replay.ticks, times);
        if (replayer->replay.is_whole)
            add_answers(replayer, leaves > 0, (stays + leaves) * times);
        return;
    }
}

static int64_t draw(Replayer *replayer, Variable bag, Poly option, int64_t wanted) {
    for (size_t i = 0; i < replayer->stocks.count; i++) {
        Stock *stock = &replayer->stocks.items[i];
        if (stock->pick->bag != bag || !poly_equal(stock->pick->option, option))
            continue;
        int64_t taken = stock->left < wanted ? stock->left : wanted;
        stock->left -= taken;
        replayer->draws += taken > 0;
        return taken;
    }
    return 0;
}

static void follow_laps(Replayer *replayer, const Laps *laps) {
    bool has_bag = laps->bag != NO_VARIABLE;
    int64_t wanted = has_bag && bag_of(replayer->bags, laps->bag)->is_endless
                         ? ENDLESS
                         : poly_value(replayer->bags->algebra, laps->count, replayer->point);
    size_t base = replayer->counts.count;
    for (size_t i = 0; i < laps->stages.count; i++) {
        const Stage *stage = &laps->stages.items[i];
        int64_t count = 1;
        if (stage->repeats) {
            count = has_bag ? draw(replayer, laps->bag, stage->amount, wanted) : wanted;
            wanted -= count;
        }
        PUSH(replayer->bags->arena, &replayer->counts, count);
    }
    for (size_t i = 0; i < laps->stages.count; i++)
        follow_times(replayer, laps->stages.items[i].trail, replayer->counts.items[base + i]);
    replayer->counts.count = base;
}

static void take_step(Replayer *replayer, const Trail *step) {
    switch (step->kind) {
    case STEP_NODE:
        add_ticks(replayer, node_ticks(step->node, replayer->point), 1);
        break;
    case STEP_TICKS:
        add_ticks(replayer, step->ticks, 1);
        break;
    case STEP_PHASE:
        replayer->replay.entered[step->phase] = replayer->replay.ticks;
        break;
    case STEP_ANSWER:
        add_answers(replayer, step->leave, 1);
        break;
    case STEP_LAPS:
        follow_laps(replayer, step->laps);
        break;
    default:
        follow(replayer, step->inner);
    }
}

static void follow(Replayer *replayer, const Trail *trail) {
    size_t base = replayer->pending.count;
    while (trail) {
        if (trail->kind != STEP_EITHER)
            PUSH(replayer->bags->arena, &replayer->pending, trail);
        bool turns = trail->kind == STEP_EITHER &&
                     guard_holds(replayer->bags->algebra, trail->guard, replayer->point);
        trail = turns ? trail->inner : trail->before;
    }
    while (replayer->pending.count > base) {
        const Trail *step = replayer->pending.items[--replayer->pending.count];
        if (++replayer->steps > MAX_REPLAY_STEPS)
            replayer->replay.is_whole = false;
        if (replayer->replay.is_whole)
            take_step(replayer, step);
    }
}

Replay trail_replay(Arena *arena, Bags *bags, const Trail *trail, const Reading *reading) {
    Replayer replayer = {arena, bags, reading->point, .replay.is_whole = true};
    for (size_t i = 0; i < COUNT_OF(replayer.replay.entered); i++)
        replayer.replay.entered[i] = -1;
    for (const Pick *pick = reading->picks; pick; pick = pick->next)
        PUSH(bags->arena, &replayer.stocks,
             (Stock){pick, poly_value(bags->algebra, pick->count, reading->point)});
    follow(&replayer, trail);
    return replayer.replay;
}
