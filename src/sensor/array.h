/*
 * The vertical registers: rows of charge that all move together. A shift takes time in proportion
 * to one row, not to the whole array. Only the active columns are stored, since no light reaches
 * the others.
 */
#ifndef CCDTC_SENSOR_ARRAY_H
#define CCDTC_SENSOR_ARRAY_H

#include "sensor/picture.h"
#include "tree/structure.h"

typedef struct ChargeRow {
    const float *charge; /* NULL if there is none; whole numbers are exact up to 2^24 */
    uint32_t exposures;  /* how many times a row of the scene was added to it */
    uint16_t source;     /* the row of the scene that was added last */
} ChargeRow;

typedef struct ChargeArray ChargeArray;

/* The scene has the size of the active area. */
ChargeArray *array_new(Arena *arena, const Structure *structure, const Picture *scene);

/*
 * Adds `gain` times the scene to the active rows whose positions are `first`, `first + stride` and
 * so on. Position 0 is next to the horizontal register, whether that row is active or not.
 */
void array_expose(ChargeArray *array, size_t first, size_t stride, double gain);

/*
 * Adds `gain` times the scene to the rows at their present positions, as smear does. Unlike
 * array_expose(), it adds only charge, and does not count as a row of the scene.
 */
void array_add_light(ChargeArray *array, double gain);

/* Adds any light that is still pending. Call it when the light or the rate of shifts changes. */
void array_flush_light(ChargeArray *array);

/*
 * Moves every row one step towards the horizontal register, or away from it. Returns the row that
 * leaves the array, which is valid until the next call.
 */
const ChargeRow *array_shift(ChargeArray *array, bool forwards);

/* How many rows of the scene the array holds. */
int64_t array_scene_rows(const ChargeArray *array);

#endif
