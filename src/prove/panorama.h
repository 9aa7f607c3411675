/*
 * The levels that some pins really reach together, in each frame.
 *
 * One panorama of all the pins that ratings and `always` read usually serves them all. Where that
 * one would be too large, each measure has its own.
 */
#ifndef CCDTC_PROVE_PANORAMA_H
#define CCDTC_PROVE_PANORAMA_H

#include "prove/survey.h"

typedef struct Sighting {
    const Level *levels; /* for each pin of the design; 0 for those not watched */
    const Edge *edge;    /* one that ends at such an instant */
    bool at_defaults;    /* whether it is reached at the default params; then `edge` is too */
} Sighting;

typedef VEC(Sighting) Sightings;

typedef struct Panorama {
    Survey *survey;
    Sightings *sightings; /* for each frame, the earliest first */
} Panorama;

/* Of a graph of WATCH_LEVELS. */
const Panorama *panorama_new(const Graph *graph);

#endif
