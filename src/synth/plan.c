/*
 * Lowers each frame of the timing tree to a block, and merges those of the modes. Small waves are
 * copied to where they are called, and the others become routines.
 */
#include "synth/plan.h"

#include "base/minmax.h"
#include "base/text.h"
#include "synth/merge.h"
#include "synth/pattern.h"

typedef VEC(Routine *) Routines;

/* What the calls of a wave become in the frame at hand: a routine, or else copies of a block. */
typedef struct Wave {
    Routine *routine;
    Block block;
} Wave;

typedef struct Lowering {
    Arena *arena;
    Plan *plan;
    Map patterns;
    Map routines; /* Routines by the name of their wave */
    size_t visits;
    size_t work;
    Diagnostics *diags;
    bool failed;

    /* Of the frame at hand. */
    Modes modes;
    Map waves; /* Wave by the id of its body */
    const char *wave;
} Lowering;

static unsigned capped(int64_t ticks) {
    return ticks < FAR ? (unsigned)ticks : FAR;
}

/* Counts one piece of work; false once there is too much, or after any other error. */
static bool spend(Lowering *lowering, Span span) {
    if (++lowering->work > MAX_PARTS && !lowering->failed) {
        Diag *diag = diag_error(lowering->diags, span,
                                "the circuit would have more than %d statements", MAX_PARTS);
        diag_help(diag, "a wave that may take less than a clock is copied to each of its calls");
        lowering->failed = true;
    }
    return !lowering->failed;
}

static Part *new_part(Lowering *lowering, PartKind kind, const Node *node, Variant variant) {
    Part *part = NEW(lowering->arena, Part);
    *part = (Part){kind,
                   .span = node->span,
                   .wave = lowering->wave,
                   .modes = lowering->modes,
                   .pin = node->pin,
                   .level = node->level,
                   .input = node->input,
                   .wanted = node->wanted,
                   .shortest = capped(kind == PART_STEP ? variant.ticks : node->min_ticks)};
    if (kind == PART_LOOP || kind == PART_UNTIL) {
        part->shortest_body = MAX_OF(capped(node->body->min_ticks), 1);
        part->nests_until = node->body->uses_inputs;
    }
    variant.modes = lowering->modes;
    part->variants.items = arena_copy(lowering->arena, &variant, 1, sizeof variant);
    part->variants.count = part->variants.capacity = 1;
    return part;
}

/* A step that only goes on with what the one before it did makes that one longer. */
static void append(Lowering *lowering, Block *block, Part *part) {
    Part *last = block->count ? block->items[block->count - 1] : NULL;
    if (last && last->kind == PART_STEP && part->kind == PART_STEP &&
        last->variants.items[0].pattern == part->variants.items[0].pattern) {
        last->variants.items[0].ticks += part->variants.items[0].ticks;
        last->shortest = capped(last->variants.items[0].ticks);
    } else {
        PUSH(lowering->arena, block, part);
    }
}

static void append_copy(Lowering *lowering, Block *block, const Block *original, Span span) {
    for (size_t i = 0; i < original->count && spend(lowering, span); i++) {
        const Part *part = original->items[i];
        Part *copy = arena_copy(lowering->arena, part, 1, sizeof *part);
        copy->variants.items =
            arena_copy(lowering->arena, part->variants.items, 1, sizeof(Variant));
        copy->body = copy->otherwise = (Block){0};
        append_copy(lowering, &copy->body, &part->body, span);
        append_copy(lowering, &copy->otherwise, &part->otherwise, span);
        append(lowering, block, copy);
    }
}

static size_t count_parts(const Block *block, PartKind kind) {
    size_t count = 0;
    for (size_t i = 0; i < block->count; i++)
        count += block->items[i]->kind == kind;
    return count;
}

static bool plays_a_pattern(const Block *block) {
    for (size_t i = 0; i < block->count; i++)
        if (block->items[i]->variants.items[0].pattern)
            return true;
    return false;
}

static void lower(Lowering *lowering, Block *block, const Node *node);

