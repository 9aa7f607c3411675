/*
 * The player walks the tree, and saves work in two ways.
 *
 * Rounds: once a round of a loop ends as it began, the rounds after it are the same. They are
 * skipped if they show nothing, and otherwise copied within the batch.
 * Leaps: what a wave or loop did from given levels is remembered, and it is not walked again
 * where it shows nothing.
 */
#include "trace/player.h"

#include <string.h>

#include "base/minmax.h"

typedef struct Player {
    States *states;
    Sink sink;
    Window window;
    bool has_begun, is_done;

    const FrameRun *visit;
    size_t until_results; /* which of the visit's is in use */
    int64_t answered;     /* how many of its tests have been made */
    Map leaps;            /* of this visit, from a LeapKey to a Leap */

    int64_t now;
    Level levels[MAX_PINS]; /* with the settings that no tick has shown yet */
    const State *shown;     /* in the tick before `now` */
    int64_t changes;        /* so far, those before the window too */
    size_t batched;
    Change batch[BATCH_SIZE];
} Player;

/* Where the player stood at the start of a round. */
typedef struct Mark {
    int64_t now, changes;
    const State *pending, *shown;
    size_t until_results;
    int64_t answered;
} Mark;

typedef struct LeapKey {
    const Node *node;
    const State *pending, *shown;
} LeapKey;

typedef struct Leap {
    int64_t ticks, changes;
    const State *pending, *shown;
} Leap;

static void play_node(Player *player, const Node *node);

static const State *pending_state(Player *player) {
    return state_of(player->states, player->visit->frame->index, player->levels);
}

static void begin(Player *player) {
    if (player->has_begun)
        return;
    player->has_begun = true;
    int64_t time = MIN_OF(player->now, player->window.from);
    player->sink.begin(player->sink.context, time, player->shown,
                       time ? ORIGIN_MID_RUN : ORIGIN_RESET);
}

static void flush(Player *player) {
    if (player->batched &&
        !player->sink.changes(player->sink.context, player->batch, player->batched))
        player->is_done = true;
    player->batched = 0;
}

static void advance(Player *player, int64_t ticks) {
    player->now += MIN_OF(ticks, player->window.to - player->now);
    if (player->now == player->window.to)
        player->is_done = true;
}

static void hold(Player *player, int64_t ticks) {
    ties_apply(&player->visit->frame->ties, player->levels);
    const State *state = pending_state(player);
    if (state != player->shown) {
        if (player->now >= player->window.from) {
            begin(player);
            if (player->batched == BATCH_SIZE)
                flush(player);
            if (player->is_done)
                return;
            player->batch[player->batched++] = (Change){player->now, state};
        }
        player->shown = state;
        player->changes++;
    }
    advance(player, ticks);
}

/* NULL once they have run out. */
static const UntilResults *current_answers(Player *player) {
    const FrameRun *visit = player->visit;
    while (player->until_results < visit->until_results.count &&
           player->answered >= visit->until_results.items[player->until_results].count) {
        player->until_results++;
        player->answered = 0;
    }
    return player->until_results < visit->until_results.count
               ? &visit->until_results.items[player->until_results]
               : NULL;
}

static bool test_leaves(Player *player) {
    const UntilResults *until_results = current_answers(player);
    if (!until_results)
        return true;
    player->answered++;
    return until_results->leave;
}

static Mark mark_round(Player *player) {
    current_answers(player);
    return (Mark){player->now,   player->changes,       pending_state(player),
                  player->shown, player->until_results, player->answered};
}

/* Shows up to `rounds` more of the round that ends the batch, and returns how many. */
static int64_t copy_rounds(Player *player, size_t changes, int64_t ticks, int64_t rounds) {
    Change round[BATCH_SIZE];
    memcpy(round, &player->batch[player->batched - changes], changes * sizeof *round);
    int64_t copied = 0;
    while (copied < rounds) {
        if (player->batched + changes > BATCH_SIZE)
            flush(player);
        if (player->is_done)
            break;
        copied++;
        Change *copy = &player->batch[player->batched];
        for (size_t i = 0; i < changes; i++)
            copy[i] = (Change){round[i].time + copied * ticks, round[i].state};
        player->batched += changes;
    }
    return copied;
}

