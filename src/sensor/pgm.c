#include "sensor/pgm.h"

#include <string.h>

#include "base/text.h"

#define NO_NUMBER INT64_C(-1)

static bool is_blank(int byte) {
    return byte > 0 && strchr(" \t\n\v\f\r", byte);
}

/* A comment counts as the line end that closes it. */
static int next_byte(FILE *file) {
    int byte = getc(file);
    if (byte == '#')
        while (byte != '\n' && byte != '\r' && byte != EOF)
            byte = getc(file);
    return byte;
}

/* Also takes the one blank that ends the number. */
static int64_t next_number(FILE *file) {
    int byte = next_byte(file);
    while (is_blank(byte))
        byte = next_byte(file);
    if (byte < '0' || byte > '9')
        return NO_NUMBER;
    int64_t number = 0;
    for (; byte >= '0' && byte <= '9' && number <= UINT32_MAX; byte = next_byte(file))
        number = 10 * number + (byte - '0');
    return is_blank(byte) || byte == EOF ? number : NO_NUMBER;
}

static int64_t next_binary(FILE *file, bool is_16_bit) {
    int high = is_16_bit ? getc_unlocked(file) : 0;
    int low = getc_unlocked(file);
    return low == EOF ? NO_NUMBER : 256 * high + low;
}

static const char *read_raster(Arena *arena, FILE *file, bool is_plain, int64_t white,
                               const Picture *picture) {
    for (size_t i = 0; i < picture->width * picture->height; i++) {
        int64_t value = is_plain ? next_number(file) : next_binary(file, white > UINT8_MAX);
        if (value == NO_NUMBER || value > white) {
            const char *error = value > white ? "a value is above the maximum that the header gives"
                                : feof(file)  ? "it ends too soon"
                                              : "a value is not a number";
            return format(arena, "%s, at row %zu, column %zu", error, i / picture->width + 1,
                          i % picture->width + 1);
        }
        picture->pixels[i] = (uint16_t)value;
    }
    return NULL;
}

const char *pgm_file_read(Arena *arena, FILE *file, bool is_plain, Picture *picture) {
    int64_t width = next_number(file);
    int64_t height = next_number(file);
    int64_t white = next_number(file);
    if (width < 1 || height < 1)
        return "its header lacks a width and a height of at least 1";
    if (white < 1 || white > UINT16_MAX)
        return "its header lacks a maximum value from 1 to 65535";
    const char *too_large = size_limit_error(arena, width, height);
    if (too_large)
        return too_large;
    *picture = picture_new(arena, (size_t)width, (size_t)height);
    return read_raster(arena, file, is_plain, white, picture);
}

void pgm_file_write(Arena *arena, FILE *file, const Picture *picture) {
    fprintf(file, "P5\n%zu %zu\n%d\n", picture->width, picture->height, UINT16_MAX);
    unsigned char *bytes = NEW_ARRAY(arena, unsigned char, 2 * picture->width);
    for (size_t y = 0; y < picture->height; y++) {
        picture_row_bytes(picture, y, bytes);
        fwrite(bytes, 2, picture->width, file);
    }
}
