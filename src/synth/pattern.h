/* Turns a short straight run of parts into a pattern. */
#ifndef CCDTC_SYNTH_PATTERN_H
#define CCDTC_SYNTH_PATTERN_H

#include "base/map.h"
#include "synth/plan.h"

/* The length of one mode's block, or 0 unless it is only sets and steps, within MAX_PERIOD. */
unsigned straight_ticks(const Block *block, unsigned gear);

/* The pattern of such a block. `known` holds the patterns so far. */
const Pattern *pattern_of(Map *known, const Block *block, const char *wave);

/* Whether it changes the pin at all, and whether it does in its first tick. It may be NULL. */
bool pattern_sets(const Pattern *pattern, size_t pin);
bool pattern_starts_with(const Pattern *pattern, size_t pin);

#endif
