#include "fpga/ice40.h"

#include "elaborate/glitches.h"
#include "fpga/ice40_advice.h"
#include "fpga/ice40_clocks.h"
#include "fpga/ice40_parts.h"
#include "fpga/ice40_pins.h"
#include "fpga/ice40_top.h"

static void plan_clocks(Diagnostics *diags, FpgaTarget *target) {
    Diag *unreachable_tick = ice40_plan_clocks(diags, target);
    if (unreachable_tick)
        ice40_advise_clocks(unreachable_tick, target, 0, 0);
}

static void check_pins(Diagnostics *diags, const FpgaTarget *target) {
    ice40_check_pins(diags, target);
    glitches_check_undriven(diags, target->design);
    diags_filter(diags); /* so that -Werror stops the plan */
}

static const char *pcf_text(Arena *arena, const FpgaTarget *target) {
    const Board *board = target->design->board;
    Text out = text_new(arena);
    text_printf(&out, "# The pins of %s. Written by ccdtc.\n", target->top);
    PinAssignments pins = target_pins(arena, target);
    for (size_t i = 0; i < pins.count; i++) {
        const BoardName *pin = pins.items[i].package_pin;
        bool is_button = board->is_rst_active_low && pin == board->rst.package_pins;
        text_printf(&out, "set_io %s%s %s\n", is_button ? "-pullup yes " : "",
                    pins.items[i].port_bit, pin->text);
    }
    if (!board->is_clock_internal)
        text_printf(&out, "set_frequency clk %s\n", megahertz(arena, board->oscillator));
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
    .parts = ice40_parts,
    .plan_clocks = plan_clocks,
    .advise_clocks = ice40_advise_clocks,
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
};
