/* The result of a virtual sensor: a picture, and a description of it in words. */
#ifndef CCDTC_SENSOR_READOUT_H
#define CCDTC_SENSOR_READOUT_H

#include "base/rational.h"
#include "sensor/picture.h"

/* A sign that the timing does not read the sensor as it should. */
typedef struct ReadoutFault {
    const char *kind; /* one word, which docs/images.md lists */
    const char *message;
} ReadoutFault;

typedef struct Readout {
    Picture picture;     /* all zeros if there is no picture */
    const char *absence; /* why there is no picture, as a clause; otherwise NULL */

    int64_t exposure; /* in the stream's unit of time */
    unsigned column_binning, row_binning;
    VEC(const char *) facts; /* what looks deliberate: outputs, binning, windows, dumps */
    VEC(ReadoutFault) faults;
} Readout;

/* "1000 x 512 pixels, exposed for 20.6 ms". `unit` is that of the stream, in seconds. */
const char *readout_headline(Arena *arena, const Readout *readout, Rat unit);

#endif
