#include "fpga/ice40_clocks.h"

#include "fpga/ice40_parts.h"

/*
 * From the UltraPlus data sheet's table "Internal Oscillators". The commercial figures hold for a
 * junction at 0 to 85 degrees C, and the industrial ones from -40 to 100. A duty error is the
 * distance from 50 %.
 */
enum { INTERNAL_MHZ = 48, MAX_INTERNAL_HALVINGS = 3 };
enum { COMMERCIAL_PERCENT = 10, COMMERCIAL_DUTY_PERCENT = 5 };
enum { INDUSTRIAL_PERCENT = 20, INDUSTRIAL_DUTY_PERCENT = 10 };

static Rat percent(Arena *arena, int amount) {
    return rat_fraction(arena, amount, 100);
}

static const char *frequency_text(Arena *arena, Rat hertz) {
    return quantity_text(arena, hertz, DIM_FREQUENCY);
}

static Rat internal_frequency(Arena *arena, unsigned halvings) {
    return rat_int(arena, INTERNAL_MHZ * 1000000 >> halvings);
}

/* The setting that gives the board's `oscillator`, or one above the greatest if there is none. */
static unsigned internal_halvings(Arena *arena, const Board *board) {
    unsigned halvings = 0;
    while (halvings <= MAX_INTERNAL_HALVINGS &&
           rat_compare(internal_frequency(arena, halvings), board->oscillator) != 0)
        halvings++;
    return halvings;
}

static Rat oscillator_tolerance(Arena *arena, const Board *board) {
    if (!board->is_clock_internal)
        return board->tolerance;
    return board->tolerance ? rat_max(board->tolerance, percent(arena, COMMERCIAL_PERCENT))
                            : percent(arena, INDUSTRIAL_PERCENT);
}

/* An unknown package is an error elsewhere, and counts as having one. */
static bool has_pll(Arena *arena, const FpgaTarget *target) {
    const Ice40Package *package =
        ice40_package(arena, target->part, target->design->board->package.text);
    return !package || *package->pll_pins;
}

/*
 * The PLL must stay within its limits over the oscillator's tolerance. A crystal's few ppm are left
 * out of that, or else a 10 MHz crystal would be below the PLL's 10 MHz.
 */
static Ice40Plls pll_settings(Arena *arena, const FpgaTarget *target) {
    if (!has_pll(arena, target))
        return (Ice40Plls){0};
    Rat tolerance = oscillator_tolerance(arena, target->design->board);
    bool is_crystal = !tolerance || rat_compare(tolerance, percent(arena, 1)) < 0;
    return ice40_pll_settings(arena, target->design->board->oscillator,
                              is_crystal ? NULL : tolerance);
}

Ice40Clock ice40_nearest_clock(Arena *arena, const FpgaTarget *target, Rat wanted, Rat ceiling) {
    const Board *board = target->design->board;
    VEC(Ice40Clock) clocks = {0};
    if (!board->is_clock_internal)
        PUSH(arena, &clocks, (Ice40Clock){.output = board->oscillator});
    for (unsigned i = 0; board->is_clock_internal && i <= MAX_INTERNAL_HALVINGS; i++)
        PUSH(arena, &clocks, (Ice40Clock){internal_frequency(arena, i), NULL, i});
    Ice40Plls plls = pll_settings(arena, target);
    unsigned halvings = internal_halvings(arena, board);
    for (size_t i = 0; i < plls.count; i++)
        PUSH(arena, &clocks, (Ice40Clock){plls.items[i].output, &plls.items[i], halvings});

    Ice40Clock best = {0};
    Rat least = NULL;
    for (size_t i = 0; i < clocks.count; i++) {
        Rat output = clocks.items[i].output, miss = rat_abs(arena, rat_sub(arena, output, wanted));
        if ((!ceiling || rat_compare(output, ceiling) <= 0) &&
            (!least || rat_compare(miss, least) < 0)) {
            best = clocks.items[i];
            least = miss;
        }
    }
    return best;
}

/* Errors */

static Ice40PllErrors pll_errors_at(Arena *arena, const Ice40Series *series, Rat hertz) {
    const Ice40PllErrors *row = series->pll_errors;
    while (row[1].top_mhz &&
           rat_compare(hertz, rat_int(arena, row->top_mhz * INT64_C(1000000))) > 0)
        row++;
    return *row;
}

