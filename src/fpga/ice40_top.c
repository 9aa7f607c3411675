#include "fpga/ice40_top.h"

#include "fpga/ice40_clocks.h"
#include "fpga/ice40_parts.h"
#include "fpga/top.h"

/* The internal oscillator is given this long to become steady. */
enum { SETTLING_US = 100 };

/* The PLL takes over the input path of one pin, so an oscillator there must use the pad PLL. */
static bool is_oscillator_on_pll_pin(Arena *arena, const FpgaTarget *target) {
    const Board *board = target->design->board;
    const Ice40Package *package = ice40_package(arena, target->part, board->package.text);
    return board->clk.package_pins &&
           ice40_list_has(arena, package->pll_pins, board->clk.package_pins->text);
}

static void set_pll_parameters(Arena *arena, const Ice40Pll *pll, NamedConnections *parameters) {
    verilog_connect(arena, parameters, "DIVR", format(arena, "4'd%u", pll->divr));
    verilog_connect(arena, parameters, "DIVF", format(arena, "7'd%u", pll->divf));
    verilog_connect(arena, parameters, "DIVQ", format(arena, "3'd%u", pll->divq));
    verilog_connect(arena, parameters, "FILTER_RANGE", format(arena, "3'd%u", pll->filter_range));
}

/* The settling time is counted in periods of the core clock, at its fastest. */
static void set_internal_parameters(Arena *arena, const FpgaTarget *target, unsigned halvings,
                                    NamedConnections *parameters) {
    double periods = SETTLING_US * rat_to_double(target->core_clock) / 1e6 *
                     (1 + rat_to_double(target->clock_error.tolerance));
    top_set_parameter(arena, parameters, "INTERNAL", 1);
    verilog_connect(arena, parameters, "CLKHF_DIV",
                    format(arena, "\"0b%u%u\"", halvings / 2, halvings % 2));
    top_set_parameter(arena, parameters, "SETTLING_BITS", bits_for((uint64_t)periods));
}

const char *ice40_top_verilog(Arena *arena, const FpgaTarget *target) {
    TopCells cells = {.clocks = "ice40_clocks", .output = "ice40_output", .reset_clocks = 8};
    NamedConnections *parameters = &cells.clock_parameters;
    Ice40Clock clock = ice40_nearest_clock(arena, target, target->output_clock, NULL);
    if (target->design->board->is_clock_internal)
        set_internal_parameters(arena, target, clock.oscillator_halvings, parameters);
    top_set_parameter(arena, parameters, "USE_PLL", clock.pll != NULL);
    if (clock.pll && is_oscillator_on_pll_pin(arena, target))
        top_set_parameter(arena, parameters, "PLL_PAD", 1);
    if (clock.pll)
        set_pll_parameters(arena, clock.pll, parameters);
    top_set_parameter(arena, parameters, "HALVINGS", target->gear / 4); /* 1 for gear 4, 2 for 8 */
    return top_level_verilog(arena, target, &cells);
}
