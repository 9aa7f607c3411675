/*
 * Clocks that run through an hour's exposure make some 10^11 changes, of which all but the first
 * few find nothing left to move. So a long loop that leaves the rows and the grabber's lines alone
 * is played as its first rounds, a plain wait, and its last round.
 */
#include "sensor/tree_image.h"

/* Enough to empty an output; and to empty any register, or else to overfill any line. */
enum { ROUNDS_FOR_OUTPUT = MAX_DELAYS + 2, ROUNDS_FOR_REGISTER = MAX_SIDE + ROUNDS_FOR_OUTPUT };

typedef struct Shortener {
    Arena *arena;
    const int64_t *params;
    PinSet vital;       /* the pins whose every edge may matter */
    PinSet serial;      /* those that clock or sample pixels */
    const Node **known; /* by id */
} Shortener;

int64_t default_warm_up(const Structure *structure) {
    return structure && structure->photodiodes;
}

static PinSet with_pins_of(PinSet pins, const Condition *const *conditions, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (conditions[i])
            pins = pinset_union(pins, conditions[i]->pins);
    return pins;
}

static PinSet with_clocking(PinSet pins, const Clocking *clocking) {
    const Condition *others[] = {clocking->barriers[0], clocking->barriers[1], clocking->step,
                                 clocking->stepping};
    pins = with_pins_of(pins, others, COUNT_OF(others));
    return with_pins_of(pins, clocking->phases, clocking->phase_count);
}

static PinSet vital_pins(const Structure *structure) {
    const Condition *general[] = {structure->shutter, structure->frame, structure->line};
    PinSet pins = with_pins_of((PinSet){0}, general, COUNT_OF(general));
    if (structure->photodiodes) {
        pins = with_pins_of(pins, structure->photodiodes->transfer, 2);
        pins = with_pins_of(pins, &structure->photodiodes->drain, 1);
    }
    for (size_t i = 0; i < structure->horizontal_count; i++)
        if (structure->horizontals[i].clocking.step) /* its counter remembers every edge */
            pins = with_clocking(pins, &structure->horizontals[i].clocking);
    return structure->vertical ? with_clocking(pins, structure->vertical) : pins;
}

static PinSet serial_pins(const Structure *structure) {
    PinSet pins = {0};
    for (size_t i = 0; i < structure->horizontal_count; i++)
        pins = with_clocking(pins, &structure->horizontals[i].clocking);
    for (size_t i = 0; i < structure->amplifier_count; i++)
        pins = with_pins_of(pins, &structure->amplifiers[i].sample, 1);
    return pins;
}

/* Each tie comes after those of its sources, so one pass from the end finds them all. */
static PinSet with_sources(PinSet pins, const Ties *ties) {
    for (size_t i = ties->count; i-- > 0;)
        if (pinset_has(pins, ties->items[i].pin))
            pins = pinset_union(pins, ties->items[i].sources);
    return pins;
}

static Node *copy_of(Arena *arena, Node node) {
    return arena_copy(arena, &node, 1, sizeof node);
}

static const Node *shorten(Shortener *shortener, const Node *node);

static const Node *shorten_loop(Shortener *shortener, const Node *loop, int64_t rounds,
                                int64_t kept) {
    Arena *arena = shortener->arena;
    Node *first_rounds = copy_of(arena, *loop);
    first_rounds->count = param_expr_constant(arena, kept);
    first_rounds->body = shorten(shortener, loop->body);
    int64_t left_out = (rounds - kept - 1) * node_ticks(loop->body, shortener->params);
    const Node *parts[] = {first_rounds, copy_of(arena, (Node){NODE_HOLD, .ticks = left_out}),
                           first_rounds->body};
    return copy_of(arena,
                   (Node){NODE_SEQUENCE, .child_count = COUNT_OF(parts),
                          .children = arena_copy(arena, parts, COUNT_OF(parts), sizeof(Node *))});
}

static const Node *shorten_parts(Shortener *shortener, const Node *node) {
    if (node->kind == NODE_IF)
        return shorten(shortener, predicate_holds(node->predicate, shortener->params)
                                      ? node->body
                                      : node->otherwise);
    int64_t rounds =
        node->kind == NODE_REPEAT ? param_expr_value(node->count, shortener->params) : 1;
    if (!rounds || !node_arity(node))
        return node;
    int64_t kept =
        pinset_intersects(node->sets, shortener->serial) ? ROUNDS_FOR_REGISTER : ROUNDS_FOR_OUTPUT;
    if (rounds > kept + 1 && !pinset_intersects(node->sets, shortener->vital))
        return shorten_loop(shortener, node, rounds, kept);

    Node *copy = copy_of(shortener->arena, *node);
    const Node **children = NEW_ARRAY(shortener->arena, const Node *, node->child_count);
    for (size_t i = 0; i < node->child_count; i++)
        children[i] = shorten(shortener, node->children[i]);
    copy->children = children;
    copy->body = node->body ? shorten(shortener, node->body) : NULL;
    return copy;
}

/* The result takes as long as the node does, and is fit only for the player. */
static const Node *shorten(Shortener *shortener, const Node *node) {
    if (!shortener->known[node->id])
        shortener->known[node->id] = shorten_parts(shortener, node);
    return shortener->known[node->id];
}

static const Frame *shortened(Arena *arena, const Design *design, const Frame *frame,
                              const int64_t *params) {
    Shortener shortener = {arena, params, with_sources(vital_pins(design->structure), &frame->ties),
                           with_sources(serial_pins(design->structure), &frame->ties),
                           NEW_ARRAY(arena, const Node *, design->node_count)};
    Frame *copy = arena_copy(arena, frame, 1, sizeof *frame);
    copy->body = shorten(&shortener, frame->body);
    return copy;
}

Readout image_from_tree(Arena *arena, const Design *design, const Frame *mode, int64_t warm_up,
                        SensorOptions options) {
    const char *obstacle = sensor_unsupported_reason(arena, design);
    if (obstacle || !mode->allows_defaults)
        return (Readout){.absence = obstacle ? obstacle : "it refuses the default params"};

    const int64_t *params = design_defaults(arena, design);
    const Frame *startup = &design->frames.items[STARTUP_FRAME];
    int64_t startup_ticks = node_ticks(startup->body, params);
    int64_t ticks = node_ticks(mode->body, params);
    if (warm_up + 1 > (MAX_TIME - 1 - startup_ticks) / ticks)
        return (Readout){.absence = "so many frames of it would take too long"};

    Scenario scenario = {0};
    PUSH(arena, &scenario, (FrameRun){shortened(arena, design, startup, params), .times = 1});
    PUSH(arena, &scenario,
         (FrameRun){shortened(arena, design, mode, params), warm_up + 1, .params = params});
    PUSH(arena, &scenario, (FrameRun){&design->frames.items[IDLE_FRAME], .times = 1});

    Window kept = {startup_ticks + warm_up * ticks, startup_ticks + (warm_up + 1) * ticks};
    Sensor *sensor = sensor_new(arena, design, options);
    sensor_keep(sensor, kept);
    States states = states_new(arena, design);
    play(&states, &scenario, (Window){0, kept.to + 1}, sensor_sink(sensor));
    return sensor_readout(sensor);
}
