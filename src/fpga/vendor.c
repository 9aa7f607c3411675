#include "fpga/vendor.h"

#include <inttypes.h>

#include "elaborate/glitches.h"
#include "fpga/families.h"
#include "fpga/plan.h"

static void report_wrong_oscillator(Diagnostics *diags, const Design *design, unsigned gear) {
    Arena *arena = diags->arena;
    const Board *board = design->board;
    Rat needed = clock_rate(arena, design, gear);
    const char *clock = quantity_text_apart(arena, needed, board->oscillator, DIM_FREQUENCY);
    Diag *diag =
        diag_error(diags, board->oscillator_span,
                   "the oscillator gives %s, but the sequencer's clock must be %s",
                   quantity_text_apart(arena, board->oscillator, needed, DIM_FREQUENCY), clock);
    diag_note(diag, board->part.span,
              "ccdtc has no clock generator for this part; it has one for the Xilinx 7 series, the "
              "ECP5 and the iCE40");
    for (unsigned other = 1; other <= 8; other *= 2)
        if (oscillator_is_clock(arena, design, other))
            diag_help(diag, "this tick should work with --gear %u", other);
    diag_help(diag, "write 'tick %s MHz;', or choose another oscillator",
              megahertz(arena, rat_scale(arena, board->oscillator, gear)));
    diag_help(diag,
              "if a PLL of your own makes the clock, write 'oscillator = %s;' and do not place clk",
              clock);
}

/* Adds a note for each thing that the board asks for, and that the sequencer alone does not do. */
static void note_unmet_entries(Diag *diag, const Design *design, unsigned gear) {
    Arena *arena = diag->arena;
    const Board *board = design->board;
    if (!oscillator_is_clock(arena, design, gear))
        diag_note(diag, board->oscillator_span,
                  "your own top level must make a clock of %s from this oscillator",
                  quantity_text(arena, clock_rate(arena, design, gear), DIM_FREQUENCY));
    if (board->is_rst_active_low)
        diag_note(diag, board->rst.package_pins->span, "your own top level must invert rst");
    DevicePorts ports = design_ports(arena, design);
    for (size_t i = 0; i < ports.count; i++)
        if (board->ports[i].is_fixed)
            diag_note(diag, NOWHERE, "'fix' has no effect: you must set %s to %" PRIu64 " yourself",
                      ports.items[i].name, board->ports[i].value);
}

/* This is a warning only if an entry of the board is lost by it. */
static void report_no_top(Diagnostics *diags, const Design *design, unsigned gear,
                          const char *reason, const Diagnostics *obstacles) {
    Diag diag = {.arena = diags->arena};
    note_unmet_entries(&diag, design, gear);
    if (!diag.remarks.count && !obstacles->errors)
        return;
    Diag *report =
        diag_add(diags, diag.remarks.count ? SEVERITY_WARNING : SEVERITY_NOTE,
                 design->board->part.span, "no top level is written, because %s", reason);
    report->warning = diag.remarks.count ? WARNING_MISSING_TOP_LEVEL : WARNING_UNNAMED;
    report->remarks = diag.remarks;
    for (size_t i = 0; i < obstacles->list.count; i++)
        diag_note(report, NOWHERE, "%s", obstacles->list.items[i]->message);
}

const FpgaTarget *vendor_plan(Diagnostics *diags, const Design *design, unsigned gear,
                              bool has_bus) {
    Arena *arena = diags->arena;
    if (!design->board)
        return NULL;
    const FpgaFamily *family = fpga_find_part(design->board->part.text).family;
    bool is_clock_right = oscillator_is_clock(arena, design, gear);
    Diagnostics obstacles = {.arena = arena};
    const char *reason = "ccdtc has none for this part";
    if (!family && !is_clock_right) {
        report_wrong_oscillator(diags, design, gear);
        return NULL;
    }
    if (family && family->synth_command)
        return NULL; /* the board is for `bitstream` */
    if (family && has_bus) {
        reason = "the register block must be connected to your processor";
    } else if (family) {
        /* A clock that cannot be made is an error only if nothing else is left to try. */
        FpgaTarget *target = fpga_new_target(arena, design, gear);
        fpga_plan_ports(&obstacles, target);
        bool is_last_resort = !obstacles.errors && !is_clock_right;
        size_t errors = diags->errors;
        family->plan_clocks(is_last_resort ? diags : &obstacles, target);
        if (!obstacles.errors) {
            glitches_check_undriven(diags, design);
            return diags->errors == errors ? target : NULL;
        }
        reason = "the board section is not enough for one";
    }
    report_no_top(diags, design, gear, reason, &obstacles);
    return NULL;
}

bool vendor_takes_xdc_pins(const Design *design) {
    if (!design->board)
        return false;
    const FpgaFamily *family = fpga_find_part(design->board->part.text).family;
    return !family || same(family->constraints_suffix, "xdc");
}