/* Of at most `rounds` more like the one since the mark, does what it can at once; says how many. */
static int64_t repeat_round(Player *player, const Mark *mark, int64_t rounds) {
    int64_t ticks = player->now - mark->now;
    int64_t changes = player->changes - mark->changes;
    if (player->is_done || !rounds || player->shown != mark->shown ||
        player->until_results != mark->until_results || pending_state(player) != mark->pending)
        return 0;
    if (!ticks)
        return rounds;

    int64_t tests = player->answered - mark->answered;
    if (tests) {
        int64_t tests_left =
            player->visit->until_results.items[player->until_results].count - player->answered;
        rounds = MIN_OF(rounds, tests_left / tests);
    }
    rounds = MIN_OF(rounds, (player->window.to - player->now) / ticks);
    if (changes && player->now < player->window.from)
        rounds = MIN_OF(rounds, (player->window.from - player->now) / ticks);
    else if (changes > (int64_t)player->batched)
        rounds = 0;
    else if (changes)
        rounds = copy_rounds(player, (size_t)changes, ticks, rounds);

    player->answered += rounds * tests;
    player->changes += rounds * changes;
    advance(player, rounds * ticks);
    return rounds;
}

static void play_repeat(Player *player, const Node *node) {
    int64_t rounds = param_expr_value(node->count, player->visit->params);
    while (rounds > 0 && !player->is_done) {
        Mark mark = mark_round(player);
        play_node(player, node->body);
        rounds--;
        rounds -= repeat_round(player, &mark, rounds);
    }
}

static void play_until(Player *player, const Node *node) {
    while (!player->is_done) {
        Mark mark = mark_round(player);
        play_node(player, node->body);
        if (test_leaves(player))
            return;
        repeat_round(player, &mark, INT64_MAX);
    }
}

static void play_inside(Player *player, const Node *node) {
    if (node->kind == NODE_CALL)
        play_node(player, node->body);
    else
        play_repeat(player, node);
}

/* For a CALL or a REPEAT, which are what can make a tree short and its waveform long. */
static void leap_or_play(Player *player, const Node *node) {
    if (node->uses_inputs && current_answers(player)) {
        play_inside(player, node);
        return;
    }
    LeapKey key = {node, pending_state(player), player->shown};
    const Leap *known = map_get(&player->leaps, &key, sizeof key);
    if (known && (!known->changes || known->ticks <= player->window.from - player->now)) {
        memcpy(player->levels, known->pending->levels, player->states->design->pins.count);
        player->shown = known->shown;
        player->changes += known->changes;
        advance(player, known->ticks);
        return;
    }

    int64_t start = player->now;
    int64_t changes_before = player->changes;
    play_inside(player, node);
    if (!known) {
        Leap leap = {player->now - start, player->changes - changes_before, pending_state(player),
                     player->shown};
        map_put(&player->leaps, &key, sizeof key,
                arena_copy(player->leaps.arena, &leap, 1, sizeof leap));
    }
}

static void play_node(Player *player, const Node *node) {
    switch (node->kind) {
    case NODE_SET:
        player->levels[node->pin] = node->level;
        break;
    case NODE_HOLD:
        hold(player, node->ticks);
        break;
    case NODE_SEQUENCE:
        for (size_t i = 0; i < node->child_count && !player->is_done; i++)
            play_node(player, node->children[i]);
        break;
    case NODE_CALL:
    case NODE_REPEAT:
        leap_or_play(player, node);
        break;
    case NODE_IF:
        play_node(player, predicate_holds(node->predicate, player->visit->params)
                              ? node->body
                              : node->otherwise);
        break;
    case NODE_UNTIL:
        play_until(player, node);
        break;
    }
}

static void rewind_answers(Player *player) {
    player->until_results = 0;
    player->answered = 0;
    current_answers(player);
}

static void play_visit(Player *player, const FrameRun *visit) {
    player->visit = visit;
    player->leaps = (Map){.arena = arena_new()};
    rewind_answers(player);
    int64_t rounds = visit->times;
    while (rounds > 0 && !player->is_done) {
        Mark mark = mark_round(player);
        play_node(player, visit->frame->body);
        rewind_answers(player);
        rounds--;
        rounds -= repeat_round(player, &mark, rounds);
    }
    arena_free(player->leaps.arena);
}

int64_t play(States *states, const Scenario *scenario, Window window, Sink sink) {
    const Design *design = states->design;
    Player player = {.states = states, .sink = sink, .window = window, .is_done = !window.to};
    memcpy(player.levels, design->initial, design->pins.count);
    player.shown = state_of(states, STARTUP_FRAME, player.levels);

    for (size_t i = 0; i < scenario->count && !player.is_done; i++)
        play_visit(&player, &scenario->items[i]);
    begin(&player);
    flush(&player);
    sink.end(sink.context, player.now);
    return player.now;
}

Scenario scenario_of_frame(Arena *arena, const Design *design, const Frame *frame,
                           const int64_t *params) {
    Scenario scenario = {0};
    PUSH(arena, &scenario, (FrameRun){.frame = &design->frames.items[STARTUP_FRAME], .times = 1});
    if (frame->kind != FRAME_STARTUP)
        PUSH(arena, &scenario, (FrameRun){.frame = frame, .times = 1, .params = params});
    return scenario;
}