/* A body of several brief holds, such as a pixel, becomes one step with a pattern. */
static Block lower_body(Lowering *lowering, const Node *node) {
    Block block = {0};
    lower(lowering, &block, node);
    unsigned ticks = straight_ticks(&block, lowering->plan->gear);
    if (ticks < LONG_STEP || count_parts(&block, PART_STEP) < 2 || plays_a_pattern(&block))
        return block;
    Variant step = {.ticks = ticks,
                    .pattern = pattern_of(&lowering->patterns, &block, lowering->wave)};
    Block folded = {0};
    append(lowering, &folded, new_part(lowering, PART_STEP, node, step));
    return folded;
}

static void refuse_brief_body(Lowering *lowering, const Part *loop) {
    unsigned gear = lowering->plan->gear;
    if (lowering->failed)
        return;
    Diag *diag = diag_error(lowering->diags, loop->span,
                            "the body of this loop may take only %s, but with gear %u a loop "
                            "that params count needs at least %u",
                            plural(lowering->arena, loop->shortest_body, "tick"), gear, gear);
    diag_help(diag, "make the body longer, or choose a lower gear");
    lowering->failed = true;
}

/* A counter moves at most once a clock, so a briefer body is repeated within each turn. */
static void lower_loop(Lowering *lowering, Block *block, const Node *node, const Block *body) {
    Part *loop = new_part(lowering, PART_LOOP, node, (Variant){.count = node->count});
    unsigned copies = (lowering->plan->gear + loop->shortest_body - 1) / loop->shortest_body;
    if (copies == 1) {
        loop->body = *body;
        append(lowering, block, loop);
    } else if (node->count->count) {
        refuse_brief_body(lowering, loop);
    } else {
        int64_t turns = node->count->constant / copies, left = node->count->constant;
        if (turns > 1) {
            for (unsigned i = 0; i < copies; i++)
                append_copy(lowering, &loop->body, body, node->span);
            loop->variants.items[0].count = param_expr_constant(lowering->arena, turns);
            loop->shortest = capped(turns * copies * loop->shortest_body);
            loop->shortest_body *= copies;
            append(lowering, block, loop);
            left -= turns * copies;
        }
        for (; left > 0; left--)
            append_copy(lowering, block, body, node->span);
    }
}

static void lower_repeat(Lowering *lowering, Block *block, const Node *node) {
    Block body = lower_body(lowering, node->body);
    int64_t times = node->count->count ? 0 : node->count->constant;
    int64_t period = straight_ticks(&body, lowering->plan->gear);
    if (times && body.count == 1 && body.items[0]->kind == PART_STEP) {
        Variant step = body.items[0]->variants.items[0];
        step.ticks *= times;
        append(lowering, block, new_part(lowering, PART_STEP, node, step));
    } else if (times == 1 || (times && period && times * period < LONG_STEP)) {
        for (int64_t i = 0; i < times; i++)
            append_copy(lowering, block, &body, node->span);
    } else if (times && period) {
        Variant step = {.ticks = times * period,
                        .pattern = pattern_of(&lowering->patterns, &body, lowering->wave)};
        append(lowering, block, new_part(lowering, PART_STEP, node, step));
    } else {
        lower_loop(lowering, block, node, &body);
    }
}

static void append_hold(Lowering *lowering, Block *block, const Part *step, int64_t ticks) {
    if (ticks && spend(lowering, step->span)) {
        Part *hold =
            new_part(lowering, PART_STEP, &(Node){.span = step->span}, (Variant){.ticks = ticks});
        hold->wave = step->wave;
        append(lowering, block, hold);
    }
}

/* Writes a step's pattern out again as sets and holds. */
static void spell_out(Lowering *lowering, Block *block, const Part *step) {
    const Variant *variant = &step->variants.items[0];
    const Pattern *pattern = variant->pattern;
    int64_t now = 0;
    for (int64_t start = 0; start < variant->ticks; start += pattern->period)
        for (size_t i = 0; i < pattern->changes.count && spend(lowering, step->span); i++) {
            const Stroke *stroke = &pattern->changes.items[i];
            append_hold(lowering, block, step, start + stroke->phase - now);
            now = start + stroke->phase;
            Node set = {NODE_SET, .span = step->span, .pin = stroke->pin,
                        .level = (Level)stroke->level};
            append(lowering, block, new_part(lowering, PART_SET, &set, (Variant){0}));
        }
    append_hold(lowering, block, step, variant->ticks - now);
}

