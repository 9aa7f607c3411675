/* Input files, and places in them. */
#ifndef CCDTC_BASE_SOURCE_H
#define CCDTC_BASE_SOURCE_H

#include <stdbool.h>

#include "base/arena.h"

typedef struct Source {
    const char *path; /* as the user would type it; may hold any byte */
    const char *name; /* its last part, printable: what generated files cite */
    const char *text; /* terminated by a NUL */
    size_t length;
    VEC(size_t) line_starts;
    size_t lines_before; /* where the text is only a part of its file */
} Source;
typedef VEC(const Source *) Sources;

/* The bytes from `start` up to `end`. All zeros is "nowhere". */
typedef struct Span {
    const Source *source;
    size_t start, end;
} Span;

#define NOWHERE ((Span){0})

Source *source_new(Arena *arena, const char *path, const char *text, size_t length);

/* Decodes the file. NULL, with errno set, if it cannot be read or has over `limit` bytes (EFBIG).
 */
Source *source_read(Arena *arena, const char *path, size_t limit);

/* Both count from 1, the column in characters. Both are 0 for nowhere. */
size_t span_line(Span span);
size_t span_column(Span span);

/* The line on which a span starts, without its line end. */
Span span_whole_line(Span span);

bool span_equal(Span a, Span b);

/* From the start of `first` to the end of `last`, and the empty span just after one. */
Span span_join(Span first, Span last);
Span span_after(Span span);

/* The text as written, on one line and printable. */
const char *span_text(Arena *arena, Span span);

#endif
