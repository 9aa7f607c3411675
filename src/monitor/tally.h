/* Judges and sums up the measurements of one measure that belong to one frame. */
#ifndef CCDTC_MONITOR_TALLY_H
#define CCDTC_MONITOR_TALLY_H

#include "monitor/monitor.h"

/* The value of a stretch that has no start: the initial levels count as held for ever. */
#define FOR_EVER INT64_MAX

/* One range of a bound, in whole units. Any of the three may be empty. */
typedef struct Zone {
    Interval sure;     /* measured values that are in the range */
    Interval possible; /* those that may be, given the resolution */
    Interval seen;     /* the least and the greatest sure one so far */
} Zone;

/* How the value at one combination of levels stands to the bound. */
typedef enum Standing { STANDING_WITHIN, STANDING_EXCEPTED, STANDING_OUTSIDE } Standing;

typedef struct Combination {
    Standing standing;
    bool is_seen;
    int64_t first_seen;
} Combination;

typedef struct Tally {
    Interval calm; /* values that tell nothing new, and need only be counted */
    RuleStats findings;
    Interval extent; /* empty until a time, count or truth is measured */

    size_t rule, measure, frame;
    const RuleBounds *bounds;
    const MonitorOptions *options;
    Quantity quantity; /* that the zones judge */
    VEC(Zone) zones;
    Combination *combinations; /* for MEASURE_LEVELS, whose `findings.worst` is only a stretch */
} Tally;

/* NULL where the rule does not apply in the frame. `options` has a unit, and must last. */
Tally *tally_new(Arena *arena, const Design *design, const MonitorOptions *options, size_t rule,
                 size_t measure, size_t frame);

/* The full work of `tally_add`. */
void tally_judge(Tally *tally, int64_t start, int64_t end, int64_t value);

/* A time, count or stretch that has ended. */
static inline void tally_add(Tally *tally, int64_t start, int64_t end, int64_t value) {
    if (value >= tally->calm.low && value <= tally->calm.high)
        tally->findings.measurements++;
    else
        tally_judge(tally, start, end, value);
}

/* A truth or a combination of levels, which comes with its verdict. */
void tally_add_instant(Tally *tally, int64_t time, int64_t value, Verdict verdict);

/* More measurements that are like one added before. */
void tally_add_repeats(Tally *tally, Verdict verdict, int64_t count);

/* `count` times within the span, of which it is only known that they lie in `values`. */
void tally_add_blurred(Tally *tally, int64_t start, int64_t end, Interval values, int64_t count);

/* What is known of the future of a measurement that is still open. */
typedef enum Prospect {
    PROSPECT_MAY_LAPSE, /* its `while` could yet discard it */
    PROSPECT_WILL_COUNT,
    PROSPECT_NEVER_ENDS,
} Prospect;

/* Judged against the upper bound. Unless it never ends, it is left out if it is still below. */
void tally_add_open(Tally *tally, int64_t start, int64_t end, int64_t value, Prospect prospect);

#endif
