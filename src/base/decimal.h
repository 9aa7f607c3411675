/* Reads decimal numbers from descriptions, the command line and captures, with no floating point.
 */
#ifndef CCDTC_BASE_DECIMAL_H
#define CCDTC_BASE_DECIMAL_H

#include "base/rational.h"

__extension__ typedef __int128 Int128;

enum { MAX_DECIMAL_FIGURES = 30, MAX_TYPED_EXPONENT = 100, MAX_RECORDED_EXPONENT = 999 };

/* Both forms take a sign, a decimal point and an exponent, as in "-1.5e-3". */
typedef enum DecimalForm {
    DECIMAL_TYPED,    /* by a person: underscores may group the digits, as in "1_000" */
    DECIMAL_RECORDED, /* by an instrument or a spreadsheet: the point may be a comma */
} DecimalForm;

/* `digits` times ten to the `exponent`. `digits` holds the first MAX_DECIMAL_FIGURES figures. */
typedef struct Decimal {
    Int128 digits;
    int exponent;
} Decimal;

/* Reads all of the text from `start` up to `end`. False if it is not one number. */
bool decimal_read(const char *start, const char *end, DecimalForm form, Decimal *decimal);

/*
 * Reads the typed number at the start of `*text` with every one of its figures, and moves `*text`
 * past it. NULL if there is no number, or if its exponent is larger than MAX_TYPED_EXPONENT.
 */
Rat decimal_read_exact(Arena *arena, const char **text);

/* The nearest whole number to the decimal times ten to the `shift`. False if that passes 1e35. */
bool decimal_round(Decimal decimal, int shift, Int128 *whole);

Rat decimal_value(Arena *arena, Decimal decimal);

#endif
