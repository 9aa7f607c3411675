/* Which statement to point at for a measurement, and what to say about changing it. */
#ifndef CCDTC_PROVE_BLAME_H
#define CCDTC_PROVE_BLAME_H

#include "tree/place.h"

typedef struct Blame {
    Span span; /* NOWHERE if no statement stands out */
    Place place;
    int64_t tick;     /* the moment to name with the place */
    const char *help; /* or NULL */
} Blame;

/* The last setting of one of the pins, up to that tick. */
Blame blame_setting(Arena *arena, const Witness *witness, int64_t tick, PinSet pins);

/* A wait within a measurement that should be `change` ticks longer, or shorter if negative. */
Blame blame_wait(Arena *arena, const Design *design, const Witness *witness, int64_t change,
                 PinSet pins);

/* The loop within a measurement that sets the counted pins, or else the setting that ends it. */
Blame blame_loop(Arena *arena, const Witness *witness, PinSet counted, PinSet ending);

#endif
