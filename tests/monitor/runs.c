#include "runs.h"

#include <assert.h>
#include <string.h>

/* A SET, a HOLD, or the test of an UNTIL, which goes back to `loop_start` unless it leaves. */
typedef struct Instruction {
    const Node *node;
    size_t loop_start;
} Instruction;

/* One frame at one value of the params. */
typedef struct Program {
    const Frame *frame;
    VEC(Instruction) code;
} Program;

/* What the tests of this instant have fixed: the inputs that must now read low, and high. */
typedef struct Inputs {
    uint32_t low, high;
} Inputs;

/* The identity of a junction. `program` is NULL at a boundary. */
typedef struct Point {
    const Program *program;
    size_t position;
    const State *pending, *shown;
    Inputs inputs;
} Point;

typedef struct Builder {
    Arena *arena;
    const Design *design;
    States *states;
    VEC(const Program *) programs; /* that may follow a boundary */
    VEC(Point) points;
    Map numbers; /* from a Point to its junction */
    Runs runs;
} Builder;

static void unroll(Arena *arena, Program *program, const Node *node, const int64_t *params) {
    size_t start = program->code.count;
    if (node->kind == NODE_IF) {
        unroll(arena, program,
               predicate_holds(node->predicate, params) ? node->body : node->otherwise, params);
        return;
    }
    int64_t times = node->kind == NODE_REPEAT ? param_expr_value(node->count, params) : 1;
    for (int64_t time = 0; time < times; time++)
        for (size_t i = 0; i < node_arity(node); i++)
            unroll(arena, program, node_child(node, i), params);
    if (node->kind == NODE_SET || node->kind == NODE_HOLD || node->kind == NODE_UNTIL)
        PUSH(arena, &program->code, (Instruction){node, node->kind == NODE_UNTIL ? start : 0});
}

static Program *program_of(Arena *arena, const Frame *frame, const int64_t *params) {
    Program *program = NEW(arena, Program);
    program->frame = frame;
    unroll(arena, program, frame->body, params);
    return program;
}

/* Counts through the params' ranges. False after the last value. */
static bool next_params(const Design *design, int64_t *params) {
    for (size_t i = 0; i < design->params.count; i++) {
        if (params[i]++ < design->params.items[i].high)
            return true;
        params[i] = design->params.items[i].low;
    }
    return false;
}

static void add_programs(Builder *builder, const Frame *frame, bool only_presets) {
    const Design *design = builder->design;
    int64_t *params = design_defaults(builder->arena, design);
    for (size_t i = 0; i < design->params.count && !only_presets; i++)
        params[i] = design->params.items[i].low;

    Map distinct = {.arena = builder->arena};
    do {
        if (frame->kind == FRAME_MODE && !frame_allows(design, frame, params))
            continue;
        Program *program = program_of(builder->arena, frame, params);
        size_t size = program->code.count * sizeof(Instruction);
        if (!map_get(&distinct, program->code.items, size)) {
            map_put(&distinct, program->code.items, size, program);
            PUSH(builder->arena, &builder->programs, program);
        }
    } while (!only_presets && frame->kind == FRAME_MODE && next_params(design, params));
}

/* False if the test cannot end that way. Leaving on a rising input clears its flag. */
static bool answer(const Design *design, Inputs *inputs, const Node *until, bool leave) {
    assert(until->input < 32);
    uint32_t bit = UINT32_C(1) << until->input;
    bool reads_high = leave == until->wanted;
    if (bit & (reads_high ? inputs->low : inputs->high))
        return false;
    if (reads_high && !design->inputs.items[until->input].rising)
        inputs->high |= bit;
    else
        inputs->low |= bit;
    return true;
}

static size_t junction_at(Builder *builder, const Point *point) {
    size_t *number = map_get(&builder->numbers, point, sizeof *point);
    if (number)
        return *number;
    number = NEW(builder->arena, size_t);
    *number = builder->points.count;
    map_put(&builder->numbers, point, sizeof *point, number);
    PUSH(builder->arena, &builder->points, *point);
    PUSH(builder->arena, &builder->runs.junctions, (Junction){.shown = point->shown});
    return *number;
}

