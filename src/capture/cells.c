#include "capture/cells.h"

#include <string.h>

/*
 * The length in bytes of the space at the start or the end of the slice, or 0 if there is none.
 * A no-break space counts, in UTF-8 or in Windows-1252.
 */
static size_t space_length(Slice slice, bool at_end) {
    size_t length = slice_length(slice);
    if (!length)
        return 0;
    const char *byte = at_end ? slice.end - 1 : slice.start;
    if (*byte == ' ' || *byte == '\t' || *byte == '\r')
        return 1;
    if (!(*byte & 0x80))
        return 0;
    if (length >= 2 && memcmp(at_end ? byte - 1 : byte, "\xc2\xa0", 2) == 0)
        return 2;
    return *byte == '\xa0' && !(at_end && length >= 2 && byte[-1] & 0x80);
}

static Slice trimmed(Slice slice) {
    for (size_t length; (length = space_length(slice, false));)
        slice.start += length;
    for (size_t length; (length = space_length(slice, true));)
        slice.end -= length;
    return slice;
}

void cells_split(Arena *arena, Slice line, char separator, CsvCells *cells) {
    cells->count = 0;
    for (const char *next = line.start; next <= line.end; next++) {
        Slice cell = {next, NULL};
        for (bool is_quoted = false; next < line.end && (is_quoted || *next != separator); next++)
            is_quoted ^= *next == '"';
        cell.end = next;
        cell = trimmed(cell);
        if (slice_length(cell) >= 2 && *cell.start == '"' && cell.end[-1] == '"')
            cell = trimmed((Slice){cell.start + 1, cell.end - 1});
        if (cells->count < cells->capacity)
            cells->items[cells->count++] = cell;
        else
            PUSH(arena, cells, cell);
    }
    while (cells->count && !slice_length(cells->items[cells->count - 1]))
        cells->count--;
}