static int direct_duty_percent(Arena *arena, const Board *board, Rat tolerance) {
    if (!board->is_clock_internal)
        return OSCILLATOR_DUTY_PERCENT;
    return rat_compare(tolerance, percent(arena, COMMERCIAL_PERCENT)) > 0 ? INDUSTRIAL_DUTY_PERCENT
                                                                          : COMMERCIAL_DUTY_PERCENT;
}

/* What is given as a part of the period is taken of the longest period. */
static ClockError error_of_clock(Arena *arena, const FpgaTarget *target, bool uses_pll) {
    const Board *board = target->design->board;
    ClockError error = {.tolerance = oscillator_tolerance(arena, board)};
    Rat drift =
        error.tolerance ? rat_mul(arena, target->output_clock, error.tolerance) : rat_int(arena, 0);
    Rat period = rat_div(arena, rat_int(arena, 1), rat_sub(arena, target->output_clock, drift));
    int duty_percent = direct_duty_percent(arena, board, error.tolerance);
    if (uses_pll) {
        Ice40PllErrors pll = pll_errors_at(arena, ice40_series(target->part),
                                           rat_add(arena, target->output_clock, drift));
        duty_percent = pll.duty_percent;
        Rat peak_to_peak = pll.jitter_ps
                               ? rat_fraction(arena, pll.jitter_ps, INT64_C(1000000000000))
                               : rat_mul(arena, period, percent(arena, pll.jitter_percent));
        error.jitter = rat_div(arena, peak_to_peak, rat_int(arena, 2));
    }
    if (target->gear > 1)
        error.duty = rat_mul(arena, period, percent(arena, duty_percent));
    return error;
}

/* Planning */

static bool check_internal_oscillator(Diagnostics *diags, const FpgaTarget *target) {
    Arena *arena = diags->arena;
    const Board *board = target->design->board;
    size_t errors = diags->errors;
    if (!ice40_series(target->part)->has_oscillator)
        diag_help(diag_error(diags, board->internal_span, "the %s has no internal oscillator",
                             target->part),
                  "only the Ultra and UltraPlus parts have one; place clk on a package pin");
    else if (internal_halvings(arena, board) > MAX_INTERNAL_HALVINGS)
        diag_error(diags, board->oscillator_span,
                   "the internal oscillator runs at 48 MHz, 24 MHz, 12 MHz or 6 MHz");
    else if (board->tolerance &&
             rat_compare(board->tolerance, percent(arena, COMMERCIAL_PERCENT)) < 0)
        diag_error(diags, board->oscillator_span,
                   "the internal oscillator is only good to %d %%, even from 0 to 85 degC",
                   COMMERCIAL_PERCENT);
    return diags->errors == errors;
}

static Diag *report_unreachable_tick(Diagnostics *diags, const FpgaTarget *target,
                                     Ice40Clock nearest) {
    Arena *arena = diags->arena;
    const Board *board = target->design->board;
    const char *oscillator = frequency_text(arena, board->oscillator);
    unsigned ticks = ticks_per_output_clock(target->gear);
    Rat wanted = rat_scale(arena, target->output_clock, ticks);
    const char *tick = frequency_text(arena, wanted);
    if (!has_pll(arena, target))
        return diag_error(diags, board->oscillator_span,
                          "the %s has no PLL in package %s, so it cannot make a tick of %s from %s",
                          target->part, board->package.text, tick, oscillator);
    if (!pll_settings(arena, target).count)
        return diag_error(diags, board->oscillator_span,
                          "to make a tick of %s, the PLL needs an oscillator of %d to %d MHz%s",
                          tick, PLL_MIN_INPUT_MHZ, PLL_MAX_INPUT_MHZ,
                          target->clock_error.tolerance ? ", over all of its tolerance" : "");
    return diag_error(
        diags, board->oscillator_span,
        "the PLL cannot make a tick of %s from %s; the nearest that it can is %s", tick, oscillator,
        quantity_text_apart(arena, rat_scale(arena, nearest.output, ticks), wanted, DIM_FREQUENCY));
}

Diag *ice40_plan_clocks(Diagnostics *diags, FpgaTarget *target) {
    Arena *arena = diags->arena;
    target->output_clock = clock_rate(arena, target->design, ticks_per_output_clock(target->gear));
    Ice40Clock clock = ice40_nearest_clock(arena, target, target->output_clock, NULL);
    bool is_exact = rat_compare(clock.output, target->output_clock) == 0;
    target->clock_error = error_of_clock(arena, target, clock.pll || !is_exact);
    if (target->design->board->is_clock_internal && !check_internal_oscillator(diags, target))
        return NULL;
    return is_exact ? NULL : report_unreachable_tick(diags, target, clock);
}
