#include "base/text.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/minmax.h"

Text text_new(Arena *arena) {
    return (Text){.arena = arena, .data = arena_alloc(arena, 64, 1), .capacity = 64};
}

static void make_room(Text *text, size_t more) {
    if (text->length + more < text->capacity)
        return;
    text->capacity = 2 * (text->length + more);
    text->data = memcpy(arena_alloc(text->arena, text->capacity, 1), text->data, text->length);
}

void text_add_bytes(Text *text, const char *bytes, size_t length) {
    make_room(text, length);
    memcpy(text->data + text->length, bytes, length);
    text->length += length;
    text->data[text->length] = '\0';
}

void text_add(Text *text, const char *string) {
    text_add_bytes(text, string, strlen(string));
}

void text_vprintf(Text *text, const char *pattern, va_list args) {
    va_list again;
    va_copy(again, args);
    size_t room = text->capacity - text->length;
    int printed = vsnprintf(text->data + text->length, room, pattern, args);
    size_t length = printed < 0 ? 0 : (size_t)printed;
    if (length >= room) {
        make_room(text, length);
        vsnprintf(text->data + text->length, length + 1, pattern, again);
    }
    text->length += length;
    va_end(again);
}

void text_printf(Text *text, const char *pattern, ...) {
    va_list args;
    va_start(args, pattern);
    text_vprintf(text, pattern, args);
    va_end(args);
}

bool text_read(Arena *arena, const char *path, size_t limit, Text *text) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    *text = text_new(arena);
    char chunk[16384];
    size_t got;
    while (text->length <= limit && (got = fread(chunk, 1, sizeof chunk, file)) > 0)
        text_add_bytes(text, chunk, got);
    int problem = ferror(file) ? errno : text->length > limit ? EFBIG : 0;
    fclose(file);
    errno = problem;
    return !problem;
}

char *vformat(Arena *arena, const char *pattern, va_list args) {
    Text text = text_new(arena);
    text_vprintf(&text, pattern, args);
    return text.data;
}

char *format(Arena *arena, const char *pattern, ...) {
    va_list args;
    va_start(args, pattern);
    char *string = vformat(arena, pattern, args);
    va_end(args);
    return string;
}

char *copy_string(Arena *arena, const char *bytes, size_t length) {
    return memcpy(arena_alloc(arena, length + 1, 1), bytes, length);
}

bool same(const char *a, const char *b) {
    return strcmp(a, b) == 0;
}

static char *converted(Arena *arena, const char *string, int (*convert)(int)) {
    char *copy = copy_string(arena, string, strlen(string));
    for (char *c = copy; *c; c++)
        *c = (char)convert((unsigned char)*c);
    return copy;
}

char *lower_case(Arena *arena, const char *string) {
    return converted(arena, string, tolower);
}

char *upper_case(Arena *arena, const char *string) {
    return converted(arena, string, toupper);
}

char *plural(Arena *arena, long long count, const char *noun) {
    return format(arena, "%lld %s%s", count, noun, count == 1 ? "" : "s");
}

size_t utf8_length(const char *bytes, size_t available) {
    static const unsigned long smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char lead = (unsigned char)bytes[0];
    if (lead < 0x80)
        return 1;
    size_t length = lead >= 0xf8 ? 0 : lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc0 ? 2 : 0;
    if (!length || length > available)
        return 0;
    unsigned long code = lead & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        if ((byte & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (byte & 0x3fU);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < smallest[length] || code > 0x10ffff || surrogate ? 0 : length;
}

char *printable(Arena *arena, const char *bytes, size_t length) {
    char *copy = copy_string(arena, bytes, length);
    for (size_t i = 0; i < length;) {
        size_t step = utf8_length(copy + i, length - i);
        unsigned char byte = (unsigned char)copy[i];
        if (!step || (byte < ' ' && byte != '\t') || byte == 0x7f)
            copy[i] = '?';
        i += step ? step : 1;
    }
    return copy;
}

enum { LONGEST_SUGGESTION = 63 };

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, changes and swaps of neighbours, ignoring case. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t cost[LONGEST_SUGGESTION + 1][LONGEST_SUGGESTION + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (!i || !j) {
                cost[i][j] = i + j;
                continue;
            }
            size_t best = MIN_OF(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = MIN_OF(best, cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                best = MIN_OF(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[a_length][b_length];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    size_t length = strlen(suggestion->word);
    size_t candidate_length = strlen(candidate);
    if (length > LONGEST_SUGGESTION || candidate_length > LONGEST_SUGGESTION)
        return;
    size_t distance = edit_distance(suggestion->word, length, candidate, candidate_length);
    bool close = distance <= (length + 2) / 3 && distance < length;
    if (close && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}
