/*
 * The shortest period of the output clock is its period at the top of the tolerance, less the
 * jitter. A clock that is divided from it gets the same allowance in proportion. A path from the
 * rising edge to the falling edge has half of that period, less the duty-cycle error, and may lose
 * all of the jitter. For example, at 96 MHz with 0.225 ns of jitter and 1.042 ns of duty error:
 *
 *     a whole period   10.417 - 0.225        = 10.192 ns, which needs 98.12 MHz
 *     half a period    5.208 - 0.225 - 1.042 = 3.942 ns, which needs 126.85 MHz
 */
#include "fpga/timing.h"

#include <string.h>

#include "base/minmax.h"

static double or_zero(Rat number) {
    return number ? rat_to_double(number) : 0;
}

/* `needed` / `nominal`, for paths that have a whole period or half of one. */
static double allowance(const FpgaTarget *target, bool is_half) {
    ClockError error = target->clock_error;
    double nominal = (is_half ? 0.5 : 1) / rat_to_double(target->output_clock);
    double shortest = nominal / (1 + or_zero(error.tolerance)) - or_zero(error.jitter) -
                      (is_half ? or_zero(error.duty) : 0);
    return nominal / MAX_OF(shortest, nominal / 1000); /* a huge tolerance can leave no time */
}

/*
 * Finds a clock in nextpnr's report by its frequency, because synthesis chooses the clocks' names.
 * The match is loose, since nextpnr rounds periods to a picosecond. Returns 0 if there is none.
 */
static double reached_by_clock(const json_t *report, Rat hertz) {
    double least = 0;
    const char *name;
    json_t *clock;
    json_object_foreach(json_object_get(report, "fmax"), name, clock) {
        double ratio =
            json_number_value(json_object_get(clock, "constraint")) * 1e6 / rat_to_double(hertz);
        double reached = json_number_value(json_object_get(clock, "achieved"));
        if (ratio > 0.99 && ratio < 1.01 && (least <= 0 || reached < least))
            least = reached;
    }
    return least;
}

static bool is_on_edge(const json_t *net_or_endpoint, const char *edge) {
    const char *event = json_string_value(json_object_get(net_or_endpoint, "event"));
    return event && strncmp(event, edge, strlen(edge)) == 0;
}

/* The longest path from a rising edge to a falling edge, in ns, or 0 if the report has none. */
static double longest_half_period_path(const json_t *report) {
    double longest = 0;
    size_t i, j;
    json_t *net, *endpoint;
    json_array_foreach(json_object_get(report, "detailed_net_timings"), i, net) {
        json_array_foreach(json_object_get(net, "endpoints"), j, endpoint) {
            /* Some versions of nextpnr give the least and the greatest delay. */
            const json_t *delay = json_object_get(endpoint, "delay");
            delay = json_is_array(delay) ? json_array_get(delay, 1) : delay;
            if (is_on_edge(net, "posedge") && is_on_edge(endpoint, "negedge"))
                longest = MAX_OF(longest, json_number_value(delay));
        }
    }
    return longest;
}

static ClockTiming clock_timing(const char *name, Rat hertz, double allowance, double reached) {
    double nominal = rat_to_double(hertz) / 1e6;
    return (ClockTiming){name, nominal, nominal * allowance, reached};
}

ClockTimings timing_read(Arena *arena, const FpgaTarget *target, const json_t *report) {
    ClockTimings clocks = {0};
    double core = reached_by_clock(report, target->core_clock);
    double output = reached_by_clock(report, target->output_clock);
    if (core <= 0 || output <= 0)
        return clocks;
    double whole = allowance(target, false);
    PUSH(arena, &clocks, clock_timing("core clock", target->core_clock, whole, core));
    if (rat_compare(target->output_clock, target->core_clock) != 0)
        PUSH(arena, &clocks, clock_timing("output clock", target->output_clock, whole, output));
    if (target->clock_error.duty) {
        /* Without the details, the clock's slowest path is taken to be such a path. */
        double ns = longest_half_period_path(report);
        PUSH(arena, &clocks,
             clock_timing("falling edge", target->output_clock, allowance(target, true),
                          ns > 0 ? 1e3 / (2 * ns) : output));
    }
    return clocks;
}

static double fraction_met(ClockTiming clock) {
    return clock.reached / clock.needed;
}

/* Among the clocks from this index on. */
static ClockTiming worst_clock(ClockTimings clocks, size_t first) {
    ClockTiming worst = clocks.items[first];
    for (size_t i = first + 1; i < clocks.count; i++)
        if (fraction_met(clocks.items[i]) < fraction_met(worst))
            worst = clocks.items[i];
    return worst;
}

double timing_fraction_met(ClockTimings clocks) {
    return fraction_met(worst_clock(clocks, 0));
}

static double highest_nominal(ClockTiming clock) {
    return clock.nominal * fraction_met(clock);
}

void timing_report_missed(Diagnostics *diags, const FpgaTarget *target, ClockTimings clocks,
                          unsigned placements) {
    ClockTiming worst = worst_clock(clocks, 0);
    Diag *diag =
        diag_error(diags, target->design->board->span,
                   "timing is not met: the %.2f MHz clock reaches only %.2f MHz, in the best of %s",
                   worst.nominal, worst.reached, plural(diags->arena, placements, "placement"));
    if (worst.needed > worst.nominal)
        diag_note(diag, NOWHERE, "with allowance for the clock's errors, the %s needs %.2f MHz",
                  worst.name, worst.needed);
    target->family->advise_clocks(diag, target, highest_nominal(clocks.items[0]),
                                  clocks.count > 1 ? highest_nominal(worst_clock(clocks, 1)) : 0);
    diag_help(diag, "fewer modes with --mode, or more --seeds, may also be enough");
}
