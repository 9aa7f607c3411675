/* First lists the pieces that are shown, then cuts those that are too long, then joins them. */
#include "diagram/outline.h"

#include <stdlib.h>

#include "diagram/replay.h"
#include "diagram/shape.h"

enum {
    MAX_DETAILED_PIECES = 36,
    MAX_PIECES = 200,
    FEW_BREAKS = 14,
    MAX_WORK_TWICE = 100,    /* a round that sets more levels is shown only once */
    MAX_ROUNDS_SHOWN = 4000, /* of one band */
    LEGIBLE_RATIO = 24,      /* nothing is cut to less than so many times the shortest piece */
    LEGIBLE_SHARE = 300,     /* cutting ends once most pieces have one part in so many */
};

/* A hold, a loop that is not looked into, or the rounds that a fold leaves out. */
typedef struct Piece {
    const Node *node;
    int64_t start, ticks;
    int64_t round; /* the length of what it repeats; 0 for a hold */
    bool is_left_out;
} Piece;

typedef struct Folder {
    Arena *arena;
    const Excerpt *excerpt;
    Shapes shapes;
    int band_depth; /* loops up to this depth are not looked into */
    size_t most, shown;
    VEC(Piece) pieces;
    Brackets brackets;
} Folder;

static const char *times_text(Folder *folder, const Node *loop) {
    return format(folder->arena, "x %lld", (long long)shape_of(&folder->shapes, loop)->rounds);
}

/* A round with no name of its own goes by its length. */
static const char *loop_label(Folder *folder, const Node *loop) {
    const Shape *shape = shape_of(&folder->shapes, loop);
    const char *round = shape->wave ? shape->wave
                                    : design_time_text(folder->arena, folder->excerpt->design,
                                                       shape->ticks / shape->rounds);
    return format(folder->arena, "%s %s", round, times_text(folder, loop));
}

/* Listing */

static void list_node(Folder *folder, const Node *node, int64_t start, bool is_named);

static void list_round(Folder *folder, const Node *node, int64_t start, bool is_named) {
    for (size_t i = 0; i < part_count(&folder->shapes, node); i++) {
        const Node *part = part_of(&folder->shapes, node, i);
        list_node(folder, part, start, is_named);
        start += shape_of(&folder->shapes, part)->ticks;
    }
}

static void add_shown(Folder *folder, const Node *node, int64_t start) {
    const Shape *shape = shape_of(&folder->shapes, node);
    int64_t round =
        shape->pattern->kind == NODE_HOLD ? 0 : shape_of(&folder->shapes, shape->pattern)->ticks;
    PUSH(folder->arena, &folder->pieces, (Piece){node, start, shape->ticks, round, false});
    folder->shown++;
}

static void list_loop(Folder *folder, const Node *loop, int64_t start) {
    const Shape *shape = shape_of(&folder->shapes, loop);
    int64_t round = shape->ticks / shape->rounds;
    int64_t shown = shape->rounds <= 3 ? shape->rounds : 2;
    if (shape_of(&folder->shapes, loop->body)->work > MAX_WORK_TWICE)
        shown = 1;
    bool is_band = shape->loop_depth <= folder->band_depth;
    if (!is_band || !loop->is_wait)
        PUSH(folder->arena, &folder->brackets,
             (Bracket){start, start + shape->ticks, loop_label(folder, loop),
                       times_text(folder, loop), .is_needed = !is_band && shown < shape->rounds});
    if (is_band) {
        add_shown(folder, loop, start);
        return;
    }
    for (int64_t i = 0; i < shown; i++)
        list_round(folder, loop, start + i * round, shape->wave != NULL);
    if (shown < shape->rounds)
        PUSH(folder->arena, &folder->pieces,
             (Piece){loop, start + shown * round, shape->ticks - shown * round, round, true});
}

/* `is_named`: a title or a bracket already names the wave that takes all of this node's time. */
static void list_node(Folder *folder, const Node *node, int64_t start, bool is_named) {
    const Shape *shape = shape_of(&folder->shapes, node);
    if (!shape->ticks || folder->shown > folder->most)
        return;
    if (node->kind == NODE_HOLD) {
        add_shown(folder, node, start);
    } else if (shape->rounds > 1) {
        list_loop(folder, node, start);
    } else {
        if (node->kind == NODE_CALL && !is_named)
            PUSH(folder->arena, &folder->brackets,
                 (Bracket){start, start + shape->ticks, .label = node->name});
        list_round(folder, node, start, is_named && node->kind != NODE_CALL && shape->wave);
    }
}

static bool list_pieces(Folder *folder, int band_depth, size_t most) {
    const Excerpt *excerpt = folder->excerpt;
    *folder = (Folder){folder->arena, excerpt, folder->shapes, band_depth, .most = most};
    for (int64_t i = 0; i < excerpt->rounds; i++)
        list_node(folder, excerpt->node, excerpt->start + i * (excerpt->ticks / excerpt->rounds),
                  excerpt->rounds == 1);
    return folder->shown <= most;
}

/* Cutting */

/* What is left of a piece that is cut to `limit`: at least one round, and not too many. */
static int64_t kept_ticks(const Piece *piece, int64_t limit) {
    if (piece->round && limit / piece->round > MAX_ROUNDS_SHOWN)
        limit = piece->round * MAX_ROUNDS_SHOWN;
    int64_t kept = limit > piece->round ? limit : piece->round;
    return piece->ticks / 2 > kept ? kept : piece->ticks;
}

