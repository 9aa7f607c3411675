#include "diagram/excerpt.h"

#include "diagram/shape.h"
#include "solve/satisfy.h"
#include "tree/place.h"

/* A loop with fewer rounds is taken for binning, if there are longer ones for lines and pixels. */
enum { LONG_LOOP = 5 };

static Excerpt whole_frame(Arena *arena, const Design *design, const Frame *frame,
                           const int64_t *params) {
    const Frame *startup = &design->frames.items[STARTUP_FRAME];
    Excerpt excerpt = {design,
                       frame,
                       params,
                       scenario_of_frame(arena, design, frame, params),
                       frame->body,
                       .rounds = 1,
                       .ticks = node_ticks(frame->body, params)};
    if (frame != startup)
        excerpt.start = excerpt.frame_start = node_ticks(startup->body, params);
    const Frame *next = frame == startup ? &design->frames.items[IDLE_FRAME] : frame;
    PUSH(arena, &excerpt.scenario, (FrameRun){.frame = next, .times = MAX_TIME, .params = params});
    return excerpt;
}

/* The defaults if they pass the test, else any others, with as many defaults as will go; or NULL.
 */
static const int64_t *params_for(Arena *arena, const Design *design, const Frame *frame,
                                 const Predicate *predicate) {
    int64_t *defaults = design_defaults(arena, design);
    if (frame->kind != FRAME_MODE ||
        (frame_allows(design, frame, defaults) && predicate_holds(predicate, defaults)))
        return defaults;
    int64_t *params = NEW_ARRAY(arena, int64_t, design->params.count);
    if (satisfy(design, predicate_and(arena, frame->requirement, predicate), params) != SAT_YES)
        return NULL;
    for (size_t i = 0; i < design->params.count; i++) {
        int64_t found = params[i];
        params[i] = defaults[i];
        if (!frame_allows(design, frame, params) || !predicate_holds(predicate, params))
            params[i] = found;
    }
    return params;
}

/* Lines and pixels */

typedef struct Loop {
    const Node *node;
    int64_t start;
} Loop;
typedef VEC(Loop) Loops;

/* Steps into the part that does the most work. NULL if there is none. */
static const Node *busiest_part(Shapes *shapes, const Node *node, int64_t *start) {
    const Node *busiest = NULL;
    double most = 0;
    int64_t time = *start;
    for (size_t i = 0; i < part_count(shapes, node); i++) {
        const Shape *shape = shape_of(shapes, part_of(shapes, node, i));
        if (shape->ticks && shape->work > most) {
            busiest = part_of(shapes, node, i);
            most = shape->work;
            *start = time;
        }
        time += shape->ticks;
    }
    return busiest;
}

/* From the outside in. A long loop is entered at its second round, which has neighbours. */
static Loops busiest_loops(Shapes *shapes, const Excerpt *excerpt, int64_t least_rounds) {
    Loops loops = {0};
    int64_t start = excerpt->start;
    for (const Node *node = excerpt->node; node; node = busiest_part(shapes, node, &start)) {
        const Shape *shape = shape_of(shapes, node);
        if (shape->rounds >= LONG_LOOP)
            start += shape->ticks / shape->rounds;
        if (shape->rounds >= least_rounds)
            PUSH(shapes->arena, &loops, (Loop){node, start});
    }
    return loops;
}

static void narrow_to_scale(Arena *arena, Scale scale, Excerpt *excerpt) {
    Shapes shapes = shapes_new(arena, excerpt->design, excerpt->params);
    Loops loops = busiest_loops(&shapes, excerpt, LONG_LOOP);
    if (loops.count < 2)
        loops = busiest_loops(&shapes, excerpt, 2);
    size_t outwards = scale == SCALE_PIXEL ? 1 : 2;
    if (loops.count < outwards)
        return;
    const Loop *loop = &loops.items[loops.count - outwards];
    excerpt->node = loop->node->body;
    excerpt->rounds = scale == SCALE_PIXEL ? 2 : 1;
    excerpt->start = loop->start;
    excerpt->ticks = excerpt->rounds * shape_of(&shapes, excerpt->node)->ticks;
    excerpt->name = scale == SCALE_PIXEL ? "two pixels" : "one line";
}

bool excerpt_at_scale(Diagnostics *diags, const Design *design, const Frame *frame, Scale scale,
                      Excerpt *excerpt) {
    const int64_t *params = params_for(diags->arena, design, frame, predicate_constant(true));
    if (!params) {
        diag_help(
            diag_error(diags, frame->span, "found no params that mode %s accepts", frame->name),
            "give some with -D NAME=VALUE");
        return false;
    }
    *excerpt = whole_frame(diags->arena, design, frame, params);
    if (scale != SCALE_FRAME)
        narrow_to_scale(diags->arena, scale, excerpt);
    return true;
}

/* Waves */

typedef struct Search {
    Arena *arena;
    const Design *design;
    const char *name;
    bool *seen; /* by node id */
    Suggestion suggestion;
} Search;

