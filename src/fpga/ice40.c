#include "fpga/ice40.h"

#include "fpga/ice40_pll.h"
#include "fpga/ice40_top.h"

static const char *const parts[] = {"lp384", "lp1k", "lp4k", "lp8k", "hx1k", "hx4k", "hx8k",
                                    "up3k",  "up5k", "u1k",  "u2k",  "u4k",  NULL};

/* Clocks */

/* With any gearing, the I/O cells use their DDR registers and give two ticks in each clock. */
static unsigned ticks_per_output_clock(const FpgaTarget *target) {
    return target->gear > 1 ? 2 : 1;
}

static const char *frequency_text(Arena *arena, Rat hertz) {
    return quantity_text(arena, hertz, DIM_FREQUENCY);
}

static void report_unreachable_tick(Diagnostics *diags, const FpgaTarget *target,
                                    const Ice40Pll *pll) {
    Arena *arena = diags->arena;
    const Board *board = target->design->board;
    const char *oscillator = frequency_text(arena, board->oscillator);
    unsigned ticks = ticks_per_output_clock(target);
    Rat wanted = rat_scale(arena, target->output_clock, ticks);
    Rat nearest = rat_scale(arena, pll->output, ticks);
    Diag *diag =
        diag_error(diags, board->oscillator_span,
                   "the PLL cannot make a tick of %s from %s; the nearest that it can is %s",
                   frequency_text(arena, wanted), oscillator,
                   quantity_text_apart(arena, nearest, wanted, DIM_FREQUENCY));
    diag_help(diag, "write 'tick %s * %u / %u;', or choose another oscillator", oscillator,
              (pll->divf + 1) * ticks, (pll->divr + 1) << pll->divq);
    if (target->gear == 1 &&
        rat_compare(wanted, rat_int(arena, PLL_MAX_OUTPUT_MHZ * INT64_C(1000000))) > 0)
        diag_help(diag, "with --gear 2 or more, the PLL need only make half the tick rate");
}

static void plan_clocks(Diagnostics *diags, FpgaTarget *target) {
    Arena *arena = diags->arena;
    const Board *board = target->design->board;
    Rat period = rat_scale(arena, target->design->tick, ticks_per_output_clock(target));
    target->output_clock = rat_div(arena, rat_int(arena, 1), period);
    if (!ice40_needs_pll(board->oscillator, target->output_clock))
        return;
    Ice40Pll pll = ice40_nearest_pll(arena, board->oscillator, target->output_clock);
    if (!pll.output)
        diag_error(diags, board->oscillator_span, "the PLL needs an oscillator of %d to %d MHz",
                   PLL_MIN_INPUT_MHZ, PLL_MAX_INPUT_MHZ);
    else if (rat_compare(pll.output, target->output_clock) != 0)
        report_unreachable_tick(diags, target, &pll);
}

/* Pins */

static void check_pins(Diagnostics *diags, const FpgaTarget *target) {
    (void)diags;
    (void)target;
}

/* Tools */

static const char *pcf_text(Arena *arena, const FpgaTarget *target) {
    Text out = text_new(arena);
    text_printf(&out, "# The pins of %s. Written by ccdtc.\n", target->top);
    PinAssignments pins = target_pins(arena, target);
    for (size_t i = 0; i < pins.count; i++)
        text_printf(&out, "set_io %s %s\n", pins.items[i].port_bit,
                    pins.items[i].package_pin->text);
    text_printf(&out, "set_frequency clk %s\n",
                megahertz(arena, target->design->board->oscillator));
    return out.data;
}

static void add_nextpnr_arguments(Arena *arena, ProcessSpec *spec, const FpgaTarget *target,
                                  const FlowFiles *files) {
    const char *package = lower_case(arena, target->design->board->package.text);
    process_add_arguments(arena, spec, format(arena, "--%s", target->part), "--package", package,
                          "--pcf", files->constraints, "--asc", files->routed, NULL);
}

static void add_icepack_arguments(Arena *arena, ProcessSpec *spec, const FlowFiles *files) {
    process_add_arguments(arena, spec, files->routed, files->bitstream, NULL);
}

const FpgaFamily ice40_family = {
    .name = "iCE40",
    .parts = parts,
    .plan_clocks = plan_clocks,
    .check_pins = check_pins,
    .top_verilog = ice40_top_verilog,
    .constraints = pcf_text,
    .constraints_suffix = "pcf",
    .routed_suffix = "asc",
    .bitstream_suffix = "bin",
    .synth_command = "synth_ice40",
    .nextpnr = {"nextpnr-ice40", "nextpnr-ice40"},
    .packer = {"icepack", "fpga-icestorm"},
    .add_nextpnr_arguments = add_nextpnr_arguments,
    .add_packer_arguments = add_icepack_arguments,
    .logic_cell = "ICESTORM_LC",
    .unknown_package = "Unsupported package",
    .unknown_pin = "pin named",
};
