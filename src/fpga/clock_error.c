#include "fpga/clock_error.h"

#include "fpga/plan.h"

ClockError board_clock_error(Diagnostics *diags, const Design *design, unsigned gear) {
    Arena *arena = diags->arena;
    const Board *board = design->board;
    if (!board)
        return (ClockError){0};
    FpgaTarget *target = fpga_new_target(arena, design, gear);
    if (target->family)
        target->family->plan_clocks(&(Diagnostics){.arena = arena}, target);
    ClockError error = target->clock_error;
    error.tolerance = rat_max(error.tolerance, board->tolerance);
    Rat fastest = rat_add(arena, rat_int(arena, 1), rat_max(error.tolerance, rat_int(arena, 0)));
    if (error.duty && rat_compare(rat_mul(arena, error.duty, fastest), design->tick) >= 0) {
        Diag *diag = diag_error(diags, board->oscillator_span,
                                "at DDR outputs, a duty-cycle error of %s can take up a whole tick",
                                quantity_text(arena, error.duty, DIM_TIME));
        diag_help(diag, "use a gear of 1, or an oscillator with a narrower tolerance");
        error.duty = NULL;
    }
    return error;
}