static bool is_the_wave(const Search *search, const Node *node) {
    return node->kind == NODE_CALL && same(node->name, search->name);
}

/* Its first run that takes time; `*start` moves on to it. */
static const Node *first_run(Search *search, Shapes *shapes, const Node *node, int64_t *start) {
    if (search->seen[node->id] || !shape_of(shapes, node)->ticks)
        return NULL;
    search->seen[node->id] = true;
    if (is_the_wave(search, node))
        return node;
    int64_t time = *start;
    for (size_t i = 0; i < part_count(shapes, node); i++) {
        const Node *part = part_of(shapes, node, i);
        *start = time;
        const Node *found = first_run(search, shapes, part, start);
        if (found)
            return found;
        time += shape_of(shapes, part)->ticks;
    }
    return NULL;
}

/* What the params must meet for a node's child to run. */
static const Predicate *way_into(const Search *search, const Node *node, size_t child) {
    Arena *arena = search->arena;
    if (node->kind == NODE_IF)
        return child ? predicate_not(arena, node->predicate) : node->predicate;
    if (node->kind != NODE_REPEAT)
        return predicate_constant(true);
    const ParamExpr *rest = param_expr_add(arena, search->design->params.items, node->count, -1,
                                           param_expr_constant(arena, 1));
    return rest ? predicate_not_negative(arena, rest) : predicate_constant(true);
}

/* Params under which the frame reaches the wave, trying one way to each node; or NULL. */
static const int64_t *params_to_reach(Search *search, const Frame *frame, const Node *node,
                                      const Predicate *way) {
    if (search->seen[node->id])
        return NULL;
    search->seen[node->id] = true;
    if (is_the_wave(search, node))
        return params_for(search->arena, search->design, frame, way);
    if (node->kind == NODE_CALL)
        suggestion_offer(&search->suggestion, node->name);
    const int64_t *params = NULL;
    for (size_t i = 0; i < node_arity(node) && !params; i++)
        params = params_to_reach(search, frame, node_child(node, i),
                                 predicate_and(search->arena, way, way_into(search, node, i)));
    return params;
}

static void forget_seen(Search *search) {
    for (size_t i = 0; i < search->design->node_count; i++)
        search->seen[i] = false;
}

static bool find_wave(Search *search, const Frame *frame, bool at_defaults, Excerpt *excerpt) {
    Arena *arena = search->arena;
    forget_seen(search);
    const int64_t *params =
        at_defaults ? params_for(arena, search->design, frame, predicate_constant(true))
                    : params_to_reach(search, frame, frame->body, predicate_constant(true));
    if (!params)
        return false;
    *excerpt = whole_frame(arena, search->design, frame, params);
    Shapes shapes = shapes_new(arena, search->design, params);
    forget_seen(search);
    const Node *call = first_run(search, &shapes, frame->body, &excerpt->start);
    if (!call)
        return false;
    excerpt->node = call;
    excerpt->ticks = shape_of(&shapes, call)->ticks;
    excerpt->name = format(arena, "wave %s", call->name);
    return true;
}

bool excerpt_of_wave(Diagnostics *diags, const Design *design, const char *name, Excerpt *excerpt) {
    Arena *arena = diags->arena;
    Search search = {arena, design, name, NEW_ARRAY(arena, bool, design->node_count),
                     .suggestion.word = name};
    const Frame *frames = design->frames.items;
    for (size_t i = FIRST_MODE_FRAME; i < design->frames.count; i++)
        if (find_wave(&search, &frames[i], true, excerpt) ||
            find_wave(&search, &frames[i], false, excerpt))
            return true;
    if (find_wave(&search, &frames[IDLE_FRAME], false, excerpt) ||
        find_wave(&search, &frames[STARTUP_FRAME], false, excerpt))
        return true;
    Diag *diag = diag_error(
        diags, NOWHERE, "no %smode spends any time in a wave '%s'",
        design->frames.count - FIRST_MODE_FRAME < design->declared_modes ? "chosen " : "", name);
    diag_suggest(diag, &search.suggestion);
    return false;
}

/* Words */

const char *excerpt_noun(Arena *arena, const Excerpt *excerpt) {
    return excerpt->name ? excerpt->name : frame_text(arena, excerpt->frame);
}

const char *excerpt_title(Arena *arena, const Excerpt *excerpt) {
    return format(arena, "%s, %s%s%s", excerpt->design->device, frame_text(arena, excerpt->frame),
                  excerpt->name ? ": " : "", excerpt->name ? excerpt->name : "");
}

const char *changed_params_text(Arena *arena, const Design *design, const int64_t *params) {
    Text text = text_new(arena);
    for (size_t i = 0; params && i < design->params.count; i++)
        if (params[i] != design->params.items[i].default_value)
            text_printf(&text, "%s%s = %lld", text.length ? ", " : "", design->params.items[i].name,
                        (long long)params[i]);
    return text.data;
}
