/* Numbers as captures write them. None goes through floating point. */
#ifndef CCDTC_CAPTURE_NUMBER_H
#define CCDTC_CAPTURE_NUMBER_H

#include "base/decimal.h"
#include "capture/lines.h"

/* All of the slice: "-1.5", "1,5" or "15E-1". */
bool slice_decimal(Slice slice, Decimal *decimal);

/* The seconds in a unit such as "ms", "fs" or "nanoseconds", as a power of ten. */
bool time_unit_exponent(const char *name, int *exponent);

/* One over the rate that follows `label`, "24 MHz" or "24000000"; NULL if there is none. */
Rat sigrok_period(Arena *arena, Slice text, const char *label);

#endif
