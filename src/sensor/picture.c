#include "sensor/picture.h"

#include <inttypes.h>

#include "base/text.h"

Picture picture_new(Arena *arena, size_t width, size_t height) {
    return (Picture){width, height, NEW_ARRAY(arena, uint16_t, width * height)};
}

void picture_row_bytes(const Picture *picture, size_t row, unsigned char *bytes) {
    const uint16_t *pixels = picture_row(picture, row);
    size_t width = picture->width;
    for (size_t x = 0; x < width; x++) {
        uint16_t pixel = pixels[x];
        bytes[2 * x] = (unsigned char)(pixel >> 8);
        bytes[2 * x + 1] = (unsigned char)pixel;
    }
}

const char *size_limit_error(Arena *arena, int64_t width, int64_t height) {
    if (width <= MAX_SIDE && height <= MAX_SIDE && width * height <= MAX_PIXELS)
        return NULL;
    return format(
        arena, "it has %" PRId64 " x %" PRId64 " pixels, and the limit is %d a side and %d in all",
        width, height, MAX_SIDE, MAX_PIXELS);
}

/* The old rows, or the old columns, from which one new row or column is made. */
typedef struct SourceRange {
    size_t first, count;
} SourceRange;

static SourceRange source_range(size_t index, size_t new_size, size_t old_size) {
    size_t first = index * old_size / new_size;
    size_t end = (index + 1) * old_size / new_size;
    return (SourceRange){first, end > first ? end - first : 1};
}

static uint16_t mean_of(const Picture *picture, SourceRange rows, SourceRange columns) {
    uint64_t sum = 0;
    for (size_t y = 0; y < rows.count; y++) {
        const uint16_t *pixels = picture_row(picture, rows.first + y) + columns.first;
        for (size_t x = 0; x < columns.count; x++)
            sum += pixels[x];
    }
    return (uint16_t)(sum / rows.count / columns.count);
}

Picture picture_resized(Arena *arena, const Picture *picture, size_t width, size_t height) {
    if (width == picture->width && height == picture->height)
        return *picture;
    Picture resized = picture_new(arena, width, height);
    SourceRange *columns = NEW_ARRAY(arena, SourceRange, width);
    for (size_t x = 0; x < width; x++)
        columns[x] = source_range(x, width, picture->width);
    for (size_t y = 0; y < height; y++) {
        SourceRange rows = source_range(y, height, picture->height);
        for (size_t x = 0; x < width; x++)
            picture_row(&resized, y)[x] = mean_of(picture, rows, columns[x]);
    }
    return resized;
}
