#include "fpga/clock_error.h"

#include "fpga/families.h"

ClockError board_clock_error(Diagnostics *diags, const Design *design, unsigned gear) {
    Arena *arena = diags->arena;
    const Board *board = design->board;
    if (!board)
        return (ClockError){0};
    FpgaPart part = fpga_find_part(board->part.text);
    FpgaTarget target = {design, part.family, part.name, .gear = gear ? gear : board->gear};
    target.core_clock =
        rat_div(arena, rat_int(arena, 1), rat_scale(arena, design->tick, target.gear));
    if (part.family)
        part.family->plan_clocks(&(Diagnostics){.arena = arena}, &target);
    ClockError error = target.clock_error;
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
