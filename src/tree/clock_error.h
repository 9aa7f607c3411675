/* How far the clock that times the outputs can be from its nominal timing. */
#ifndef CCDTC_TREE_CLOCK_ERROR_H
#define CCDTC_TREE_CLOCK_ERROR_H

#include "base/rational.h"

/* A member is NULL if the clock has no such error. In a Design, `duty` is less than any tick. */
typedef struct ClockError {
    Rat tolerance; /* the frequency can be off by this fraction of itself, in either direction */
    Rat duty;      /* with DDR outputs, each odd tick can start this many seconds early or late */
    Rat jitter;    /* one period of the outputs' clock can be this many seconds short */
} ClockError;

/* A fraction as "10 %" or "50 ppm". */
const char *tolerance_text(Arena *arena, Rat fraction);

/* Those that the proof takes in, as "a clock that is up to 10 % fast or slow"; NULL if none. */
const char *clock_error_text(Arena *arena, ClockError error);

#endif
