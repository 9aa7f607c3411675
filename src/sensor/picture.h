/* Greyscale pictures with 16 bits for each pixel. They hold scenes, and what a sensor reads out. */
#ifndef CCDTC_SENSOR_PICTURE_H
#define CCDTC_SENSOR_PICTURE_H

#include <stdint.h>

#include "base/arena.h"

/* The limits on the size of a scene, a sensor or a picture. */
enum { MAX_SIDE = UINT16_MAX, MAX_PIXELS = 1 << 27 };

/* The pixels are stored row by row, from the top. A struct of all zeros means no picture. */
typedef struct Picture {
    size_t width, height;
    uint16_t *pixels;
} Picture;

/* A black picture. */
Picture picture_new(Arena *arena, size_t width, size_t height);

static inline uint16_t *picture_row(const Picture *picture, size_t row) {
    return picture->pixels + row * picture->width;
}

/* Writes a row as two bytes for each pixel, the high byte first. */
void picture_row_bytes(const Picture *picture, size_t row, unsigned char *bytes);

/* NULL if a picture may have this size, and otherwise a clause that says why not. */
const char *size_limit_error(Arena *arena, int64_t width, int64_t height);

/* Shrinking averages the old pixels that each new pixel covers, and enlarging repeats pixels. */
Picture picture_resized(Arena *arena, const Picture *picture, size_t width, size_t height);

#endif
