#include "model/program.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "model/expressions.h"
#include "tree/param_text.h"

/* A CALL whose wave may not have been laid down yet. */
typedef struct Call {
    size_t instruction;
    const Node *node;
} Call;

typedef struct Builder {
    Program *program;
    VEC(Call) calls;
} Builder;

static size_t table_number(Table *table, const char *entry) {
    Arena *arena = table->numbers.arena;
    size_t *number = map_get_name(&table->numbers, entry);
    if (!number) {
        number = arena_copy(arena, &table->entries.count, 1, sizeof *number);
        map_put_name(&table->numbers, entry, number);
        PUSH(arena, &table->entries, entry);
    }
    return *number;
}

size_t program_expression(Program *program, const char *expression) {
    return table_number(&program->expressions, expression);
}

size_t program_place(Program *program, Span span) {
    Text place = text_new(program->arena);
    text_add(&place, "{\"");
    for (const char *at = span.source ? span.source->name : ""; *at; at++) {
        unsigned char byte = (unsigned char)*at;
        if (byte < 0x80 && (isalnum(byte) || strchr(" +-._", byte)))
            text_add_bytes(&place, at, 1);
        else
            text_printf(&place, "\\%03o", byte);
    }
    text_printf(&place, "\", %zu}", span_line(span));
    return table_number(&program->places, place.data);
}

static size_t here(const Builder *builder) {
    return builder->program->instructions.count;
}

static Instruction *instruction_at(const Builder *builder, size_t index) {
    return &builder->program->instructions.items[index];
}

static size_t emit(Builder *builder, Instruction instruction) {
    PUSH(builder->program->arena, &builder->program->instructions, instruction);
    return here(builder) - 1;
}

static void point_here(Builder *builder, size_t jump) {
    instruction_at(builder, jump)->operand = here(builder);
}

static size_t emit_conditional(Builder *builder, const char *code, const char *expression) {
    size_t number = program_expression(builder->program, expression);
    return emit(builder, (Instruction){.code = code, .number = (int64_t)number});
}

static void emit_node(Builder *builder, const Node *node);

static void emit_set(Builder *builder, const Node *node) {
    Program *program = builder->program;
    const Pin *pin = &program->design->pins.items[node->pin];
    const char *remark =
        format(program->arena, "%s = %s", pin->name, pin->level_names[node->level]);
    emit(builder, (Instruction){.code = "SET",
                                .operand = node->pin,
                                .number = node->level,
                                .place = program_place(program, node->span),
                                .remark = remark});
}

static void emit_repeat(Builder *builder, const Node *node) {
    const Program *program = builder->program;
    size_t start = emit_conditional(builder, "REPEAT",
                                    param_expr_in_c(program->arena, program->design, node->count));
    instruction_at(builder, start)->remark =
        param_expr_text(program->arena, program->design->params.items, node->count);
    emit_node(builder, node->body);
    emit(builder, (Instruction){.code = "NEXT", .operand = start + 1});
    point_here(builder, start);
}

static void emit_choice(Builder *builder, const Node *node) {
    const Program *program = builder->program;
    size_t predicate = emit_conditional(
        builder, "UNLESS", predicate_in_c(program->arena, program->design, node->predicate));
    emit_node(builder, node->body);
    size_t jump = emit(builder, (Instruction){.code = "JUMP"});
    point_here(builder, predicate);
    if (node->otherwise)
        emit_node(builder, node->otherwise);
    point_here(builder, jump);
}

static void emit_until(Builder *builder, const Node *node) {
    const Input *input = &builder->program->design->inputs.items[node->input];
    const char *level = node->wanted ? "HIGH" : "LOW";
    size_t start = emit(builder, (Instruction){.code = "LOOP"});
    emit_node(builder, node->body);
    emit(builder, (Instruction){.code = input->rising ? "RISEN" : level,
                                .operand = start + 1,
                                .number = (int64_t)node->input,
                                .remark = input->name});
}

static void emit_node(Builder *builder, const Node *node) {
    switch (node->kind) {
    case NODE_SET:
        emit_set(builder, node);
        break;
    case NODE_HOLD:
        emit(builder, (Instruction){.code = "HOLD",
                                    .number = node->ticks,
                                    .place = program_place(builder->program, node->span)});
        break;
    case NODE_SEQUENCE:
        for (size_t i = 0; i < node->child_count; i++)
            emit_node(builder, node->children[i]);
        break;
    case NODE_CALL: {
        Call call = {emit(builder, (Instruction){.code = "CALL", .remark = node->name}), node};
        PUSH(builder->program->arena, &builder->calls, call);
        break;
    }
    case NODE_REPEAT:
        emit_repeat(builder, node);
        break;
    case NODE_IF:
        emit_choice(builder, node);
        break;
    case NODE_UNTIL:
        emit_until(builder, node);
        break;
    }
}

static size_t emit_routine(Builder *builder, const char *heading, const Node *body,
                           const char *last) {
    size_t entry = here(builder);
    emit_node(builder, body);
    emit(builder, (Instruction){.code = last});
    instruction_at(builder, entry)->heading = heading;
    return entry;
}

/* The list of calls grows as the waves that they name are laid down. */
static void emit_waves(Builder *builder) {
    Arena *arena = builder->program->arena;
    size_t *entries = NEW_ARRAY(arena, size_t, builder->program->design->node_count);
    for (size_t i = 0; i < builder->calls.count; i++) {
        Call call = builder->calls.items[i];
        const Node *body = call.node->body;
        if (!entries[body->id])
            entries[body->id] =
                emit_routine(builder, format(arena, "wave %s", call.node->name), body, "RETURN");
        instruction_at(builder, call.instruction)->operand = entries[body->id];
    }
}

Program program_of(Arena *arena, const Design *design, unsigned latency) {
    Program program = {.arena = arena,
                       .design = design,
                       .entries = NEW_ARRAY(arena, size_t, design->frames.count),
                       .expressions.numbers.arena = arena,
                       .places.numbers.arena = arena};
    program_expression(&program, "0");
    program_place(&program, NOWHERE);

    Builder builder = {.program = &program};
    emit(&builder, (Instruction){.code = "HOLD", .number = latency, .heading = "initial levels"});
    for (size_t i = 0; i < design->frames.count; i++) {
        const Frame *frame = &design->frames.items[i];
        const char *heading =
            format(arena, "%s%s", frame->kind == FRAME_MODE ? "mode " : "", frame->name);
        program.entries[i] = emit_routine(&builder, heading, frame->body, "BOUNDARY");
    }
    emit_waves(&builder);
    return program;
}
