/* Reads the numbers, units and sample rates in captures, with no floating point. */
#ifndef CCDTC_CAPTURE_NUMBER_H
#define CCDTC_CAPTURE_NUMBER_H

#include "base/decimal.h"
#include "capture/lines.h"

/* Reads the whole slice as one number, such as "-1.5", "1,5" or "15E-1". */
bool slice_decimal(Slice slice, Decimal *decimal);

/* The seconds in a unit such as "ms", "fs" or "nanoseconds", as a power of ten. */
bool time_unit_exponent(const char *name, int *exponent);

/* The period of the sample rate that follows `label`, such as "24 MHz" or "24000000", or NULL. */
Rat sigrok_period(Arena *arena, Slice text, const char *label);

#endif
