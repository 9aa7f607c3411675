/* A passage as a value change dump. */
#ifndef CCDTC_DIAGRAM_DUMP_H
#define CCDTC_DIAGRAM_DUMP_H

#include "diagram/draw.h"

/* Nothing is folded, and time 0 is the start of the passage. The usual pins are all of them. */
void dump_excerpt(Arena *arena, const Excerpt *excerpt, const View *view, FILE *file);

#endif
