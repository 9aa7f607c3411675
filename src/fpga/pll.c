#include "fpga/pll.h"

static Rat mhz(Arena *arena, int count) {
    return rat_int(arena, count * INT64_C(1000000));
}

static Rat picoseconds(Arena *arena, int count) {
    return rat_scale(arena, rat_power_of_ten(arena, -12), count);
}

/* Searching */

typedef struct PllSearch {
    Arena *arena;
    const PllLimits *limits;
    Rat wanted;
    unsigned slow_ratio; /* how many output clocks make a core clock */
    PllSetting best;
} PllSearch;

static int compare_distances(Arena *arena, Rat a, Rat b, Rat goal) {
    return rat_compare(rat_abs(arena, rat_sub(arena, a, goal)),
                       rat_abs(arena, rat_sub(arena, b, goal)));
}

/* Of equal outputs, the VCO nearest the middle of its range leaves most room for a tolerance. */
static bool is_better(const PllSearch *search, const PllSetting *setting) {
    Arena *arena = search->arena;
    if (!search->best.output)
        return true;
    int order = compare_distances(arena, setting->output, search->best.output, search->wanted);
    Rat middle = mhz(arena, (search->limits->min_vco_mhz + search->limits->max_vco_mhz) / 2);
    return (order ? order : compare_distances(arena, setting->vco, search->best.vco, middle)) < 0;
}

/* Tries each output divider, with the multiplier that comes nearest. */
static void try_input_divider(PllSearch *search, unsigned input_divider, Rat detector) {
    Arena *arena = search->arena;
    const PllLimits *limits = search->limits;
    Rat step = rat_div(arena, detector, rat_int(arena, limits->steps_per_unit));
    Rat lowest = rat_max(mhz(arena, limits->min_vco_mhz),
                         rat_scale(arena, detector, limits->min_multiplier));
    Rat highest = rat_min(mhz(arena, limits->max_vco_mhz),
                          rat_scale(arena, detector, limits->max_multiplier));
    Rat least = rat_ceil(arena, rat_div(arena, lowest, step));
    for (unsigned divider = 1; divider * search->slow_ratio <= (unsigned)limits->max_divider;
         divider++) {
        Rat ceiling =
            rat_min(highest, rat_scale(arena, mhz(arena, limits->max_output_mhz), divider));
        Rat most = rat_floor(arena, rat_div(arena, ceiling, step));
        Rat ideal = rat_div(arena, rat_scale(arena, search->wanted, divider), step);
        int64_t steps;
        if (rat_compare(least, most) > 0 ||
            !rat_to_int(rat_min(most, rat_max(least, rat_nearest(arena, ideal))), &steps))
            continue;
        Rat vco = rat_scale(arena, step, steps);
        PllSetting setting = {input_divider, (unsigned)steps,
                              divider,       divider * search->slow_ratio,
                              vco,           rat_div(arena, vco, rat_int(arena, divider))};
        if (is_better(search, &setting))
            search->best = setting;
    }
}

static PllSetting nearest_setting(Arena *arena, const Design *design, unsigned gear,
                                  const PllLimits *limits) {
    Rat input = design->board->oscillator;
    unsigned ticks = ticks_per_output_clock(gear);
    PllSearch search = {arena, limits, clock_rate(arena, design, ticks),
                        .slow_ratio = gear / ticks};
    if (rat_compare(input, mhz(arena, limits->max_input_mhz)) > 0)
        return search.best;
    for (unsigned divider = 1;; divider++) {
        Rat detector = rat_div(arena, input, rat_int(arena, divider));
        if (rat_compare(detector, mhz(arena, limits->min_detector_mhz)) < 0)
            return search.best;
        if (rat_compare(detector, mhz(arena, limits->max_detector_mhz)) <= 0)
            try_input_divider(&search, divider, detector);
    }
}

/* Planning */

static bool gives_the_tick(Arena *arena, const Design *design, unsigned gear, Rat hertz) {
    return hertz &&
           rat_compare(hertz, clock_rate(arena, design, ticks_per_output_clock(gear))) == 0;
}

/* A gear above 2 needs two clocks, and only the PLL gives those. */
static bool can_bypass(Arena *arena, const Design *design, unsigned gear) {
    return gear <= 2 && oscillator_is_clock(arena, design, gear);
}

