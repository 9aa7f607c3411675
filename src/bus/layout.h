/* Where the mode and each param lie among the registers: what the Verilog and the header share. */
#ifndef CCDTC_BUS_LAYOUT_H
#define CCDTC_BUS_LAYOUT_H

#include "tree/design.h"

/* The staged words follow ID, CONTROL, STATUS and FRAMES, in a page of 4 KiB. */
enum { WORD_BITS = 32, FIRST_STAGED_WORD = 4, MAX_STAGED_WORDS = 1020 };

typedef struct RegisterField {
    const char *name;
    size_t word, words; /* counted from the first staged word */
    unsigned width;
    uint64_t default_value;
} RegisterField;

typedef struct RegisterLayout {
    VEC(RegisterField) fields; /* the mode, then the params */
    size_t words;
    uint32_t id; /* a digest of the names, numbers and ranges that firmware relies on */
} RegisterLayout;

RegisterLayout register_layout(Arena *arena, const Design *design);

/* In bytes. */
size_t field_offset(const RegisterField *field);

#endif
