/* The values of the timer, rtl_templates/ccdtc_timer.v: a linear-feedback shift register. */
#ifndef CCDTC_SYNTH_LFSR_H
#define CCDTC_SYNTH_LFSR_H

#include <stdint.h>

#include "base/arena.h"

enum { MIN_LFSR_WIDTH = 2, MAX_LFSR_WIDTH = 61 };

/* The bits whose inverted parity is shifted in. They give 2^width - 1 values, starting from 0. */
uint64_t lfsr_taps(unsigned width);

uint64_t lfsr_next(unsigned width, uint64_t value);

/* The value after so many ticks, in time that grows with their logarithm. */
uint64_t lfsr_value(unsigned width, uint64_t ticks);

/* A mask of few bits that tell the value at `tick` from all the others of the first `length`. */
uint64_t lfsr_distinguishing_bits(unsigned width, uint64_t tick, uint64_t length);

#endif