static bool can_make(Arena *arena, const Design *design, unsigned gear, const PllLimits *limits) {
    return can_bypass(arena, design, gear) ||
           gives_the_tick(arena, design, gear, nearest_setting(arena, design, gear, limits).output);
}

/* DDR outputs take the PLL even if the oscillator is right, since its duty cycle is known. */
PllSetting pll_setting(Arena *arena, const FpgaTarget *target, const PllLimits *limits) {
    const Design *design = target->design;
    PllSetting setting = nearest_setting(arena, design, target->gear, limits);
    bool prefers_pll =
        target->gear > 1 && gives_the_tick(arena, design, target->gear, setting.output);
    return can_bypass(arena, design, target->gear) && !prefers_pll ? (PllSetting){0} : setting;
}

static void report_unreachable_tick(Diagnostics *diags, const FpgaTarget *target,
                                    const PllLimits *limits, const PllSetting *nearest) {
    Arena *arena = diags->arena;
    const Design *design = target->design;
    const Board *board = design->board;
    const char *oscillator = quantity_text(arena, board->oscillator, DIM_FREQUENCY);
    Diag *diag;
    if (nearest->output) {
        Rat wanted = clock_rate(arena, design, 1);
        Rat rate = rat_scale(arena, nearest->output, ticks_per_output_clock(target->gear));
        Rat ratio = rat_div(arena, rate, board->oscillator);
        diag = diag_error(diags, board->oscillator_span,
                          "the %s cannot make a tick of %s from %s; the nearest that it can is %s",
                          limits->name, quantity_text(arena, wanted, DIM_FREQUENCY), oscillator,
                          quantity_text_apart(arena, rate, wanted, DIM_FREQUENCY));
        diag_help(diag, "a tick of %s should work with --gear %u; write 'tick %s MHz * %lu / %lu;'",
                  quantity_text(arena, rate, DIM_FREQUENCY), target->gear,
                  megahertz(arena, board->oscillator), mpz_get_ui(mpq_numref(ratio)),
                  mpz_get_ui(mpq_denref(ratio)));
    } else {
        diag =
            diag_error(diags, board->oscillator_span, "the %s needs an oscillator of %d to %d MHz",
                       limits->name, limits->min_detector_mhz, limits->max_input_mhz);
        diag_help(diag, "a tick of %s should work with --gear 1", oscillator);
    }
    for (unsigned gear = 1; gear <= 8; gear *= 2)
        if (can_make(arena, design, gear, limits)) {
            diag_help(diag, "this tick should work with --gear %u", gear);
            return;
        }
}

/* Jitter counts only against the timing inside the FPGA, which is for the vendor's tools. */
static ClockError clock_error_of(Arena *arena, const FpgaTarget *target, const PllLimits *pll) {
    ClockError error = {.tolerance = target->design->board->tolerance};
    int percent = pll ? pll->duty_percent : OSCILLATOR_DUTY_PERCENT;
    Rat slowest = target->output_clock;
    if (error.tolerance)
        slowest = rat_sub(arena, slowest, rat_mul(arena, slowest, error.tolerance));
    if (target->gear > 1)
        error.duty = rat_add(arena, picoseconds(arena, pll ? pll->duty_ps : 0),
                             rat_div(arena, rat_fraction(arena, percent, 100), slowest));
    return error;
}

void pll_plan_clocks(Diagnostics *diags, FpgaTarget *target, const PllLimits *limits) {
    Arena *arena = diags->arena;
    const Design *design = target->design;
    target->output_clock = clock_rate(arena, design, ticks_per_output_clock(target->gear));
    PllSetting setting = pll_setting(arena, target, limits);
    target->clock_error = clock_error_of(arena, target, setting.output ? limits : NULL);
    if (design->board->is_clock_internal)
        diag_help(diag_error(diags, design->board->internal_span,
                             "ccdtc cannot use the internal oscillator of the part '%s'",
                             target->part),
                  "place clk on the package pin of the board's oscillator");
    else if (!can_make(arena, design, target->gear, limits))
        report_unreachable_tick(diags, target, limits, &setting);
}
