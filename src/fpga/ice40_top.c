#include "fpga/ice40_top.h"

#include "fpga/ice40_pll.h"
#include "fpga/top.h"

static void set_pll_parameters(Arena *arena, const FpgaTarget *target,
                               NamedConnections *parameters) {
    Ice40Pll pll =
        ice40_nearest_pll(arena, target->design->board->oscillator, target->output_clock);
    verilog_connect(arena, parameters, "DIVR", format(arena, "4'd%u", pll.divr));
    verilog_connect(arena, parameters, "DIVF", format(arena, "7'd%u", pll.divf));
    verilog_connect(arena, parameters, "DIVQ", format(arena, "3'd%u", pll.divq));
    verilog_connect(arena, parameters, "FILTER_RANGE", format(arena, "3'd%u", pll.filter_range));
}

const char *ice40_top_verilog(Arena *arena, const FpgaTarget *target) {
    TopCells cells = {.clocks = "ice40_clocks", .output = "ice40_output"};
    NamedConnections *parameters = &cells.clock_parameters;
    bool needs_pll = ice40_needs_pll(target->design->board->oscillator, target->output_clock);
    top_set_parameter(arena, parameters, "USE_PLL", needs_pll);
    if (needs_pll)
        set_pll_parameters(arena, target, parameters);
    top_set_parameter(arena, parameters, "HALVINGS", target->gear / 4); /* 1 for gear 4, 2 for 8 */
    return top_level_verilog(arena, target, &cells);
}
