/* How far the clock that times the outputs can be from its nominal timing. */
#ifndef CCDTC_TREE_CLOCK_ERROR_H
#define CCDTC_TREE_CLOCK_ERROR_H

#include "base/rational.h"

/* A member is NULL if the clock has no such error. */
typedef struct ClockError {
    Rat tolerance; /* the frequency can be off by this fraction of itself, in either direction */
    Rat duty;      /* with DDR outputs, each odd tick can start this many seconds early or late */
    Rat jitter;    /* one period of the outputs' clock can be this many seconds short */
} ClockError;

#endif
