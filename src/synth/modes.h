/* Sets of modes, each known by its place among the modes that were kept. */
#ifndef CCDTC_SYNTH_MODES_H
#define CCDTC_SYNTH_MODES_H

#include <stdbool.h>
#include <stdint.h>

#include "tree/design.h"

enum { MAX_BUILT_MODES = 256 };

typedef struct Modes {
    uint64_t words[MAX_BUILT_MODES / 64];
} Modes;

Modes modes_of(size_t mode);

/* What `startup` and `idle` run in: they do not depend on the mode. */
Modes modes_all(void);

Modes modes_union(Modes a, Modes b);
Modes modes_common(Modes a, Modes b);
Modes modes_without(Modes a, Modes b);
bool modes_has(Modes modes, size_t mode);
size_t modes_first(Modes modes); /* which are not empty */
bool modes_empty(Modes modes);
bool modes_meet(Modes a, Modes b);
bool modes_within(Modes a, Modes b);

/* For the name of a net: "is_fast", "is_fast_or_slow", "not_fast" or "in_0_2_5". */
const char *modes_name(Arena *arena, const Design *design, Modes modes);

/* For a comment: "mode fast" or "modes fast, slow". */
const char *modes_text(Arena *arena, const Design *design, Modes modes);

#endif
