#include "base/decode.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>

#include "base/minmax.h"

static bool starts_with(const char *bytes, size_t length, const char *prefix, size_t size) {
    return length >= size && memcmp(bytes, prefix, size) == 0;
}

const char *wide_encoding(const char *bytes, size_t length) {
    if (starts_with(bytes, length, "\xff\xfe\0\0", 4))
        return "UTF-32LE";
    if (starts_with(bytes, length, "\0\0\xfe\xff", 4))
        return "UTF-32BE";
    bool has_pairs = length >= 4;
    if (starts_with(bytes, length, "\xff\xfe", 2) ||
        (has_pairs && bytes[0] && !bytes[1] && bytes[2] && !bytes[3]))
        return "UTF-16LE";
    if (starts_with(bytes, length, "\xfe\xff", 2) ||
        (has_pairs && !bytes[0] && bytes[1] && !bytes[2] && bytes[3]))
        return "UTF-16BE";
    return NULL;
}

static bool is_utf8(const char *bytes, size_t length) {
    for (size_t i = 0, step; i < length; i += step) {
        step = utf8_length(bytes + i, length - i);
        if (!step)
            return false;
    }
    return true;
}

/* Where the system lacks the encoding, the bytes stay as they are and the reader finds them stray.
 */
static Text convert(Arena *arena, const char *encoding, size_t unit, const char *bytes,
                    size_t length) {
    Text text = text_new(arena);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        text_add_bytes(&text, bytes, length);
        return text;
    }
    char *next = (char *)bytes;
    while (length) {
        char chunk[4096];
        char *end = chunk;
        size_t room = sizeof chunk;
        bool is_stuck =
            iconv(converter, &next, &length, &end, &room) == (size_t)-1 && errno != E2BIG;
        text_add_bytes(&text, chunk, (size_t)(end - chunk));
        if (is_stuck) {
            size_t skipped = MIN_OF(unit, length);
            text_add(&text, "\xef\xbf\xbd");
            next += skipped;
            length -= skipped;
        }
    }
    iconv_close(converter);
    return text;
}

/* A line end that went unseen would leave the lines after a // comment inside it. */
static size_t line_end_length(const char *bytes, size_t length) {
    static const char *const ends[] = {"\r\n", "\r", "\xc2\x85", "\xe2\x80\xa8", "\xe2\x80\xa9"};
    if (*bytes != '\r' && !(*bytes & 0x80))
        return 0;
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        if (starts_with(bytes, length, ends[i], strlen(ends[i])))
            return strlen(ends[i]);
    return 0;
}

Text decode_text(Arena *arena, const char *bytes, size_t length) {
    const char *wide = wide_encoding(bytes, length);
    size_t mark = starts_with(bytes, length, "\xef\xbb\xbf", 3) ? 3 : 0;
    Text text = text_new(arena);
    if (wide)
        text = convert(arena, wide, strstr(wide, "32") ? 4 : 2, bytes, length);
    else if (!is_utf8(bytes, length))
        text = convert(arena, mark ? "UTF-8" : "WINDOWS-1252", 1, bytes, length);
    else
        text_add_bytes(&text, bytes, length);

    size_t kept = 0;
    size_t i = starts_with(text.data, text.length, "\xef\xbb\xbf", 3) ? 3 : 0;
    while (i < text.length) {
        size_t end = line_end_length(text.data + i, text.length - i);
        text.data[kept++] = (char)(end ? '\n' : text.data[i]);
        i += end ? end : 1;
    }
    text.data[kept] = '\0';
    text.length = kept;
    return text;
}
