/*
 * Compiles the timing tree to a flat program for the interpreter in template/device_model.c, which
 * says what each instruction does. For example, `repeat rows { V1 = high; wait 5 ticks; }` becomes
 *
 *     0  REPEAT  with the expression `rows`; jumps to 4 if that is 0
 *     1  SET     V1 = high
 *     2  HOLD    5 ticks
 *     3  NEXT    jumps to 1 if iterations are left
 *
 * The frames come first, and each ends with BOUNDARY. The waves follow as subroutines. Each wave
 * appears once for each set of values with which it is used.
 */
#ifndef CCDTC_MODEL_PROGRAM_H
#define CCDTC_MODEL_PROGRAM_H

#include "base/map.h"
#include "tree/design.h"

/* Numbers the distinct strings that are added to it, from 0. */
typedef struct StringTable {
    Map numbers;
    VEC(const char *) entries;
} StringTable;

typedef struct ModelInstruction {
    const char *opcode;
    size_t operand;
    int64_t number;
    size_t place;
    const char *heading; /* of the frame or wave that starts here, or NULL */
    const char *comment; /* may be NULL */
} ModelInstruction;

typedef struct ModelProgram {
    Arena *arena;
    const Design *design;
    VEC(ModelInstruction) instructions; /* the first holds the initial levels */
    size_t *entries;                    /* for each frame, where it starts */
    StringTable expressions;            /* as C code; the first is always false */
    StringTable places;                 /* as C initialisers; the first is nowhere */
} ModelProgram;

ModelProgram program_of(Arena *arena, const Design *design, unsigned latency);

/* These give the number in the table, adding to it where needed. */
size_t program_expression(ModelProgram *program, const char *expression);
size_t program_place(ModelProgram *program, Span span);

#endif
