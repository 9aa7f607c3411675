/*
 * A region is a polytope. It has a column for each error symbol, scaled to run from 0 to 1, and a
 * row for each constraint on the sign of a time. A linear program cannot express "greater than 0",
 * so one more column is a slack by which all strict constraints must hold. The region has a point
 * exactly if that slack can be positive.
 */
#include "prove/delays.h"

#include <assert.h>

#include "base/minmax.h"
#include "solve/simplex.h"

enum { MAX_REGIONS = 5000, MAX_LAG = 60000, NEARNESS = -6 };

typedef struct SignConstraint {
    Value time;
    int sign;
    const struct SignConstraint *older;
} SignConstraint;

static size_t column_of(const DelayRegions *delays, const ErrorSymbol *symbol) {
    size_t column = 0;
    while (column < delays->symbols.count && delays->symbols.items[column] != symbol)
        column++;
    return column;
}

static Rat in_ticks(const DelayRegions *delays, Rat seconds) {
    return rat_div(delays->arena, seconds, delays->algebra->design->tick);
}

static uint16_t lag_of(const DelayRegions *delays, size_t group) {
    Arena *arena = delays->arena;
    Rat most = rat_int(arena, 0);
    for (size_t i = 0; i < delays->groups.delays.count; i++) {
        Value lead =
            value_sub(arena, delays->groups.delays.items[group], delays->groups.delays.items[i]);
        most = rat_max(most, value_high(arena, lead));
    }
    int64_t lag;
    if (rat_to_int(rat_floor(arena, in_ticks(delays, most)), &lag) && lag <= MAX_LAG)
        return (uint16_t)lag;
    algebra_give_up(delays->algebra, "its drivers' delays differ by too many ticks");
    return 0;
}

DelayRegions *delays_new(Arena *arena, Algebra *algebra, const Rule *rule, const Measure *measure) {
    DelayGroups groups = delay_groups_of(arena, algebra->design, measure_pins(rule, measure));
    if (groups.delays.count < 2)
        return NULL;
    DelayRegions *delays = NEW(arena, DelayRegions);
    *delays =
        (DelayRegions){arena, algebra, groups, NEW_ARRAY(arena, uint16_t, groups.delays.count),
                       .orders.arena = arena};
    for (size_t group = 0; group < groups.delays.count; group++) {
        Value delay = groups.delays.items[group];
        for (size_t i = 0; i < delay.term_count; i++)
            if (column_of(delays, delay.terms[i].symbol) == delays->symbols.count)
                PUSH(arena, &delays->symbols, delay.terms[i].symbol);
        delays->lags[group] = lag_of(delays, group);
        delays->longest_lag = (uint16_t)MAX_OF(delays->longest_lag, delays->lags[group]);
    }
    return delays;
}

bool delays_next_region(DelayRegions *delays) {
    if (!delays->pending.count)
        return false;
    if (++delays->regions > MAX_REGIONS)
        algebra_give_up(delays->algebra, "its drivers' tolerances allow too many orders of edges");
    delays->constraints = delays->pending.items[--delays->pending.count];
    delays->orders = (Map){.arena = delays->arena};
    return !delays->algebra->give_up_reason;
}

static Linear linear_of(Arena *arena, const DelayRegions *delays, Value time) {
    Linear linear = linear_constant(time.nominal);
    for (size_t i = 0; i < time.term_count; i++) {
        const ErrorSymbol *symbol = time.terms[i].symbol;
        Linear deviation = linear_add(arena, linear_constant(symbol->down),
                                      rat_sub(arena, symbol->up, symbol->down),
                                      linear_column(arena, column_of(delays, symbol)));
        linear = linear_add(arena, linear, time.terms[i].weight, deviation);
    }
    return linear;
}

/* The time with its sign, times a positive number that makes all its coefficients whole. */
static Linear whole_row(Arena *arena, const DelayRegions *delays, Value time, int sign) {
    Linear linear = linear_of(arena, delays, time);
    mpq_t scale;
    mpq_init(scale);
    mpq_set_z(scale, mpq_denref(linear.constant));
    for (size_t i = 0; i < linear.count; i++)
        mpz_lcm(mpq_numref(scale), mpq_numref(scale), mpq_denref(linear.terms[i].weight));
    Rat factor = rat_scale(arena, scale, sign);
    mpq_clear(scale);
    return linear_add(arena, linear_constant(rat_int(arena, 0)), factor, linear);
}

static const Rat *best_point(Arena *arena, const DelayRegions *delays,
                             const SignConstraint *constraints, Linear goal) {
    Polytope polytope = {0};
    for (size_t i = 0; i <= delays->symbols.count; i++)
        PUSH(arena, &polytope.columns, (RatRange){rat_int(arena, 0), rat_int(arena, 1)});
    Linear slack = linear_column(arena, delays->symbols.count);
    for (const SignConstraint *constraint = constraints; constraint;
         constraint = constraint->older) {
        Linear row =
            whole_row(arena, delays, constraint->time, constraint->sign ? constraint->sign : 1);
        if (constraint->sign)
            row = linear_add(arena, row, rat_int(arena, -1), slack);
        else
            PUSH(arena, &polytope.rows, linear_negate(arena, row));
        PUSH(arena, &polytope.rows, row);
    }
    return simplex_maximise(arena, &polytope, goal, &(int64_t){INT64_MAX});
}

/* NULL if the region is empty. */
static const Rat *inner_point(Arena *arena, const DelayRegions *delays,
                              const SignConstraint *constraints) {
    size_t slack = delays->symbols.count;
    const Rat *point = best_point(arena, delays, constraints, linear_column(arena, slack));
    return point && rat_sign(point[slack]) > 0 ? point : NULL;
}

