#include "fpga/xilinx.h"

#include "fpga/constraints.h"
#include "fpga/pll.h"
#include "fpga/top.h"

static const char *const part_prefixes[] = {"xc7",      "xa7",     "xq7",   "7a",     "7k",
                                            "7s",       "7v",      "7z",    "artix7", "kintex7",
                                            "spartan7", "virtex7", "zynq7", NULL};

/* docs/vendors.md says where each figure comes from. */
static const PllLimits mmcm = {
    .name = "MMCM",
    .max_input_mhz = 800,
    .max_output_mhz = 464,
    .min_detector_mhz = 10,
    .max_detector_mhz = 450,
    .min_vco_mhz = 600,
    .max_vco_mhz = 1200,
    .steps_per_unit = 8,
    .min_multiplier = 2,
    .max_multiplier = 64,
    .max_divider = 128,
    .duty_ps = 400,
};

static void plan_clocks(Diagnostics *diags, FpgaTarget *target) {
    pll_plan_clocks(diags, target, &mmcm);
}

static const char *top_verilog(Arena *arena, const FpgaTarget *target) {
    TopCells cells = {.clocks = "xilinx_clocks",
                      .output = "xilinx_output",
                      .clocks_take_reset = true,
                      .reset_clocks = 16};
    NamedConnections *parameters = &cells.clock_parameters;
    PllSetting setting = pll_setting(arena, target, &mmcm);
    top_set_parameter(arena, parameters, "USE_MMCM", setting.output != NULL);
    if (setting.output) {
        Rat period = rat_div(arena, rat_power_of_ten(arena, 12), target->design->board->oscillator);
        verilog_connect(arena, parameters, "PERIOD_PS",
                        rat_text(arena, rat_floor(arena, period), 20));
        top_set_parameter(arena, parameters, "INPUT_DIVIDER", setting.input_divider);
        top_set_parameter(arena, parameters, "MULTIPLIER_EIGHTHS", setting.multiplier_steps);
        top_set_parameter(arena, parameters, "FAST_DIVIDER", setting.fast_divider);
        top_set_parameter(arena, parameters, "SLOW_DIVIDER", setting.slow_divider);
    }
    return top_level_verilog(arena, target, &cells);
}

const FpgaFamily xilinx_family = {
    .name = "7-series",
    .part_prefixes = part_prefixes,
    .plan_clocks = plan_clocks,
    .top_verilog = top_verilog,
    .constraints = top_xdc_text,
    .constraints_suffix = "xdc",
};
