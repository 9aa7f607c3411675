/* Reads and writes PNG files, through libpng. */
#ifndef CCDTC_SENSOR_PNG_H
#define CCDTC_SENSOR_PNG_H

#include <stdio.h>

#include "sensor/picture.h"

/*
 * Reads any kind of PNG from a file whose first `consumed` bytes are already read. Values are kept
 * as they are, colours become their luma, and alpha and gamma are ignored. Returns NULL, or else
 * what is wrong with the file.
 */
const char *png_file_read(Arena *arena, FILE *file, int consumed, Picture *picture);

/* Writes a greyscale PNG whose `depth` is 16 or 8. Returns NULL, or else what went wrong. */
const char *png_file_write(Arena *arena, FILE *file, const Picture *picture, int depth);

#endif
