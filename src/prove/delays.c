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

static int64_t most_ticks(const DelayRegions *delays, Rat seconds, bool at_longest) {
    return ticks_clamped(clock_most_ticks(delays->arena, delays->clock, seconds, at_longest));
}

static Value lead_of(const DelayRegions *delays, size_t group, size_t other) {
    const Value *of_group = delays->groups.delays.items;
    return value_sub(delays->arena, of_group[group], of_group[other]);
}

int64_t delays_lead(const DelayRegions *delays, size_t group, size_t other) {
    return most_ticks(delays, value_high(delays->arena, lead_of(delays, group, other)), false);
}

static GroupLag lag_of(const DelayRegions *delays, size_t group) {
    int64_t least = 0, most = 0;
    for (size_t other = 0; other < delays->group_count; other++) {
        Rat lowest = value_low(delays->arena, lead_of(delays, group, other));
        least = MAX_OF(least, most_ticks(delays, lowest, true));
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
    Rat tick = value_high(arena, delays->clock->tick);
    Rat duty = value_high(arena, delays->clock->duty);
    Rat zero = rat_int(arena, 0), ahead = zero;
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
             value_with_error(arena, least, NULL,
                              rat_sub(arena, rat_scale(arena, tick, -early), duty),
                              rat_add(arena, tick, duty)));
    }
}

static void add_symbols(DelayRegions *delays, Value time) {
    for (size_t i = 0; i < time.term_count; i++)
        if (column_of(delays, time.terms[i].symbol) == delays->symbols.count)
            PUSH(delays->arena, &delays->symbols, time.terms[i].symbol);
}

