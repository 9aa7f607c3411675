/* Strings in an arena: formatting, and a buffer that grows. */
#ifndef CCDTC_BASE_TEXT_H
#define CCDTC_BASE_TEXT_H

#include <stdarg.h>
#include <stdbool.h>

#include "base/arena.h"

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

typedef VEC(const char *) Strings;

/* `data` is always terminated by a NUL. */
typedef struct Text {
    Arena *arena;
    char *data;
    size_t length, capacity;
} Text;

Text text_new(Arena *arena);
void text_add(Text *text, const char *string);
void text_add_bytes(Text *text, const char *bytes, size_t length);
void text_printf(Text *text, const char *pattern, ...) PRINTF_LIKE(2, 3);
void text_vprintf(Text *text, const char *pattern, va_list args) PRINTF_LIKE(2, 0);

/* A whole file. False, with errno set, if it cannot be read or has over `limit` bytes (EFBIG). */
bool text_read(Arena *arena, const char *path, size_t limit, Text *text);

char *format(Arena *arena, const char *pattern, ...) PRINTF_LIKE(2, 3);
char *vformat(Arena *arena, const char *pattern, va_list args) PRINTF_LIKE(2, 0);
char *copy_string(Arena *arena, const char *bytes, size_t length);
bool same(const char *a, const char *b);

/* Copies in which the ASCII letters are all of one case. */
char *lower_case(Arena *arena, const char *string);
char *upper_case(Arena *arena, const char *string);

/* "1 tick", "3 ticks". */
char *plural(Arena *arena, long long count, const char *noun);

/* The length of the well-formed UTF-8 character at `bytes`, or 0. */
size_t utf8_length(const char *bytes, size_t available);

/* A copy that is safe to show: control characters and malformed UTF-8 become '?'. */
char *printable(Arena *arena, const char *bytes, size_t length);

/* Finds the candidate that a misspelt word most likely meant. Set `word`, then offer each one. */
typedef struct Suggestion {
    const char *word;
    const char *best; /* NULL while nothing was close */
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);

#endif