/* Finishes a block whose steps can grow no more, `offset` ticks into its routine or frame. */
static void seal(Lowering *lowering, Block *block, unsigned offset) {
    unsigned long_ticks = LONG_STEP * lowering->plan->gear;
    Block sealed = {0};
    for (size_t i = 0; i < block->count; i++) {
        Part *part = block->items[i];
        if (part->variants.items[0].pattern && part->shortest < long_ticks)
            spell_out(lowering, &sealed, part);
        else
            append(lowering, &sealed, part);
    }
    *block = sealed;
    for (size_t i = 0; i < block->count; i++) {
        Part *part = block->items[i];
        part->is_long = part->shortest >= long_ticks;
        part->offset = offset;
        seal(lowering, &part->body, offset);
        seal(lowering, &part->otherwise, offset);
        offset = MIN_OF(offset + part->shortest, FAR);
    }
}

static bool calls(const Block *block, const Routine *routine, size_t visit) {
    for (size_t i = 0; i < block->count; i++) {
        const Part *part = block->items[i];
        if (part->routine && part->routine->visit != visit) {
            part->routine->visit = visit;
            if (part->routine == routine || calls(&part->routine->body, routine, visit))
                return true;
        }
        if (calls(&part->body, routine, visit) || calls(&part->otherwise, routine, visit))
            return true;
    }
    return false;
}

/* Adds a wave to the routine that other modes made of it, if there is one to be had. */
static Routine *share_routine(Lowering *lowering, const Node *call, Block *body) {
    Routines *routines = map_get_name(&lowering->routines, call->name);
    if (!routines) {
        routines = NEW(lowering->arena, Routines);
        map_put_name(&lowering->routines, call->name, routines);
    }
    Routine *routine = NULL;
    for (size_t i = 0; i < routines->count && !routine; i++)
        if (!modes_meet(routines->items[i]->modes, lowering->modes) &&
            !calls(body, routines->items[i], ++lowering->visits))
            routine = routines->items[i];
    if (!routine) {
        routine = NEW(lowering->arena, Routine);
        *routine = (Routine){.name = call->name, .span = call->body->span};
        PUSH(lowering->arena, routines, routine);
    }
    routine->modes = modes_union(routine->modes, lowering->modes);
    seal(lowering, body, 0);
    merge_block(lowering->arena, &routine->body, body);
    return routine;
}

/* Whether a copy costs no more than a call and its return. */
static bool is_small(const Block *block, unsigned gear) {
    size_t steps = count_parts(block, PART_STEP);
    return steps + count_parts(block, PART_SET) == block->count &&
           (steps < 2 || straight_ticks(block, gear));
}

static const Wave *lower_wave(Lowering *lowering, const Node *call) {
    Wave *wave = map_get(&lowering->waves, &call->body->id, sizeof call->body->id);
    if (wave)
        return wave;
    const char *caller = lowering->wave;
    lowering->wave = call->name;
    wave = NEW(lowering->arena, Wave);
    wave->block = lower_body(lowering, call->body);
    if (call->min_ticks >= lowering->plan->gear && !is_small(&wave->block, lowering->plan->gear))
        wave->routine = share_routine(lowering, call, &wave->block);
    lowering->wave = caller;
    map_put(&lowering->waves, &call->body->id, sizeof call->body->id, wave);
    return wave;
}

static void lower_call(Lowering *lowering, Block *block, const Node *node) {
    const Wave *wave = lower_wave(lowering, node);
    if (!wave->routine) {
        append_copy(lowering, block, &wave->block, node->span);
        return;
    }
    Part *call = new_part(lowering, PART_CALL, node, (Variant){0});
    call->routine = wave->routine;
    append(lowering, block, call);
}

