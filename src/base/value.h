/*
 * A quantity that may have a tolerance.
 *
 * A value is its nominal amount plus a weighted sum of knobs. A knob is one independent source of
 * deviation, such as the "+- 0.1 V" of one level, so a value defined from another moves with it
 * and their difference does not move at all. Sums and scalings are exact. Any other operation on
 * moving values adds a nameless knob that covers its error: the range is then safe but may be wide.
 */
#ifndef CCDTC_BASE_VALUE_H
#define CCDTC_BASE_VALUE_H

#include "base/units.h"

typedef struct ErrorSymbol {
    const char *name; /* "V1.low", or NULL for the error of an operation that is not linear */
    Dimension dimension;
    Rat nominal;
    Rat down, up; /* the least and the greatest deviation from nominal */
} ErrorSymbol;

typedef struct ErrorTerm {
    const ErrorSymbol *symbol;
    Rat weight; /* never 0 */
} ErrorTerm;

typedef struct Value {
    Dimension dimension;
    Rat nominal; /* in base units */
    size_t term_count;
    const ErrorTerm *terms;
} Value;

Value value_exact(Rat amount, Dimension dimension);

/* `value` plus a new knob that moves from `down` to `up`. */
Value value_with_error(Arena *arena, Value value, const char *name, Rat down, Rat up);

/* The ends of the range that the knobs allow. */
Rat value_low(Arena *arena, Value value);
Rat value_high(Arena *arena, Value value);

/* Whether the ends are really reached, that is, no knob is nameless. */
bool value_is_tight(Value value);

/* Whether both have the same nominal and lean alike on the same knobs. Either may be NULL. */
bool value_equal(const Value *a, const Value *b);

/* Where a lean's knob stands when the value is at its highest, or else its lowest. */
Rat error_term_setting(Arena *arena, ErrorTerm term, bool highest);

Value value_add(Arena *arena, Value a, Value b);
Value value_sub(Arena *arena, Value a, Value b);
Value value_scale(Arena *arena, Value a, Rat factor);
Value value_mul(Arena *arena, Value a, Value b);
Value value_div(Arena *arena, Value a, Value b); /* b cannot reach 0 */
Value value_abs(Arena *arena, Value a);
Value value_min(Arena *arena, Value a, Value b);
Value value_max(Arena *arena, Value a, Value b);

#endif
