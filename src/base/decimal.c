#include "base/decimal.h"

#include <string.h>

enum { MAX_PLACES = 35 };

/* A number as it was found in a text. */
typedef struct Scan {
    Decimal decimal;
    const char *dropped; /* the first figure that `decimal` has no room for, or NULL */
    const char *digits_end, *end;
} Scan;

static bool is_digit(const char *next, const char *end) {
    return next < end && *next >= '0' && *next <= '9';
}

/* Moves past a sign, and past the Unicode minus and hyphens too. */
static bool read_minus(const char **next, const char *end) {
    if (end - *next >= 3 && **next == '\xe2' &&
        (memcmp(*next, "\u2212", 3) == 0 || memcmp(*next, "\u2010", 3) == 0 ||
         memcmp(*next, "\u2011", 3) == 0)) {
        *next += 3;
        return true;
    }
    return *next < end && (**next == '-' || **next == '+') && *(*next)++ == '-';
}

/* Takes the exponent that follows the digits, if there is one. False if it is too large. */
static bool scan_exponent(Scan *scan, const char *end, int largest) {
    const char *next = scan->end = scan->digits_end;
    if (next == end || (*next != 'e' && *next != 'E'))
        return true;
    next++;
    bool is_negative = read_minus(&next, end);
    int size = 0;
    for (; is_digit(next, end) && size <= largest; scan->end = ++next)
        size = 10 * size + *next - '0';
    scan->decimal.exponent += is_negative ? -size : size;
    return size <= largest;
}

static inline bool scan_decimal(const char *next, const char *end, DecimalForm form, Scan *scan) {
    bool is_negative = read_minus(&next, end);
    bool is_typed = form == DECIMAL_TYPED, has_digit = false, has_point = false;
    Decimal number = {0};
    const char *dropped = NULL;
    for (int figures = 0; next < end; next++) {
        if (!is_digit(next, end)) {
            if (!has_point && (*next == '.' || (*next == ',' && !is_typed)))
                has_point = true;
            else if (*next != '_' || !is_typed || !has_digit)
                break;
            continue;
        }
        has_digit = true;
        if (figures < MAX_DECIMAL_FIGURES) {
            number.digits = 10 * number.digits + (*next - '0');
            figures += number.digits != 0;
            number.exponent -= has_point;
        } else {
            dropped = dropped ? dropped : next;
            number.exponent += !has_point;
        }
    }
    *scan = (Scan){
        {is_negative ? -number.digits : number.digits, number.exponent}, dropped, next, next};
    return has_digit &&
           scan_exponent(scan, end, is_typed ? MAX_TYPED_EXPONENT : MAX_RECORDED_EXPONENT);
}

bool decimal_read(const char *start, const char *end, DecimalForm form, Decimal *decimal) {
    Scan scan;
    if (!scan_decimal(start, end, form, &scan) || scan.end != end)
        return false;
    *decimal = scan.decimal;
    return true;
}

Rat decimal_read_exact(Arena *arena, const char **text) {
    Scan scan;
    if (!scan_decimal(*text, *text + strlen(*text), DECIMAL_TYPED, &scan))
        return NULL;
    *text = scan.end;
    Rat value = decimal_value(arena, scan.decimal);
    int sign = rat_sign(value), place = scan.decimal.exponent;
    for (const char *next = scan.dropped; next && next < scan.digits_end; next++)
        if (is_digit(next, scan.digits_end))
            value = rat_add(arena, value,
                            decimal_value(arena, (Decimal){(Int128)sign * (*next - '0'), --place}));
    return value;
}

static Int128 power_of_ten(int exponent) {
    Int128 power = 1;
    while (exponent-- > 0)
        power *= 10;
    return power;
}

bool decimal_round(Decimal decimal, int shift, Int128 *whole) {
    int exponent = decimal.exponent + shift;
    Int128 size = decimal.digits < 0 ? -decimal.digits : decimal.digits;
    if (!size || exponent < -MAX_PLACES) {
        size = 0;
    } else if (exponent < 0) {
        Int128 divisor = power_of_ten(-exponent);
        size = (size + divisor / 2) / divisor;
    } else {
        const Int128 largest = (Int128)INT64_C(100000000000000000) * INT64_C(100000000000000000);
        for (; exponent > 0 && size < largest; exponent--)
            size *= 10;
        if (exponent > 0)
            return false;
    }
    *whole = decimal.digits < 0 ? -size : size;
    return true;
}

Rat decimal_value(Arena *arena, Decimal decimal) {
    const int64_t half = INT64_C(1000000000000000000);
    Rat high = rat_scale(arena, rat_int(arena, (int64_t)(decimal.digits / half)), half);
    return rat_mul(arena, rat_add(arena, high, rat_int(arena, (int64_t)(decimal.digits % half))),
                   rat_power_of_ten(arena, decimal.exponent));
}
