#include "tree/clock_error.h"

#include "base/text.h"
#include "base/units.h"

const char *tolerance_text(Arena *arena, Rat fraction) {
    bool is_small = rat_compare(fraction, rat_fraction(arena, 1, 1000)) < 0;
    return format(arena, "%s %s",
                  rat_text(arena, rat_scale(arena, fraction, is_small ? 1000000 : 100), 4),
                  is_small ? "ppm" : "%");
}

const char *clock_error_text(Arena *arena, ClockError error) {
    Text text = text_new(arena);
    if (error.tolerance)
        text_printf(&text, "a clock that is up to %s fast or slow",
                    tolerance_text(arena, error.tolerance));
    if (error.duty)
        text_printf(&text, "%sa duty-cycle error of up to %s at the DDR outputs",
                    text.length ? ", and for " : "", quantity_text(arena, error.duty, DIM_TIME));
    return text.length ? text.data : NULL;
}
