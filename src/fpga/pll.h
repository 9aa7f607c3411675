/*
 * The clocks of a family whose PLL gives both the output clock and the core clock:
 *
 *     VCO = oscillator / input_divider * multiplier
 *     output clock = VCO / fast_divider
 *     core clock = VCO / slow_divider
 */
#ifndef CCDTC_FPGA_PLL_H
#define CCDTC_FPGA_PLL_H

#include "base/diag.h"
#include "fpga/target.h"

/* What every speed grade of the family allows. */
typedef struct PllLimits {
    const char *name; /* the vendor's word for it */
    int max_input_mhz, max_output_mhz;
    int min_detector_mhz, max_detector_mhz; /* of the oscillator after the input divider */
    int min_vco_mhz, max_vco_mhz;
    int steps_per_unit; /* 8 if the multiplier goes in eighths */
    int min_multiplier, max_multiplier, max_divider;
    int duty_ps, duty_percent; /* their sum, the second of a period, bounds the duty-cycle error */
} PllLimits;

typedef struct PllSetting {
    unsigned input_divider, multiplier_steps, fast_divider, slow_divider;
    Rat vco, output; /* in Hz; NULL if the oscillator is outside the PLL's range */
} PllSetting;

/* Does what FpgaFamily.plan_clocks must. */
void pll_plan_clocks(Diagnostics *diags, FpgaTarget *target, const PllLimits *limits);

/* For a target that was planned. `output` is NULL if the oscillator is used directly. */
PllSetting pll_setting(Arena *arena, const FpgaTarget *target, const PllLimits *limits);

#endif
