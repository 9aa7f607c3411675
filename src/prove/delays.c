/*
 * A region is the box of the knobs, each scaled to run from 0 to 1, cut by facts about the sign of
 * a time. One more column is the room by which the strict facts hold: a region exists if that can
 * be positive.
 */
#include "prove/delays.h"

#include "solve/simplex.h"

enum { MAX_REGIONS = 5000, MAX_LAG = 60000, NEARNESS = -6 };

typedef struct Fact {
    Value time;
    int sign;
    const struct Fact *older;
} Fact;

static size_t column_of(const Delays *delays, const ErrorSymbol *symbol) {
    size_t column = 0;
    while (column < delays->symbols.count && delays->symbols.items[column] != symbol)
        column++;
    return column;
}

static Rat in_ticks(const Delays *delays, Rat seconds) {
    return rat_div(delays->arena, seconds, delays->algebra->design->tick);
}

static uint16_t lag_of(const Delays *delays, size_t lane) {
    Arena *arena = delays->arena;
    Rat most = rat_int(arena, 0);
    for (size_t i = 0; i < delays->lanes.delays.count; i++) {
        Value lead =
            value_sub(arena, delays->lanes.delays.items[lane], delays->lanes.delays.items[i]);
        most = rat_max(most, value_high(arena, lead));
    }
    int64_t lag;
    if (rat_to_int(rat_floor(arena, in_ticks(delays, most)), &lag) && lag <= MAX_LAG)
        return (uint16_t)lag;
    algebra_give_up(delays->algebra, "its drivers' delays differ by too many ticks");
    return 0;
}

Delays *delays_new(Arena *arena, Algebra *algebra, const Rule *rule, const Measure *measure) {
    DelayGroups lanes = delay_groups_of(arena, algebra->design, measure_pins(rule, measure));
    if (lanes.delays.count < 2)
        return NULL;
    Delays *delays = NEW(arena, Delays);
    *delays = (Delays){arena, algebra, lanes, NEW_ARRAY(arena, uint16_t, lanes.delays.count),
                       .orders.arena = arena};
    for (size_t lane = 0; lane < lanes.delays.count; lane++) {
        Value delay = lanes.delays.items[lane];
        for (size_t i = 0; i < delay.term_count; i++)
            if (column_of(delays, delay.terms[i].symbol) == delays->symbols.count)
                PUSH(arena, &delays->symbols, delay.terms[i].symbol);
        delays->lags[lane] = lag_of(delays, lane);
        if (delays->lags[lane] > delays->longest_lag)
            delays->longest_lag = delays->lags[lane];
    }
    return delays;
}

bool delays_next_region(Delays *delays) {
    if (!delays->later.count)
        return false;
    if (++delays->regions > MAX_REGIONS)
        algebra_give_up(delays->algebra, "its drivers' tolerances allow too many orders of edges");
    delays->facts = delays->later.items[--delays->later.count];
    delays->orders = (Map){.arena = delays->arena};
    return !delays->algebra->trouble;
}

