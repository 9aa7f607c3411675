#include "capture/number.h"

#include <string.h>
#include <strings.h>

#include "base/units.h"

bool slice_decimal(Slice slice, Decimal *decimal) {
    return decimal_read(slice.start, slice.end, DECIMAL_RECORDED, decimal);
}

bool time_unit_exponent(const char *name, int *exponent) {
    static const struct {
        const char *name;
        int exponent;
    } words[] = {{"seconds", 0},      {"milliseconds", -3}, {"microseconds", -6},
                 {"nanoseconds", -9}, {"picoseconds", -12}, {"femtoseconds", -15},
                 {"fs", -15}};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(name, words[i].name) == 0) {
            *exponent = words[i].exponent;
            return true;
        }
    }
    const Unit *unit = unit_find(name);
    if (!unit || !dimension_equal(unit->dimension, DIM_TIME))
        return false;
    *exponent = unit->exponent;
    return true;
}

Rat sigrok_period(Arena *arena, Slice text, const char *label) {
    const char *next = strstr(copy_string(arena, text.start, slice_length(text)), label);
    if (!next)
        return NULL;
    next += strlen(label);
    next += strspn(next, " ");
    Slice number = {next, next + strspn(next, "0123456789.")};
    Decimal rate;
    if (!slice_decimal(number, &rate) || !rate.digits || slice_length(number) > MAX_DECIMAL_FIGURES)
        return NULL;
    next = number.end + strspn(number.end, " ");
    size_t length = strspn(next, "kMGHz");
    const Unit *unit = length ? unit_find(copy_string(arena, next, length)) : NULL;
    if (length && (!unit || !dimension_equal(unit->dimension, DIM_FREQUENCY)))
        return NULL;
    rate.exponent += unit ? unit->exponent : 0;
    return rat_div(arena, rat_int(arena, 1), decimal_value(arena, rate));
}
