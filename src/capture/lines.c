#include "capture/lines.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

#include "base/decode.h"

enum { CHUNK = 1 << 16, BUFFER_SIZE = MAX_LINE_LENGTH + 2 * CHUNK + 1, MAX_SHOWN = 40 };

typedef struct LineBuffer {
    FILE *file;
    bool has_started, has_ended;
    bool is_wide, has_cr_line_ends;
    iconv_t converter;
    char raw[CHUNK];
    size_t raw_length; /* of what is read but not yet converted */
    char text[BUFFER_SIZE];
    size_t length; /* of the block and the part of a line after it */
} LineBuffer;

LineReader lines_open(Diagnostics *diags, FILE *file, const char *path) {
    LineBuffer *buffer = NEW(diags->arena, LineBuffer);
    buffer->file = file;
    return (LineReader){buffer->text,   buffer->text, 1,
                        .diags = diags, .path = path, .buffer = buffer};
}

void lines_close(LineReader *lines) {
    if (lines->buffer->is_wide)
        iconv_close(lines->buffer->converter);
    lines->buffer->is_wide = false;
}

static bool fail(LineReader *lines, const char *reason) {
    diag_error(lines->diags, NOWHERE, "cannot read '%s' at line %zu: %s", lines->path,
               lines->number, reason);
    lines->has_failed = true;
    return false;
}

static bool choose_encoding(LineReader *lines) {
    LineBuffer *buffer = lines->buffer;
    const char *encoding = wide_encoding(buffer->raw, buffer->raw_length);
    if (!encoding)
        return true;
    buffer->converter = iconv_open("UTF-8", encoding);
    buffer->is_wide = (intptr_t)buffer->converter != -1;
    return buffer->is_wide || fail(lines, "this system cannot decode its encoding");
}

static bool convert_chunk(LineReader *lines) {
    LineBuffer *buffer = lines->buffer;
    char *in = buffer->raw;
    char *out = buffer->text + buffer->length;
    size_t room = BUFFER_SIZE - 1 - buffer->length;
    bool is_stuck = iconv(buffer->converter, &in, &buffer->raw_length, &out, &room) == (size_t)-1 &&
                    (errno != EINVAL || buffer->has_ended);
    memmove(buffer->raw, in, buffer->raw_length);
    buffer->length = (size_t)(out - buffer->text);
    return !is_stuck || fail(lines, "it has a broken character here or soon after");
}

static void inspect_first_chunk(LineBuffer *buffer) {
    if (buffer->length >= 3 && memcmp(buffer->text, "\xef\xbb\xbf", 3) == 0) {
        buffer->length -= 3;
        memmove(buffer->text, buffer->text + 3, buffer->length);
    }
    buffer->has_cr_line_ends =
        memchr(buffer->text, '\r', buffer->length) && !memchr(buffer->text, '\n', buffer->length);
    buffer->has_started = true;
}

static bool read_chunk(LineReader *lines) {
    LineBuffer *buffer = lines->buffer;
    size_t old_length = buffer->length;
    bool is_direct = buffer->has_started && !buffer->is_wide;
    size_t wanted = CHUNK - buffer->raw_length;
    size_t got = fread(is_direct ? buffer->text + old_length : buffer->raw + buffer->raw_length, 1,
                       wanted, buffer->file);
    if (ferror(buffer->file))
        return fail(lines, strerror(errno));
    buffer->has_ended = got < wanted;
    *(is_direct ? &buffer->length : &buffer->raw_length) += got;

    if (!buffer->has_started && !choose_encoding(lines))
        return false;
    if (buffer->is_wide && !convert_chunk(lines))
        return false;
    if (!buffer->is_wide && !is_direct) {
        memcpy(buffer->text, buffer->raw, got);
        buffer->length = got;
        buffer->raw_length = 0;
    }
    if (!buffer->has_started)
        inspect_first_chunk(buffer);
    for (size_t i = old_length; buffer->has_cr_line_ends && i < buffer->length; i++)
        if (buffer->text[i] == '\r')
            buffer->text[i] = '\n';
    return true;
}

/* The block stays in place if nothing follows it, so that errors can show its last line. */
bool lines_refill(LineReader *lines) {
    LineBuffer *buffer = lines->buffer;
    size_t rest = buffer->length - (size_t)(lines->end - buffer->text);
    if (lines->has_failed)
        return false;
    if (!rest && !buffer->raw_length && buffer->has_started && !buffer->has_ended) {
        int byte = getc(buffer->file);
        buffer->has_ended = byte == EOF && !ferror(buffer->file);
        ungetc(byte, buffer->file);
    }
    if (buffer->has_ended && !rest)
        return false;
    memmove(buffer->text, lines->end, rest);
    buffer->length = rest;
    lines->next = lines->end = buffer->text;

    size_t whole = 0;
    while (!whole && !buffer->has_ended) {
        if (buffer->length > MAX_LINE_LENGTH)
            return fail(lines, "the line is longer than 1 MB");
        size_t searched = buffer->length;
        if (!read_chunk(lines))
            return false;
        for (size_t i = buffer->length; i > searched && !whole; i--)
            whole = buffer->text[i - 1] == '\n' ? i : 0;
    }
    if (!whole && buffer->length) {
        buffer->text[buffer->length] = '\0';
        lines->is_truncated = strspn(buffer->text, " \t\r") < buffer->length;
        buffer->text[buffer->length++] = '\n';
        whole = buffer->length;
    }
    lines->end = buffer->text + whole;
    return whole > 0;
}

bool lines_peek(LineReader *lines, Slice *line) {
    if (lines->has_failed || (lines->next == lines->end && !lines_refill(lines)))
        return false;
    *line = (Slice){lines->next, memchr(lines->next, '\n', (size_t)(lines->end - lines->next))};
    return true;
}

void lines_skip(LineReader *lines, Slice line) {
    lines->next = line.end + 1;
    lines->number++;
}

Slice lines_last(LineReader *lines) {
    if (lines->end == lines->buffer->text)
        return (Slice){lines->end, lines->end};
    lines->number--;
    return (Slice){lines->end - 1, lines->end - 1};
}

static Span span_of(const LineReader *lines, Slice place) {
    const char *start = place.start;
    const char *end = place.end;
    while (start > lines->buffer->text && start[-1] != '\n')
        start--;
    while (end < lines->end && *end != '\n' && *end != '\r')
        end++;
    Source *source = source_new(lines->diags->arena, lines->path, start, (size_t)(end - start));
    source->lines_before = lines->number - 1;
    return (Span){source, (size_t)(place.start - start), (size_t)(place.end - start)};
}

Diag *lines_error(LineReader *lines, Slice place, const char *pattern, ...) {
    va_list args;
    va_start(args, pattern);
    const char *message = vformat(lines->diags->arena, pattern, args);
    va_end(args);
    lines->has_failed = true;
    return diag_error(lines->diags, span_of(lines, place), "%s", message);
}

bool slice_is(Slice slice, const char *text) {
    return slice_length(slice) == strlen(text) && memcmp(slice.start, text, strlen(text)) == 0;
}

const char *slice_text(Arena *arena, Slice slice) {
    for (const char *byte = slice.start; byte < slice.end; byte++)
        if (*byte & 0x80)
            return decode_text(arena, slice.start, slice_length(slice)).data;
    return copy_string(arena, slice.start, slice_length(slice));
}

const char *slice_for_message(Arena *arena, Slice slice) {
    size_t length = slice_length(slice);
    return length > MAX_SHOWN ? format(arena, "%s...", printable(arena, slice.start, MAX_SHOWN))
                              : printable(arena, slice.start, length);
}
