/* Writes FITS files, through CFITSIO. */
#ifndef CCDTC_SENSOR_FITS_H
#define CCDTC_SENSOR_FITS_H

#include <stdio.h>

#include "sensor/picture.h"

typedef struct FitsHeader {
    const char *device, *mode;
    double exposure; /* seconds */
    unsigned column_binning, row_binning;
} FitsHeader;

/* Writes unsigned 16-bit pixels, the top row first. Returns NULL, or else what went wrong. */
const char *fits_file_write(Arena *arena, FILE *file, const Picture *picture,
                            const FitsHeader *header);

#endif
