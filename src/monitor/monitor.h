/*
 * The rule monitors: they measure every rule on a stream of changes, in bounded memory.
 *
 * They share nothing with the prover but the design, so that each is a check on the other.
 * docs/monitors.md says what is measured where a stream starts, breaks or ends.
 */
#ifndef CCDTC_MONITOR_MONITOR_H
#define CCDTC_MONITOR_MONITOR_H

#include "base/diag.h"
#include "trace/stream.h"
#include "tree/outcome.h"

typedef enum Verdict {
    VERDICT_HOLDS,
    VERDICT_UNCERTAIN, /* the stream does not tell */
    VERDICT_BROKEN,
} Verdict;

typedef enum Quantity {
    QUANTITY_TIME,        /* in the stream's unit */
    QUANTITY_COUNT,       /* of edges */
    QUANTITY_TRUTH,       /* of an `always`: 1 where it held, else 0 */
    QUANTITY_COMBINATION, /* of levels: an index into RuleBounds.values[measure] */
    QUANTITY_EXCURSION,   /* the time spent in a range that `except` allows, in the stream's unit */
} Quantity;

typedef struct Measurement {
    size_t rule, measure;
    size_t frame;       /* to which it belongs */
    int64_t start, end; /* its span: empty for an instant, and from b to a for a negative skew */
    Quantity quantity;
    int64_t value;
    bool is_open;      /* one of its ends was not seen, so it is at least `value` */
    bool is_cut_short; /* it is open because its `while` ended */
    Verdict verdict;
} Measurement;

/* All zeros suits a stream in ticks. */
typedef struct MonitorOptions {
    Rat unit;       /* of the stream's times, in seconds; NULL for the tick */
    Rat epoch;      /* the seconds that messages give for the stream's time 0; NULL for 0 */
    Rat resolution; /* a measured time is off by less than this many seconds; NULL if exact */

    /* Whether a reset lasts until the next change. If not, `startup` starts as the stream begins.
     */
    bool reset_takes_time;

    /* For each rule, whether this stream cannot show it, so that it stays unchecked. May be NULL.
     */
    const bool *left_out;

    /* Called for each measurement, about when it ends, which slows the monitors down. */
    void (*observe)(void *context, const Measurement *measurement);
    void *context;
} MonitorOptions;

typedef struct Monitors Monitors;

/* While they take a stream, the monitors use only memory of their own: it may be another thread. */
Monitors *monitors_new(Arena *arena, const Design *design, MonitorOptions options);

/* Takes one stream and never asks to stop. The functions below are for after its end. */
Sink monitors_sink(Monitors *monitors);

/* Fills `status`, `broken`, `all` and `margin`. An `always` has 1 for held and 0 for not. */
Outcomes monitors_outcomes(Arena *arena, const Monitors *monitors);

/* What became of one rule, in all frames together. */
typedef struct RuleStats {
    int64_t measurements, violations, uncertain;
    Measurement first, worst; /* of the violations, if there are any */
    Measurement first_uncertain;

    /* Those that exceeded the upper bound and were then cut short, in a rule that is no rating. */
    int64_t overruns;
    Measurement first_overrun;
} RuleStats;

RuleStats monitors_rule_stats(Arena *arena, const Monitors *monitors, size_t rule);

/* The same for one frame. */
RuleStats monitors_rule_stats_in(Arena *arena, const Monitors *monitors, size_t frame, size_t rule);

/* All that a rule reads. */
PinSet monitors_rule_pins(const Monitors *monitors, size_t rule);

/* An instant of the stream: in seconds, and with enough figures to find the very edge. */
Rat monitors_time(Arena *arena, const Monitors *monitors, int64_t time);
const char *monitors_time_text(Arena *arena, const Monitors *monitors, int64_t time);

/* In base units; for levels with a tolerance, the nominal value. NULL for an excursion in reset. */
Rat measurement_amount(Arena *arena, const Monitors *monitors, const Measurement *measurement);

/* Of a measurement that is broken or uncertain: "V1 falls 250 ns before H2 rises". */
const char *measurement_text(Arena *arena, const Monitors *monitors,
                             const Measurement *measurement);

/* For each rule that was broken and is not waived, an error, or a warning for an `advice`.
 * A warning too for each that only has overruns. */
void monitors_diagnose(const Monitors *monitors, Diagnostics *diags);

/* A warning for each that is left uncertain. */
void monitors_diagnose_uncertain(const Monitors *monitors, Diagnostics *diags);

#endif