static void lower(Lowering *lowering, Block *block, const Node *node) {
    if (!spend(lowering, node->span))
        return;
    Part *part = NULL;
    switch (node->kind) {
    case NODE_SET:
        part = new_part(lowering, PART_SET, node, (Variant){0});
        break;
    case NODE_HOLD:
        part = new_part(lowering, PART_STEP, node, (Variant){.ticks = node->ticks});
        break;
    case NODE_SEQUENCE:
        for (size_t i = 0; i < node->child_count; i++)
            lower(lowering, block, node->children[i]);
        break;
    case NODE_CALL:
        lower_call(lowering, block, node);
        break;
    case NODE_REPEAT:
        lower_repeat(lowering, block, node);
        break;
    case NODE_IF:
        part = new_part(lowering, PART_CHOOSE, node, (Variant){.predicate = node->predicate});
        part->body = lower_body(lowering, node->body);
        if (node->otherwise)
            part->otherwise = lower_body(lowering, node->otherwise);
        break;
    case NODE_UNTIL:
        part = new_part(lowering, PART_UNTIL, node, (Variant){0});
        part->body = lower_body(lowering, node->body);
        break;
    }
    if (part)
        append(lowering, block, part);
}

static Block lower_frame(Lowering *lowering, const Frame *frame, Modes modes) {
    lowering->modes = modes;
    lowering->waves = (Map){.arena = lowering->arena};
    lowering->wave = frame->name;
    Block block = lower_body(lowering, frame->body);
    seal(lowering, &block, 0);
    return block;
}

/* Numbers and lists the parts, and returns how deeply loops nest in the block. */
static unsigned survey(Lowering *lowering, const Block *block) {
    Plan *plan = lowering->plan;
    unsigned height = 0;
    for (size_t i = 0; i < block->count; i++) {
        Part *part = block->items[i];
        part->id = plan->part_count++;
        if (part->kind == PART_STEP || part->kind == PART_LOOP)
            PUSH(lowering->arena, part->kind == PART_STEP ? &plan->steps : &plan->loops, part);
        if (part->kind == PART_STEP && part->is_long)
            plan->slack = MIN_OF(plan->slack, part->shortest / plan->gear);
        part->height = survey(lowering, &part->body);
        part->height = MAX_OF(part->height, survey(lowering, &part->otherwise));
        if (part->routine) {
            if (!part->routine->calls.count) {
                part->routine->earliest = FAR + 1;
                part->routine->height = survey(lowering, &part->routine->body);
            }
            PUSH(lowering->arena, &part->routine->calls, part);
            part->height = part->routine->height;
        }
        height = MAX_OF(height, part->height + (part->kind == PART_LOOP));
    }
    return height;
}

static void stamp_earliest(const Block *block, unsigned start) {
    for (size_t i = 0; i < block->count; i++) {
        Part *part = block->items[i];
        part->earliest = MIN_OF(start + part->offset, FAR);
        stamp_earliest(&part->body, start);
        stamp_earliest(&part->otherwise, start);
        if (part->routine && part->earliest < part->routine->earliest) {
            part->routine->earliest = part->earliest;
            stamp_earliest(&part->routine->body, part->earliest);
        }
    }
}

const Plan *plan_build(const Design *design, unsigned gear, Diagnostics *diags) {
    Arena *arena = diags->arena;
    Plan *plan = NEW(arena, Plan);
    *plan = (Plan){gear, .slack = MAX_SLACK};
    Lowering lowering = {arena, plan, .patterns.arena = arena, .routines.arena = arena,
                         .diags = diags};
    const Frame *frames = design->frames.items;
    plan->startup = lower_frame(&lowering, &frames[STARTUP_FRAME], modes_all());
    plan->idle = lower_frame(&lowering, &frames[IDLE_FRAME], modes_all());
    for (size_t i = FIRST_MODE_FRAME; i < design->frames.count; i++) {
        Modes mode = modes_of(i - FIRST_MODE_FRAME);
        Block block = lower_frame(&lowering, &frames[i], mode);
        merge_block(arena, &plan->modes, &block);
        plan->kept = modes_union(plan->kept, mode);
    }
    if (lowering.failed)
        return NULL;
    const Block *blocks[] = {&plan->startup, &plan->idle, &plan->modes};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) {
        survey(&lowering, blocks[i]);
        stamp_earliest(blocks[i], 0);
    }
    return plan;
}