/*
 * The sign of a time in the current region. If several signs are possible, the region is split. The
 * nominal sign is taken first, so the first region contains the nominal delays.
 */
static int sign_of(DelayRegions *delays, Value time) {
    Arena *arena = arena_new();
    int lowest = rat_sign(value_low(arena, time)), highest = rat_sign(value_high(arena, time));
    int nominal = rat_sign(time.nominal);
    VEC(SignConstraint) possible = {0};
    for (int i = 0; i < 3 && lowest != highest; i++) {
        SignConstraint constraint = {time, (nominal + 1 + i) % 3 - 1, delays->constraints};
        if (constraint.sign >= lowest && constraint.sign <= highest &&
            inner_point(arena, delays, &constraint))
            PUSH(arena, &possible, constraint);
    }
    for (size_t i = 0; i < possible.count && possible.count > 1; i++) {
        const SignConstraint *kept = arena_copy(delays->arena, &possible.items[i], 1, sizeof *kept);
        if (i)
            PUSH(delays->arena, &delays->pending, kept);
        else
            delays->constraints = kept;
    }
    assert(possible.count || lowest == highest); /* the current region is never empty */
    int sign = possible.count ? possible.items[0].sign : lowest;
    arena_free(arena);
    return sign;
}

Value delays_between(const DelayRegions *delays, ArrivalTime a, ArrivalTime b) {
    Arena *arena = delays->arena;
    const Value *of_group = delays->groups.delays.items;
    Rat head_start = rat_scale(arena, delays->algebra->design->tick, a.age - b.age);
    return value_add(arena, value_sub(arena, of_group[b.group - 1], of_group[a.group - 1]),
                     value_exact(head_start, DIM_TIME));
}

int delays_order(DelayRegions *delays, ArrivalTime a, ArrivalTime b) {
    int key[] = {a.group, b.group, b.age - a.age};
    if (a.group == b.group)
        return key[2];
    if (a.group > b.group)
        return -delays_order(delays, b, a);
    int *order = map_get(&delays->orders, key, sizeof key);
    if (!order) {
        order = NEW(delays->arena, int);
        *order = -sign_of(delays, delays_between(delays, a, b));
        map_put(&delays->orders, key, sizeof key, order);
    }
    return *order;
}

int64_t delays_floor(DelayRegions *delays, Value time) {
    Arena *arena = delays->arena;
    int64_t ticks = 0;
    rat_to_int(rat_floor(arena, in_ticks(delays, delays_extreme(delays, time, true))), &ticks);
    for (;; ticks--) {
        Value whole = value_exact(rat_scale(arena, delays->algebra->design->tick, ticks), DIM_TIME);
        if (sign_of(delays, value_sub(arena, time, whole)) >= 0)
            return ticks;
    }
}

static const Rat *extreme_point(Arena *arena, const DelayRegions *delays, Value time,
                                bool highest) {
    const Rat *point = best_point(arena, delays, delays->constraints,
                                  whole_row(arena, delays, time, highest ? 1 : -1));
    assert(point);
    return point;
}

Rat delays_extreme(const DelayRegions *delays, Value time, bool highest) {
    if (!time.term_count)
        return time.nominal;
    Arena *arena = arena_new();
    const Rat *point = extreme_point(arena, delays, time, highest);
    Rat extreme =
        rat_keep(delays->arena, linear_value(arena, linear_of(arena, delays, time), point));
    arena_free(arena);
    return extreme;
}

/* At the nominal delays if `point` is NULL. */
static Rat *pin_delays(Arena *arena, const DelayRegions *delays, const Rat *point) {
    const Design *design = delays->algebra->design;
    Rat *result = NEW_ARRAY(arena, Rat, design->pins.count);
    for (size_t pin = 0; pin < design->pins.count; pin++) {
        const Value *delay = pin_delay(&design->pins.items[pin]);
        if (delay && pinset_has(delays->groups.pins, pin))
            result[pin] = point ? linear_value(arena, linear_of(arena, delays, *delay), point)
                                : delay->nominal;
    }
    return result;
}

/* NULL if the extreme lies on a boundary that is not part of the region. */
static const Rat *point_at_extreme(Arena *arena, const DelayRegions *delays, Value time,
                                   bool highest) {
    Value extreme = value_exact(delays_extreme(delays, time, highest), DIM_TIME);
    return inner_point(arena, delays,
                       &(SignConstraint){value_sub(arena, time, extreme), 0, delays->constraints});
}

const Rat *delays_at_extreme(Arena *arena, const DelayRegions *delays, Value time, bool highest) {
    const Rat *point = point_at_extreme(arena, delays, time, highest);
    return pin_delays(arena, delays, point ? point : extreme_point(arena, delays, time, highest));
}

bool delays_reach_extreme(const DelayRegions *delays, Value time, bool highest) {
    return point_at_extreme(delays->arena, delays, time, highest) != NULL;
}

const Rat *delays_inside(Arena *arena, const DelayRegions *delays, const Rat *boundary) {
    if (!boundary && !delays->regions)
        return pin_delays(arena, delays, NULL);
    Rat *inner = pin_delays(arena, delays, inner_point(arena, delays, delays->constraints));
    Rat share = rat_power_of_ten(arena, NEARNESS);
    for (size_t pin = 0; boundary && pin < delays->algebra->design->pins.count; pin++)
        if (inner[pin])
            inner[pin] = rat_add(arena, boundary[pin],
                                 rat_mul(arena, share, rat_sub(arena, inner[pin], boundary[pin])));
    return inner;
}
