/*
 * The outputs that a constraint file holds in step.
 *
 * No command for the skew between ports is common to the vendors' tools, but all of them can time
 * outputs against a clock that leaves on a pin. So one output stands as that clock, and each of the
 * others must change within half the allowed skew of it.
 */
#ifndef CCDTC_FPGA_SKEW_H
#define CCDTC_FPGA_SKEW_H

#include "base/text.h"
#include "tree/ports.h"

typedef struct SkewGroup {
    const char *reference;     /* "H1" or "V2[0]"; NULL if there is no output */
    DevicePort reference_port; /* the port of which that is the lowest bit */
    Strings others;
    Rat margin;          /* in seconds, on each side of the reference */
    const char *summary; /* a sentence for a comment */
} SkewGroup;

/* Takes the sensor's pins and signals: those that `bindings` places, or all if it is NULL. */
SkewGroup skew_group(Arena *arena, const Design *design, const PortBinding *bindings);

#endif
