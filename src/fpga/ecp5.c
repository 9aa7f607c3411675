#include "fpga/ecp5.h"

#include "fpga/pll.h"
#include "fpga/skew.h"
#include "fpga/top.h"

static const char *const part_prefixes[] = {"lfe5u", "lae5u", "ecp5", NULL};

/* docs/vendors.md says where each figure comes from. */
static const PllLimits pll = {
    .name = "PLL",
    .max_input_mhz = 400,
    .max_output_mhz = 400,
    .min_detector_mhz = 10,
    .max_detector_mhz = 400,
    .min_vco_mhz = 400,
    .max_vco_mhz = 800,
    .steps_per_unit = 1,
    .min_multiplier = 1,
    .max_multiplier = 128,
    .max_divider = 128,
    .duty_percent = 10,
};

static void plan_clocks(Diagnostics *diags, FpgaTarget *target) {
    pll_plan_clocks(diags, target, &pll);
}

static const char *top_verilog(Arena *arena, const FpgaTarget *target) {
    TopCells cells = {.clocks = "ecp5_clocks", .output = "ecp5_output", .reset_clocks = 16};
    NamedConnections *parameters = &cells.clock_parameters;
    PllSetting setting = pll_setting(arena, target, &pll);
    top_set_parameter(arena, parameters, "USE_PLL", setting.output != NULL);
    if (setting.output) {
        top_set_parameter(arena, parameters, "INPUT_DIVIDER", setting.input_divider);
        top_set_parameter(arena, parameters, "MULTIPLIER", setting.multiplier_steps);
        top_set_parameter(arena, parameters, "FAST_DIVIDER", setting.fast_divider);
        top_set_parameter(arena, parameters, "SLOW_DIVIDER", setting.slow_divider);
    }
    return top_level_verilog(arena, target, &cells);
}

static void add_pins(Text *out, const FpgaTarget *target) {
    const char *standard = target->design->board->standard.text;
    PinAssignments pins = target_pins(out->arena, target);
    text_add(out, "\n");
    for (size_t i = 0; i < pins.count; i++) {
        const PinAssignment *pin = &pins.items[i];
        text_printf(out, "LOCATE COMP \"%s\" SITE \"%s\";\n", pin->port_bit,
                    pin->package_pin->text);
        if (standard)
            text_printf(out, "IOBUF PORT \"%s\" IO_TYPE=%s;\n", pin->port_bit, standard);
    }
    PinPulls pulls = target_pulls(out->arena, target);
    text_add(out, "\n# The weak resistors agree with the board's, while the outputs are off.\n");
    for (size_t i = 0; i < pulls.count; i++)
        text_printf(out, "IOBUF PORT \"%s\" PULLMODE=%s;\n", pulls.items[i].pin.port_bit,
                    pulls.items[i].is_up ? "UP" : "DOWN");
    if (target->design->board->is_rst_active_low)
        text_add(out, "IOBUF PORT \"rst\" PULLMODE=UP;\n");
}

static void add_skew(Text *out, const FpgaTarget *target) {
    SkewGroup group = skew_group(out->arena, target->design, target->bindings);
    if (!group.others.count)
        return;
    const char *margin = nanoseconds(out->arena, group.margin);
    text_printf(out,
                "\n# %s\n# nextpnr ignores the rest, and warns of the next line.\n"
                "BLOCK PATH FROM CELL \"*rst_release*\" TO PORT \"*\";\n",
                group.summary);
    for (size_t i = 0; i < group.others.count; i++)
        text_printf(
            out,
            "CLOCK_TO_OUT PORT \"%s\" MAX %s ns MIN -%s ns CLKPORT \"clk\" CLKOUT PORT \"%s\";\n",
            group.others.items[i], margin, margin, group.reference);
}

static const char *lpf_text(Arena *arena, const FpgaTarget *target) {
    const Design *design = target->design;
    Text out = text_new(arena);
    text_printf(&out,
                "# Constraints for module %s as the top level. Written by ccdtc.\n"
                "# They have not been run through a vendor's tools.\n\n"
                "FREQUENCY PORT \"clk\" %s MHZ;\n\n"
                "# Every input is asynchronous, and is synchronised inside.\n"
                "BLOCK ASYNCPATHS;\n",
                target->top,
                megahertz(arena, at_fastest(arena, design, design->board->oscillator)));
    add_pins(&out, target);
    add_skew(&out, target);
    return out.data;
}

const FpgaFamily ecp5_family = {
    .name = "ECP5",
    .part_prefixes = part_prefixes,
    .plan_clocks = plan_clocks,
    .top_verilog = top_verilog,
    .constraints = lpf_text,
    .constraints_suffix = "lpf",
};