static int by_size(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Lowers a limit on the pieces' length until none takes much more than its share of the figure. */
static int64_t fair_length(const Folder *folder) {
    size_t count = 0;
    double *lengths = NEW_ARRAY(folder->arena, double, folder->pieces.count);
    for (size_t i = 0; i < folder->pieces.count; i++)
        if (!folder->pieces.items[i].is_left_out)
            lengths[count++] = (double)folder->pieces.items[i].ticks;
    qsort(lengths, count, sizeof *lengths, by_size);

    double share = count > 8 ? 3.0 / (double)count : 0.375;
    double lowest = lengths[0] * LEGIBLE_RATIO;
    for (double limit = lengths[count - 1];;) {
        double total = 0;
        for (size_t i = 0; i < count; i++)
            total += lengths[i] < limit ? lengths[i] : limit;
        bool is_legible = lengths[count / 2] * LEGIBLE_SHARE >= total && limit < total / 2;
        if (is_legible || total * share > limit * 0.99 || limit <= lowest)
            return (int64_t)limit;
        limit = total * share > lowest ? total * share : lowest;
    }
}

/* Joining */

static PinSet still_pins(const Frame *frame, const Node *node) {
    PinSet pins = node->sets;
    for (size_t i = 0; i < frame->ties.count; i++)
        if (pinset_intersects(frame->ties.items[i].sources, pins))
            pins = pinset_union(pins, pinset_of(frame->ties.items[i].pin));
    for (size_t i = 0; i < COUNT_OF(pins.words); i++)
        pins.words[i] = ~pins.words[i];
    return pins;
}

static void leave_out(Folder *folder, Strips *strips, const Piece *piece, int64_t from,
                      int64_t to) {
    Gap gap = {still_pins(folder->excerpt->frame, piece->node),
               piece->node->kind == NODE_REPEAT ? loop_label(folder, piece->node) : NULL};
    Strip *last = &strips->items[strips->count - 1];
    Strip next = {to, last->to, gap};
    last->to = from;
    PUSH(folder->arena, strips, next);
}

/* A break is explained above it: in a wait by the time, and in a loop by the count. */
static void explain_cut(Folder *folder, const Piece *piece) {
    int64_t end = piece->start + piece->ticks;
    if (piece->node->kind == NODE_HOLD || piece->node->is_wait) {
        const char *time = design_time_text(folder->arena, folder->excerpt->design, piece->ticks);
        PUSH(folder->arena, &folder->brackets, (Bracket){piece->start, end, .label = time});
        return;
    }
    for (size_t i = 0; i < folder->brackets.count; i++) {
        Bracket *bracket = &folder->brackets.items[i];
        if (bracket->from == piece->start && bracket->to == end && bracket->short_label)
            bracket->is_needed = true;
    }
}

static Outline join_pieces(Folder *folder, int64_t limit) {
    const Excerpt *excerpt = folder->excerpt;
    Outline outline = {.pieces = folder->shown};
    PUSH(folder->arena, &outline.strips,
         (Strip){.from = excerpt->start, .to = excerpt->start + excerpt->ticks});
    for (size_t i = 0; i < folder->pieces.count; i++) {
        const Piece *piece = &folder->pieces.items[i];
        int64_t end = piece->start + piece->ticks;
        int64_t kept = piece->is_left_out ? 0 : kept_ticks(piece, limit);
        if (kept == piece->ticks)
            continue;
        int64_t head = kept - kept / 2;
        if (kept && piece->round)
            head = head > piece->round ? head - head % piece->round : piece->round;
        leave_out(folder, &outline.strips, piece, piece->start + head, end - (kept - head));
        if (kept)
            explain_cut(folder, piece);
    }
    outline.brackets = folder->brackets;
    return outline;
}

static Folder folder_new(Arena *arena, const Excerpt *excerpt) {
    return (Folder){arena, excerpt, .shapes = shapes_new(arena, excerpt->design, excerpt->params)};
}

/* The most detail that needs few breaks, or failing that the fewest breaks. */
Outline outline_to_draw(Arena *arena, const Excerpt *excerpt) {
    Folder folder = folder_new(arena, excerpt);
    int deepest = shape_of(&folder.shapes, excerpt->node)->loop_depth;
    Outline best = {0};
    for (int depth = 0; depth <= deepest; depth++) {
        if (!list_pieces(&folder, depth, depth || !deepest ? MAX_PIECES : MAX_DETAILED_PIECES))
            continue;
        Outline outline = join_pieces(&folder, fair_length(&folder));
        if (outline.strips.count <= FEW_BREAKS + 1)
            return outline;
        if (!best.strips.count || outline.strips.count < best.strips.count)
            best = outline;
    }
    if (best.strips.count)
        return best;
    return (Outline){one_strip(arena, excerpt->start, excerpt->start + excerpt->ticks),
                     .pieces = MAX_PIECES};
}

bool outline_in_detail(Arena *arena, const Excerpt *excerpt, size_t most, Outline *outline) {
    Folder folder = folder_new(arena, excerpt);
    if (!list_pieces(&folder, 0, most))
        return false;
    *outline = join_pieces(&folder, MAX_TICKS);
    return true;
}
