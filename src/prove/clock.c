#include "prove/clock.h"

#include <assert.h>

#include "base/minmax.h"

const TickClock *clock_new(Arena *arena, Rat tick, ClockError error) {
    Rat one = rat_int(arena, 1);
    TickClock *clock = NEW(arena, TickClock);
    *clock = (TickClock){value_exact(tick, DIM_TIME), value_exact(rat_int(arena, 0), DIM_TIME)};
    if (error.tolerance) {
        Rat shortest = rat_div(arena, tick, rat_add(arena, one, error.tolerance));
        Rat longest = rat_div(arena, tick, rat_sub(arena, one, error.tolerance));
        clock->tick = value_with_error(arena, clock->tick, "tick", rat_sub(arena, shortest, tick),
                                       rat_sub(arena, longest, tick));
    }
    if (error.duty) {
        assert(rat_compare(error.duty, value_low(arena, clock->tick)) < 0);
        clock->duty =
            value_with_error(arena, clock->duty, "duty", rat_neg(arena, error.duty), error.duty);
    }
    return clock;
}

const TickClock *rule_clock(Arena *arena, const Design *design, const Rule *rule) {
    return clock_new(arena, design->tick,
                     rule->assumes_exact_clock ? (ClockError){0} : design->clock_error);
}

bool clock_is_exact(const TickClock *clock) {
    return !clock->tick.term_count && !clock->duty.term_count;
}

Value clock_time(Arena *arena, const TickClock *clock, Rat ticks) {
    Value time = value_scale(arena, clock->tick, ticks);
    return clock->duty.term_count && mpz_odd_p(mpq_numref(ticks))
               ? value_add(arena, time, clock->duty)
               : time;
}

static Rat end_of(Arena *arena, Value time, bool highest) {
    return (highest ? value_high : value_low)(arena, time);
}

Rat clock_most_ticks(Arena *arena, const TickClock *clock, Rat seconds, bool at_longest) {
    Rat tick = end_of(arena, clock->tick, (rat_sign(seconds) >= 0) == at_longest);
    Rat ticks = rat_floor(arena, rat_div(arena, seconds, tick));
    if (!clock->duty.term_count)
        return ticks;
    /* The duty-cycle error changes the answer by at most one tick. */
    Rat one = rat_int(arena, 1);
    ticks = rat_add(arena, ticks, one);
    while (rat_compare(end_of(arena, clock_time(arena, clock, ticks), at_longest), seconds) > 0)
        ticks = rat_sub(arena, ticks, one);
    return ticks;
}

Rat clock_fewest_ticks(Arena *arena, const TickClock *clock, Rat seconds, bool at_longest) {
    return rat_neg(arena, clock_most_ticks(arena, clock, rat_neg(arena, seconds), !at_longest));
}

int64_t ticks_clamped(Rat ticks) {
    int64_t whole;
    if (!rat_to_int(ticks, &whole))
        return rat_sign(ticks) * MAX_TICKS;
    return MAX_OF(-MAX_TICKS, MIN_OF(whole, MAX_TICKS));
}

/* NULL if the time does not depend on that part of the clock. */
static Rat part_at_extreme(Arena *arena, Value part, Value time, bool highest) {
    const ErrorTerm *term = part.term_count ? value_term(time, part.terms[0].symbol) : NULL;
    return term ? error_term_setting(arena, *term, highest) : NULL;
}

TimingSetting clock_at_extreme(Arena *arena, const TickClock *clock, Value time, bool highest) {
    Rat duty = part_at_extreme(arena, clock->duty, time, highest);
    return (TimingSetting){.tick = part_at_extreme(arena, clock->tick, time, highest),
                           .duty = duty ? rat_abs(arena, duty) : NULL};
}