/* Runs the point's program up to the next test or to its end. Junctions forget the frame. */
static void add_segment(Builder *builder, size_t from, Point point) {
    const Program *program = point.program;
    Level levels[MAX_PINS];
    memcpy(levels, point.pending->levels, builder->design->pins.count);
    Segment segment = {0};

    for (; point.position < program->code.count; point.position++) {
        const Node *node = program->code.items[point.position].node;
        if (node->kind == NODE_UNTIL)
            break;
        if (node->kind == NODE_SET) {
            levels[node->pin] = node->level;
            continue;
        }
        ties_apply(&program->frame->ties, levels);
        const State *state = state_of(builder->states, program->frame->index, levels);
        if (state != point.shown)
            PUSH(builder->arena, &segment.changes, (Change){SEGMENT_START + segment.ticks, state});
        point.shown = state;
        segment.ticks += node->ticks;
        point.inputs = (Inputs){0};
    }

    if (point.position == program->code.count) {
        point.program = NULL;
        point.position = 0;
    }
    point.pending = state_of(builder->states, STARTUP_FRAME, levels);
    point.shown = state_of(builder->states, STARTUP_FRAME, point.shown->levels);
    segment.to = junction_at(builder, &point);
    PUSH(builder->arena, &builder->runs.junctions.items[from].segments, segment);
    if (segment.ticks > builder->runs.longest_segment)
        builder->runs.longest_segment = segment.ticks;
}

static void add_segments(Builder *builder, size_t from) {
    const Point point = builder->points.items[from];
    for (size_t i = 0; i < builder->programs.count && !point.program; i++) {
        Point next = point;
        next.program = builder->programs.items[i];
        add_segment(builder, from, next);
    }
    for (int leave = 0; leave <= 1 && point.program; leave++) {
        Instruction predicate = point.program->code.items[point.position];
        Point next = point;
        next.position = leave ? point.position + 1 : predicate.loop_start;
        if (answer(builder->design, &next.inputs, predicate.node, leave))
            add_segment(builder, from, next);
    }
}

Runs all_runs(Arena *arena, States *states, bool only_presets) {
    const Design *design = states->design;
    Builder builder = {arena, design, states, .numbers = {.arena = arena}};
    for (size_t frame = IDLE_FRAME; frame < design->frames.count; frame++)
        add_programs(&builder, &design->frames.items[frame], only_presets);

    const State *initial = state_of(states, STARTUP_FRAME, design->initial);
    Point reset = {
        program_of(arena, &design->frames.items[STARTUP_FRAME], NULL), 0, initial, initial, {0}};
    junction_at(&builder, &reset);
    add_segment(&builder, 0, reset);
    for (size_t junction = 1; junction < builder.points.count; junction++)
        add_segments(&builder, junction);
    return builder.runs;
}

static bool visit_can_happen(const Design *design, const Program *program, const FrameRun *visit,
                             Inputs *inputs, int64_t *ticks_left) {
    size_t until_results = 0;
    int64_t answered = 0;
    for (size_t position = 0; position < program->code.count && *ticks_left >= 0;) {
        Instruction instruction = program->code.items[position++];
        if (instruction.node->kind == NODE_HOLD) {
            *inputs = (Inputs){0};
            *ticks_left -= instruction.node->ticks;
        }
        if (instruction.node->kind != NODE_UNTIL)
            continue;
        for (; until_results < visit->until_results.count &&
               answered == visit->until_results.items[until_results].count;
             until_results++)
            answered = 0;
        bool leave = until_results == visit->until_results.count ||
                     visit->until_results.items[until_results].leave;
        answered++;
        if (!answer(design, inputs, instruction.node, leave))
            return false;
        if (!leave)
            position = instruction.loop_start;
    }
    return true;
}

bool scenario_can_happen(Arena *arena, const Design *design, const Scenario *scenario,
                         int64_t end) {
    Inputs inputs = {0};
    for (size_t i = 0; i < scenario->count; i++) {
        const FrameRun *visit = &scenario->items[i];
        if ((visit->frame->kind == FRAME_STARTUP) != (i == 0) || (i == 0 && visit->times != 1))
            return false;
        if (visit->frame->kind == FRAME_MODE && !frame_allows(design, visit->frame, visit->params))
            return false;
        const Program *program = program_of(arena, visit->frame, visit->params);
        for (int64_t time = 0; time < visit->times; time++)
            if (!visit_can_happen(design, program, visit, &inputs, &end))
                return false;
    }
    return scenario->count > 0;
}
