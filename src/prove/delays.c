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

enum {
    MAX_REGIONS = 5000,
    MAX_LAG = 1000000000,
    MAX_MEMORY = 200000000, /* in bytes, at one time */
    STEP_COST = 100,
    CONSTRAINT_COST = 4000, /* of each row of a linear program */
    NEARNESS = -6,
};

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

static int64_t whole_ticks(const DelayRegions *delays, Rat seconds) {
    int64_t ticks;
    if (rat_to_int(rat_floor(delays->arena, in_ticks(delays, seconds)), &ticks))
        return ticks;
    return rat_sign(seconds) > 0 ? INT64_MAX : INT64_MIN;
}

static Value lead_of(const DelayRegions *delays, size_t group, size_t other) {
    const Value *of_group = delays->groups.delays.items;
    return value_sub(delays->arena, of_group[group], of_group[other]);
}

int64_t delays_lead(const DelayRegions *delays, size_t group, size_t other) {
    return whole_ticks(delays, value_high(delays->arena, lead_of(delays, group, other)));
}

static GroupLag lag_of(const DelayRegions *delays, size_t group) {
    int64_t least = 0, most = 0;
    for (size_t other = 0; other < delays->group_count; other++) {
        Rat lowest = value_low(delays->arena, lead_of(delays, group, other));
        least = MAX_OF(least, whole_ticks(delays, lowest));
        most = MAX_OF(most, delays_lead(delays, group, other));
    }
    if (most > MAX_LAG)
        algebra_give_up(delays->algebra, "its drivers' delays differ by too many ticks");
    return (GroupLag){(int32_t)MIN_OF(least, MAX_LAG), (int32_t)MIN_OF(most, MAX_LAG),
                      most > SHORT_LAG};
}

/*
 * The observer's ticks run behind those of the ports by the least of all delays. It may see an edge
 * of a fast group up to `slack` ticks late, and a slow edge that follows that one no sooner.
 */
static void add_window_groups(DelayRegions *delays) {
    Arena *arena = delays->arena;
    Rat tick = delays->algebra->design->tick, zero = rat_int(arena, 0), ahead = zero;
    int32_t slack = 0, longest = 0;
    for (size_t group = 0; group < delays->group_count; group++) {
        ahead = rat_max(ahead, value_high(arena, lead_of(delays, delays->fastest, group)));
        if (!delays->lags[group].is_slow)
            slack = MAX_OF(slack, delays->lags[group].most);
    }
    for (size_t group = 0; group < delays->group_count; group++) {
        if (delays->lags[group].is_slow)
            delays->lags[group].most += slack;
        longest = MAX_OF(longest, delays->lags[group].most);
    }
    Value least = delays->groups.delays.items[delays->fastest];
    if (rat_sign(ahead))
        least = value_with_error(arena, least, NULL, rat_neg(arena, ahead), zero);
    for (WindowStamp stamp = STAMP_LEAD; stamp <= STAMP_OVERTAKING; stamp++) {
        int64_t early = stamp == STAMP_OVERTAKING ? longest : slack;
        PUSH(arena, &delays->groups.delays,
             value_with_error(arena, least, NULL, rat_scale(arena, tick, -early), tick));
    }
}

DelayRegions *delays_new(Arena *arena, Algebra *algebra, DelayGroups groups, DelayMethod method,
                         WorkBudget budget) {
    size_t count = groups.delays.count;
    DelayRegions *delays = NEW(arena, DelayRegions);
    groups.delays.capacity = count; /* so that a push leaves the caller's array alone */
    *delays = (DelayRegions){arena,
                             algebra,
                             method,
                             groups,
                             count,
                             .budget = budget,
                             .lags = NEW_ARRAY(arena, GroupLag, count),
                             .orders.arena = arena};
    delays->budget.counted = arena_size(arena) + arena_size(algebra->arena);
    for (size_t group = 0; group < count; group++) {
        delays->lags[group] = lag_of(delays, group);
        delays->has_slow_group = delays->has_slow_group || delays->lags[group].is_slow;
        if (rat_sign(lead_of(delays, group, delays->fastest).nominal) < 0)
            delays->fastest = group;
    }
    if (method == DELAYS_WINDOWED)
        add_window_groups(delays);
    for (size_t group = 0; group < count; group++)
        delays->longest_lag = MAX_OF(delays->longest_lag, delays->lags[group].most);
    for (size_t group = 0; group < delays->groups.delays.count; group++) {
        Value delay = delays->groups.delays.items[group];
        for (size_t i = 0; i < delay.term_count; i++)
            if (column_of(delays, delay.terms[i].symbol) == delays->symbols.count)
                PUSH(arena, &delays->symbols, delay.terms[i].symbol);
    }
    return delays;
}

uint32_t delays_window_group(const DelayRegions *delays, WindowStamp stamp) {
    return (uint32_t)delays->group_count + stamp + 1;
}

void delays_spend(DelayRegions *delays) {
    WorkBudget *budget = &delays->budget;
    size_t size =
        arena_size(budget->work) + arena_size(delays->arena) + arena_size(delays->algebra->arena);
    budget->left -= STEP_COST + (size > budget->counted ? (int64_t)(size - budget->counted) : 0);
    budget->counted = size;
    if (budget->left < 0 || size > MAX_MEMORY)
        algebra_give_up(delays->algebra, "its drivers hold their edges for too many steps");
}

bool delays_next_region(DelayRegions *delays) {
    if (!delays->pending.count)
        return false;
    if (++delays->regions > MAX_REGIONS)
        algebra_give_up(delays->algebra, "its drivers' tolerances allow too many orders of edges");
    delays->constraints = delays->pending.items[--delays->pending.count];
    delays->orders = (Map){.arena = delays->arena};
    delays_spend(delays);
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
    for (const SignConstraint *row = delays->constraints; row && lowest != highest;
         row = row->older)
        delays->budget.left -= CONSTRAINT_COST;
    delays_spend(delays);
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
    int key[] = {(int)a.group, (int)b.group, b.age - a.age};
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

int64_t delays_floor(DelayRegions *delays, Value time, bool highest) {
    Arena *arena = delays->arena;
    if (delays->method == DELAYS_EITHER_B)
        return whole_ticks(delays, delays_extreme(delays, time, highest));
    int64_t low = whole_ticks(delays, delays_extreme(delays, time, false));
    int64_t high = whole_ticks(delays, delays_extreme(delays, time, true));
    while (low < high && !delays->algebra->give_up_reason) {
        int64_t middle = high - (high - low) / 2;
        Value whole =
            value_exact(rat_scale(arena, delays->algebra->design->tick, middle), DIM_TIME);
        if (sign_of(delays, value_sub(arena, time, whole)) >= 0)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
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
        if (!pin_delay(&design->pins.items[pin]) || !pinset_has(delays->groups.pins, pin))
            continue;
        Value delay = delays->groups.delays.items[delays->groups.of_pin[pin]];
        result[pin] =
            rat_keep(arena, point ? linear_value(arena, linear_of(arena, delays, delay), point)
                                  : delay.nominal);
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
