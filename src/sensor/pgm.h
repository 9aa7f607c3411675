/* Reads and writes PGM files, the greyscale format of Netpbm. */
#ifndef CCDTC_SENSOR_PGM_H
#define CCDTC_SENSOR_PGM_H

#include <stdbool.h>
#include <stdio.h>

#include "sensor/picture.h"

/*
 * Reads the rest of a file after its first two bytes, which are "P2" for the plain (text) form and
 * "P5" for the binary form. Values are not rescaled. Returns NULL, or else what is wrong with the
 * file.
 */
const char *pgm_file_read(Arena *arena, FILE *file, bool is_plain, Picture *picture);

/* Writes the binary form, with 16 bits for each pixel. */
void pgm_file_write(Arena *arena, FILE *file, const Picture *picture);

#endif