static Linear linear_of(Arena *arena, const Delays *delays, Value time) {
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
static Linear whole_row(Arena *arena, const Delays *delays, Value time, int sign) {
    Linear linear = linear_of(arena, delays, time);
    mpq_t scale;
    mpq_init(scale);
    mpq_set_z(scale, mpq_denref(linear.constant));
    for (size_t i = 0; i < linear.count; i++)
        mpz_lcm(mpq_numref(scale), mpq_numref(scale), mpq_denref(linear.entries[i].weight));
    Rat factor = rat_scale(arena, scale, sign);
    mpq_clear(scale);
    return linear_add(arena, linear_constant(rat_int(arena, 0)), factor, linear);
}

static const Rat *best_point(Arena *arena, const Delays *delays, const Fact *facts, Linear goal) {
    Polytope polytope = {0};
    for (size_t i = 0; i <= delays->symbols.count; i++)
        PUSH(arena, &polytope.columns, (Limits){rat_int(arena, 0), rat_int(arena, 1)});
    Linear room = linear_column(arena, delays->symbols.count);
    for (const Fact *fact = facts; fact; fact = fact->older) {
        Linear row = whole_row(arena, delays, fact->time, fact->sign ? fact->sign : 1);
        if (fact->sign)
            row = linear_add(arena, row, rat_int(arena, -1), room);
        else
            PUSH(arena, &polytope.rows, linear_negate(arena, row));
        PUSH(arena, &polytope.rows, row);
    }
    return simplex_maximise(arena, &polytope, goal, &(int64_t){INT64_MAX});
}

/* NULL if the region is empty. */
static const Rat *inner_point(Arena *arena, const Delays *delays, const Fact *facts) {
    size_t room = delays->symbols.count;
    const Rat *point = best_point(arena, delays, facts, linear_column(arena, room));
    return point && rat_sign(point[room]) > 0 ? point : NULL;
}

/* The nominal sign comes first, so the first region holds the nominal delays. */
static int sign_of(Delays *delays, Value time) {
    Arena *arena = arena_new();
    int lowest = rat_sign(value_low(arena, time)), highest = rat_sign(value_high(arena, time));
    int nominal = rat_sign(time.nominal);
    VEC(Fact) possible = {0};
    for (int i = 0; i < 3 && lowest != highest; i++) {
        Fact fact = {time, (nominal + 1 + i) % 3 - 1, delays->facts};
        if (fact.sign >= lowest && fact.sign <= highest && inner_point(arena, delays, &fact))
            PUSH(arena, &possible, fact);
    }
    for (size_t i = 0; i < possible.count && possible.count > 1; i++) {
        const Fact *kept = arena_copy(delays->arena, &possible.items[i], 1, sizeof *kept);
        if (i)
            PUSH(delays->arena, &delays->later, kept);
        else
            delays->facts = kept;
    }
    int sign = possible.count ? possible.items[0].sign : lowest;
    arena_free(arena);
    return sign;
}

Value delays_between(const Delays *delays, Moment a, Moment b) {
    Arena *arena = delays->arena;
    const Value *lanes = delays->lanes.delays.items;
    Rat head_start = rat_scale(arena, delays->algebra->design->tick, a.age - b.age);
    return value_add(arena, value_sub(arena, lanes[b.lane - 1], lanes[a.lane - 1]),
                     value_exact(head_start, DIM_TIME));
}

int delays_order(Delays *delays, Moment a, Moment b) {
    int key[] = {a.lane, b.lane, b.age - a.age};
    if (a.lane == b.lane)
        return key[2];
    if (a.lane > b.lane)
        return -delays_order(delays, b, a);
    int *order = map_get(&delays->orders, key, sizeof key);
    if (!order) {
        order = NEW(delays->arena, int);
        *order = -sign_of(delays, delays_between(delays, a, b));
        map_put(&delays->orders, key, sizeof key, order);
    }
    return *order;
}

int64_t delays_floor(Delays *delays, Value time) {
    Arena *arena = delays->arena;
    int64_t ticks = 0;
    rat_to_int(rat_floor(arena, in_ticks(delays, delays_extreme(delays, time, true))), &ticks);
    for (;; ticks--) {
        Value whole = value_exact(rat_scale(arena, delays->algebra->design->tick, ticks), DIM_TIME);
        if (sign_of(delays, value_sub(arena, time, whole)) >= 0)
            return ticks;
    }
}

static const Rat *extreme_point(Arena *arena, const Delays *delays, Value time, bool highest) {
    return best_point(arena, delays, delays->facts,
                      whole_row(arena, delays, time, highest ? 1 : -1));
}

Rat delays_extreme(const Delays *delays, Value time, bool highest) {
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
static Rat *pin_delays(Arena *arena, const Delays *delays, const Rat *point) {
    const Design *design = delays->algebra->design;
    Rat *result = NEW_ARRAY(arena, Rat, design->pins.count);
    for (size_t pin = 0; pin < design->pins.count; pin++) {
        const Value *delay = pin_delay(&design->pins.items[pin]);
        if (delay && pinset_has(delays->lanes.pins, pin))
            result[pin] = point ? linear_value(arena, linear_of(arena, delays, *delay), point)
                                : delay->nominal;
    }
    return result;
}

/* NULL if the extreme lies on an edge that is not part of the region. */
static const Rat *point_at_extreme(Arena *arena, const Delays *delays, Value time, bool highest) {
    Value extreme = value_exact(delays_extreme(delays, time, highest), DIM_TIME);
    return inner_point(arena, delays, &(Fact){value_sub(arena, time, extreme), 0, delays->facts});
}

const Rat *delays_at_extreme(Arena *arena, const Delays *delays, Value time, bool highest) {
    const Rat *point = point_at_extreme(arena, delays, time, highest);
    return pin_delays(arena, delays, point ? point : extreme_point(arena, delays, time, highest));
}

bool delays_reach_extreme(const Delays *delays, Value time, bool highest) {
    return point_at_extreme(delays->arena, delays, time, highest) != NULL;
}

const Rat *delays_inside(Arena *arena, const Delays *delays, const Rat *edge) {
    if (!edge && !delays->regions)
        return pin_delays(arena, delays, NULL);
    Rat *inner = pin_delays(arena, delays, inner_point(arena, delays, delays->facts));
    Rat share = rat_power_of_ten(arena, NEARNESS);
    for (size_t pin = 0; edge && pin < delays->algebra->design->pins.count; pin++)
        if (inner[pin])
            inner[pin] = rat_add(arena, edge[pin],
                                 rat_mul(arena, share, rat_sub(arena, inner[pin], edge[pin])));
    return inner;
}