DelayRegions *delays_new(Arena *arena, Algebra *algebra, const TickClock *clock, DelayGroups groups,
                         DelayMethod method, WorkBudget budget) {
    size_t count = groups.delays.count;
    DelayRegions *delays = NEW(arena, DelayRegions);
    groups.delays.capacity = count; /* so that a push leaves the caller's array alone */
    *delays = (DelayRegions){arena,
                             algebra,
                             clock,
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
    for (size_t group = 0; group < delays->groups.delays.count; group++)
        add_symbols(delays, delays->groups.delays.items[group]);
    add_symbols(delays, clock->tick);
    add_symbols(delays, clock->duty);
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
    delays->duty_swaps_edges = false;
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

Value delays_difference(const DelayRegions *delays, ArrivalTime a, ArrivalTime b) {
    return lead_of(delays, b.group - 1, a.group - 1);
}

/* A time less some ticks, plus a multiple of the greatest duty-cycle error. */
static Value time_left(const DelayRegions *delays, Value time, int64_t ticks, int64_t duties) {
    Arena *arena = delays->arena;
    time = value_sub(arena, time, value_scale(arena, delays->clock->tick, rat_int(arena, ticks)));
    if (duties && delays->clock->duty.term_count)
        time.nominal = rat_add(arena, time.nominal,
                               rat_scale(arena, value_high(arena, delays->clock->duty), duties));
    return time;
}

static Interval find_order(DelayRegions *delays, ArrivalTime a, ArrivalTime b) {
    Value difference = delays_difference(delays, a, b);
    int64_t ticks = b.age - a.age;
    bool is_odd = ticks % 2 && delays->clock->duty.term_count;
    int first = -sign_of(delays, time_left(delays, difference, ticks, is_odd));
    int last = is_odd ? -sign_of(delays, time_left(delays, difference, ticks, -1)) : first;
    delays->duty_swaps_edges |= first != last;
    return (Interval){first, last};
}

Interval delays_order(DelayRegions *delays, ArrivalTime a, ArrivalTime b) {
    int key[] = {(int)a.group, (int)b.group, b.age - a.age};
    if (a.group == b.group) {
        int sign = (key[2] > 0) - (key[2] < 0);
        return (Interval){sign, sign};
    }
    if (a.group > b.group) {
        Interval reverse = delays_order(delays, b, a);
        return (Interval){-reverse.high, -reverse.low};
    }
    Interval *order = map_get(&delays->orders, key, sizeof key);
    if (!order) {
        order = NEW(delays->arena, Interval);
        *order = find_order(delays, a, b);
        map_put(&delays->orders, key, sizeof key, order);
    }
    return *order;
}

int64_t delays_floor(DelayRegions *delays, Value time, bool highest, bool are_even) {
    int64_t low =
        most_ticks(delays, delays_extreme(delays, time_left(delays, time, 0, -2), false), true);
    int64_t high =
        most_ticks(delays, delays_extreme(delays, time_left(delays, time, 0, 2), true), false);
    if (delays->method == DELAYS_EITHER_B)
        return highest ? high : low;
    while (low < high && !delays->algebra->give_up_reason) {
        int64_t middle = high - (high - low) / 2;
        int64_t duties = middle % 2 ? 1 : are_even ? 0 : 2;
        if (sign_of(delays, time_left(delays, time, middle, highest ? duties : -duties)) >= 0)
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

/* The nominal time if `point` is NULL. */
static Rat time_at(Arena *arena, const DelayRegions *delays, Value time, const Rat *point) {
    return rat_keep(arena, point ? linear_value(arena, linear_of(arena, delays, time), point)
                                 : time.nominal);
}

/* Whether the length of a tick has a part in bounding the current region. */
static bool region_depends_on_tick(const DelayRegions *delays) {
    Value tick = delays->clock->tick;
    for (const SignConstraint *row = delays->constraints; row && tick.term_count; row = row->older)
        if (value_term(row->time, tick.terms[0].symbol))
            return true;
    return false;
}

/* `own` is the clock's part in what is measured. The region may add to that. */
static TimingSetting setting_at(Arena *arena, const DelayRegions *delays, const Rat *point,
                                TimingSetting own) {
    const Design *design = delays->algebra->design;
    const TickClock *clock = delays->clock;
    Rat *of_pin = NEW_ARRAY(arena, Rat, design->pins.count);
    for (size_t pin = 0; pin < design->pins.count; pin++)
        if (pin_delay(&design->pins.items[pin]) && pinset_has(delays->groups.pins, pin))
            of_pin[pin] = time_at(arena, delays,
                                  delays->groups.delays.items[delays->groups.of_pin[pin]], point);
    bool needs_tick = own.tick || region_depends_on_tick(delays);
    return (TimingSetting){of_pin, time_at(arena, delays, clock->tick, needs_tick ? point : NULL),
                           delays->duty_swaps_edges ? value_high(arena, clock->duty) : own.duty};
}

/* NULL if the extreme lies on a boundary that is not part of the region. */
static const Rat *point_at_extreme(Arena *arena, const DelayRegions *delays, Value time,
                                   bool highest) {
    Value extreme = value_exact(delays_extreme(delays, time, highest), DIM_TIME);
    return inner_point(arena, delays,
                       &(SignConstraint){value_sub(arena, time, extreme), 0, delays->constraints});
}

TimingSetting delays_at_extreme(Arena *arena, const DelayRegions *delays, Value time,
                                bool highest) {
    const Rat *point = point_at_extreme(arena, delays, time, highest);
    return setting_at(arena, delays, point ? point : extreme_point(arena, delays, time, highest),
                      clock_at_extreme(arena, delays->clock, time, highest));
}

bool delays_reach_extreme(const DelayRegions *delays, Value time, bool highest) {
    return point_at_extreme(delays->arena, delays, time, highest) != NULL;
}

static Rat just_inside(Arena *arena, Rat boundary, Rat inner) {
    return rat_add(
        arena, boundary,
        rat_mul(arena, rat_power_of_ten(arena, NEARNESS), rat_sub(arena, inner, boundary)));
}

TimingSetting delays_inside(Arena *arena, const DelayRegions *delays,
                            const TimingSetting *boundary) {
    if (!boundary && !delays->regions)
        return setting_at(arena, delays, NULL, (TimingSetting){0});
    TimingSetting inner = setting_at(arena, delays, inner_point(arena, delays, delays->constraints),
                                     (TimingSetting){0});
    if (!boundary)
        return inner;
    Rat *near = NEW_ARRAY(arena, Rat, delays->algebra->design->pins.count);
    for (size_t pin = 0; pin < delays->algebra->design->pins.count; pin++)
        if (inner.delays[pin])
            near[pin] = just_inside(arena, boundary->delays[pin], inner.delays[pin]);
    return (TimingSetting){near, just_inside(arena, boundary->tick, inner.tick), boundary->duty};
}
