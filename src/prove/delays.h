/*
 * The drivers' delays as one measure sees them, and the orders in which they can put edges.
 *
 * Pins with the same delay form a group. Each tolerance of a delay is an error symbol, and all
 * settings of those symbols form a box. The box is cut into regions, within each of which all edges
 * arrive in the same order, and the measure is checked once for each region.
 *
 * The cuts are made on demand. Suppose that V1 and H2 change in the same tick, with delays of 20 +-
 * 10 ns and 25 ns. V1's edge may arrive before, with or after H2's. The first time that the order
 * is asked for, the current region shrinks to the settings for which V1 is first, and the two other
 * parts are kept for later. Earlier answers stay true in the smaller region, so the work done so
 * far stays valid, and only the orders that a measure really meets cost anything.
 *
 * The tolerance of the clock (clock.h) is one more symbol of the box. Its duty-cycle error is not,
 * because that changes sign from one tick to the next: where it can swap two edges, they may arrive
 * in either order each time.
 *
 * That is exact, but a wide tolerance beside a fast clock makes a region for each edge of the
 * clock. The other methods of DelayMethod avoid this, and attempts.h says when each is used.
 */
#ifndef CCDTC_PROVE_DELAYS_H
#define CCDTC_PROVE_DELAYS_H

#include "prove/clock.h"
#include "solve/poly.h"
#include "tree/rule_pins.h"

/* A group is slow if its delay can exceed that of another group by more than so many ticks. */
enum { SHORT_LAG = 16 };

/* DELAYS_SAMPLED allows less than the drivers do, and the methods after it allow more. */
typedef enum DelayMethod {
    DELAYS_EXACT,     /* every setting of the tolerances, region by region */
    DELAYS_SAMPLED,   /* one setting, and perhaps only some of the runs */
    DELAYS_EITHER_B,  /* as exact, but a skew goes to each `b` that is ever the nearest in a region
                       */
    DELAYS_WINDOWED,  /* each slow edge arrives anywhere in its window */
    DELAYS_UNRELATED, /* the pins may be at any levels; it gives only reachable states */
} DelayMethod;

/* When an edge reaches the sensor, seen from some tick: it left `age` ticks ago through `group`. */
typedef struct ArrivalTime {
    uint32_t group; /* from 1; 0 means that there is no such edge */
    int32_t age;
} ArrivalTime;

/*
 * Of an edge that arrives within a window, the observer knows only the tick. Each timestamp of a
 * measurement has an extra group for such an edge, whose delay has a tolerance of about one tick.
 * The last group stands for a `b` that has overtaken its `a` by any time that the delays allow.
 */
typedef enum WindowStamp { STAMP_LEAD, STAMP_START, STAMP_END, STAMP_OVERTAKING } WindowStamp;

/* The ages, in ticks, between which an edge of one group is in the observer's queue. */
typedef struct GroupLag {
    int32_t least; /* before this age, every edge of some faster group arrives first */
    int32_t most;  /* from this age, no later edge can overtake or meet it */
    bool is_slow;
} GroupLag;

/* In bytes that are allocated, each step of the observer counting as a few more. */
typedef struct WorkBudget {
    int64_t left;
    int64_t reserve;   /* with no more than this left, DELAYS_SAMPLED starts no further frame */
    const Arena *work; /* the arena that is cleared after each region */
    size_t counted;    /* how much of the arenas' sizes has been taken from `left` */
} WorkBudget;

typedef struct DelayRegions {
    Arena *arena;
    Algebra *algebra;
    const TickClock *clock;
    DelayMethod method;
    DelayGroups groups; /* with DELAYS_WINDOWED, one delay for each WindowStamp follows theirs */
    size_t group_count, fastest;
    GroupLag *lags;
    int32_t longest_lag;
    bool has_slow_group;
    bool omits_runs; /* DELAYS_SAMPLED has left some runs out */
    WorkBudget budget;
    VEC(const ErrorSymbol *) symbols;
    const struct SignConstraint *constraints; /* these cut the current region out of the box */
    VEC(const struct SignConstraint *) pending;
    size_t regions;
    bool duty_swaps_edges; /* in the current region, so far */
    Map orders;
} DelayRegions;

/* Starts in the first region. For DELAYS_SAMPLED, no delay and no tick may have a tolerance. */
DelayRegions *delays_new(Arena *arena, Algebra *algebra, const TickClock *clock, DelayGroups groups,
                         DelayMethod method, WorkBudget budget);

/* The most whole ticks by which one group's delay exceeds another's. Groups count from 0 here. */
int64_t delays_lead(const DelayRegions *delays, size_t group, size_t other);

/* The group, counted from 1 as in an ArrivalTime, that stands for such a timestamp. */
uint32_t delays_window_group(const DelayRegions *delays, WindowStamp stamp);

/* Charges the budget for one step and for all new memory, and gives up once it is spent. */
void delays_spend(DelayRegions *delays);

/* Moves on to the next region. Returns false if none is left. */
bool delays_next_region(DelayRegions *delays);

/*
 * The orders that two edges can have: -1, 0 or 1 as `a` arrives before, with or after `b`. There is
 * only one, unless the duty-cycle error can swap the edges. May shrink the region.
 */
Interval delays_order(DelayRegions *delays, ArrivalTime a, ArrivalTime b);

/* By how many seconds the delay of `b` exceeds that of `a`. */
Value delays_difference(const DelayRegions *delays, ArrivalTime a, ArrivalTime b);

/*
 * The whole ticks in a time, rounded down, where the ticks are the difference between two spans
 * that meet at one edge. The duty-cycle error lengthens one span as it shortens the other, unless
 * `are_even`, which says that one of the two is an even number of ticks. That error is taken to
 * give the `highest` number, or else the lowest. May shrink the region. DELAYS_EITHER_B leaves the
 * region alone, and gives the highest or the lowest number in it.
 */
int64_t delays_floor(DelayRegions *delays, Value time, bool highest, bool are_even);

/* The least upper, or the greatest lower, bound of a time in the region. */
Rat delays_extreme(const DelayRegions *delays, Value time, bool highest);

/*
 * False if the time comes arbitrarily close to that bound within the region, but never equals it.
 */
bool delays_reach_extreme(const DelayRegions *delays, Value time, bool highest);

/*
 * The first gives the setting at which the time has its extreme, which may lie on the boundary of
 * the region. The second gives a setting inside the region: very near to `boundary` if that is
 * given, and otherwise the nominal one if the region contains it.
 */
TimingSetting delays_at_extreme(Arena *arena, const DelayRegions *delays, Value time, bool highest);
TimingSetting delays_inside(Arena *arena, const DelayRegions *delays,
                            const TimingSetting *boundary);

#endif
