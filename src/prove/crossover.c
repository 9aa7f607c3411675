/* The voltage is monotonic in each of its six figures, so its extremes lie at their limits. */
#include "prove/crossover.h"

/* An edge's time is from 10 % to 90 %, so the whole ramp takes 5 / 4 of it. */
static Rat seconds_per_volt(Arena *arena, Rat time, Rat low, Rat high) {
    Rat swing = rat_abs(arena, rat_sub(arena, high, low));
    return rat_sign(swing) ? rat_div(arena, rat_scale(arena, time, 5), rat_scale(arena, swing, 4))
                           : rat_int(arena, 0);
}

static Rat mean(Arena *arena, Rat a, Rat b) {
    return rat_div(arena, rat_add(arena, a, b), rat_int(arena, 2));
}

/* Ramps that miss each other meet at the last level that both reach. */
static Rat crossover(Arena *arena, const Rat *figures, Rat skew, bool highest) {
    Rat bottom = rat_max(figures[CROSSOVER_RISING_LOW], figures[CROSSOVER_FALLING_LOW]);
    Rat top = rat_min(figures[CROSSOVER_RISING_HIGH], figures[CROSSOVER_FALLING_HIGH]);
    if (!skew)
        return highest ? top : bottom;
    Rat rising = seconds_per_volt(arena, figures[CROSSOVER_RISE], figures[CROSSOVER_RISING_LOW],
                                  figures[CROSSOVER_RISING_HIGH]);
    Rat falling = seconds_per_volt(arena, figures[CROSSOVER_FALL], figures[CROSSOVER_FALLING_LOW],
                                   figures[CROSSOVER_FALLING_HIGH]);
    Rat both = rat_add(arena, rising, falling);
    if (!rat_sign(both))
        return (rat_sign(skew) ? rat_sign(skew) > 0 : highest) ? top : bottom;
    Rat first = mean(arena, figures[CROSSOVER_RISING_LOW], figures[CROSSOVER_RISING_HIGH]);
    Rat second = mean(arena, figures[CROSSOVER_FALLING_LOW], figures[CROSSOVER_FALLING_HIGH]);
    Rat weighted = rat_add(arena, rat_mul(arena, first, rising), rat_mul(arena, second, falling));
    return rat_min(top, rat_max(bottom, rat_div(arena, rat_add(arena, skew, weighted), both)));
}

Rat crossover_extreme(Arena *arena, const Value *values, Rat skew, bool highest) {
    Arena *scratch = arena_new();
    unsigned moving = 0;
    for (unsigned i = 0; i < CROSSOVER_FIGURES; i++)
        moving |= (unsigned)(values[i].term_count > 0) << i;
    Rat extreme = NULL;
    for (unsigned corner = 0; corner < 1U << CROSSOVER_FIGURES; corner++) {
        if (corner & ~moving)
            continue;
        Rat figures[CROSSOVER_FIGURES];
        for (unsigned i = 0; i < CROSSOVER_FIGURES; i++)
            figures[i] = (corner >> i & 1U ? value_high : value_low)(scratch, values[i]);
        Rat voltage = crossover(scratch, figures, skew, highest);
        extreme = (highest ? rat_max : rat_min)(extreme, voltage);
    }
    extreme = rat_keep(arena, extreme);
    arena_free(scratch);
    return extreme;
}

int64_t crossover_reach(Arena *arena, const Value *values, Rat tick) {
    Rat both = value_high(arena, value_add(arena, values[CROSSOVER_RISE], values[CROSSOVER_FALL]));
    int64_t ticks;
    return rat_to_int(rat_ceil(arena, rat_div(arena, both, tick)), &ticks) && ticks < MAX_TICKS
               ? ticks + 2
               : MAX_TICKS;
}
