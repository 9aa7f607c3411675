#include "fpga/ice40.h"

#include <string.h>
#include <strings.h>

static const char *const parts[] = {"lp384", "lp1k", "lp4k", "lp8k", "hx1k", "hx4k",
                                    "hx8k",  "up3k", "up5k", "u1k",  "u2k",  "u4k"};

const char *ice40_part(const char *name) {
    if (strncasecmp(name, "ice40", strlen("ice40")) == 0)
        name += strlen("ice40") + (name[strlen("ice40")] == '-');
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (strcasecmp(parts[i], name) == 0)
            return parts[i];
    return NULL;
}

static void report_part(Diagnostics *diags, BoardName part) {
    Text known = text_new(diags->arena);
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        text_printf(&known, "%s%s", i ? ", " : "", parts[i]);
    Diag *diag = diag_error(diags, part.span, "'%s' is not an iCE40", part.text);
    diag_note(diag, NOWHERE, "bitstreams can be made for %s", known.data);
    diag_help(diag, "for another FPGA, 'ccdtc build' writes the Verilog with SDC and XDC files");
}

static const char *hertz(Arena *arena, Rat frequency) {
    return quantity_text(arena, frequency, DIM_FREQUENCY);
}

static void report_pll(Diagnostics *diags, const Ice40 *ice40, unsigned ticks_a_clock) {
    Arena *arena = diags->arena;
    const Board *board = ice40->design->board;
    const Pll *pll = &ice40->pll;
    if (!pll->output) {
        diag_error(diags, board->oscillator_span, "the PLL needs an oscillator of %d to %d MHz",
                   PLL_MIN_INPUT_MHZ, PLL_MAX_INPUT_MHZ);
        return;
    }
    Rat wanted = rat_scale(arena, ice40->pin_clock, ticks_a_clock);
    Rat nearest = rat_scale(arena, pll->output, ticks_a_clock);
    Diag *diag =
        diag_error(diags, board->oscillator_span,
                   "the PLL cannot make a tick of %s from %s; the nearest that it can is %s",
                   hertz(arena, wanted), hertz(arena, board->oscillator),
                   quantity_text_apart(arena, nearest, wanted, DIM_FREQUENCY));
    diag_help(diag, "write 'tick %s * %u / %u;', or choose another oscillator",
              hertz(arena, board->oscillator), (pll->divf + 1) * ticks_a_clock,
              (pll->divr + 1) << pll->divq);
    if (ice40->gear == 1 &&
        rat_compare(wanted, rat_int(arena, PLL_MAX_OUTPUT_MHZ * INT64_C(1000000))) > 0)
        diag_help(diag, "with --gear 2 or more, the PLL need only make half the tick rate");
}

static void plan_clocks(Diagnostics *diags, Ice40 *ice40) {
    Arena *arena = diags->arena;
    const Design *design = ice40->design;
    unsigned ticks_a_clock = ice40->gear > 1 ? 2 : 1;
    Rat one = rat_int(arena, 1);
    ice40->core_clock = rat_div(arena, one, rat_scale(arena, design->tick, ice40->gear));
    ice40->pin_clock = rat_div(arena, one, rat_scale(arena, design->tick, ticks_a_clock));
    if (rat_compare(ice40->pin_clock, design->board->oscillator) == 0)
        return;
    ice40->pll = pll_nearest(arena, design->board->oscillator, ice40->pin_clock);
    if (!ice40->pll.output || rat_compare(ice40->pll.output, ice40->pin_clock) != 0)
        report_pll(diags, ice40, ticks_a_clock);
}

/* What the board leaves open gets the one value that makes sense, or else is an error. */
static void complete_link(Diagnostics *diags, const Design *design, const DevicePort *port,
                          PortBinding *link) {
    if (link->balls || link->is_fixed)
        return;
    if (port->role == ROLE_PARAM) {
        *link =
            (PortBinding){NULL, true, (uint64_t)design->params.items[port->index].default_value};
    } else if (port->role == ROLE_MODE && design->frames.count == FIRST_MODE_FRAME + 1) {
        *link = (PortBinding){NULL, true, design->frames.items[FIRST_MODE_FRAME].number};
    } else if (!port->is_output) {
        diag_help(diag_error(diags, design->board->span, "the board does not say what drives %s",
                             port->name),
                  "add 'place %s = ...;' or 'fix %s = ...;'", port->name, port->name);
    } else if (port->role == ROLE_PIN && !design->pins.items[port->index].is_signal) {
        diag_help(
            diag_error(diags, design->board->span, "the sensor's pin %s is not placed", port->name),
            "add 'place %s = ...;'", port->name);
    }
}

static void plan_ports(Diagnostics *diags, Ice40 *ice40) {
    const Board *board = ice40->design->board;
    ice40->ports = design_ports(diags->arena, ice40->design);
    PortBinding *links = arena_copy(diags->arena, board->ports, ice40->ports.count, sizeof *links);
    bool shows_anything = false;
    for (size_t i = 0; i < ice40->ports.count; i++) {
        complete_link(diags, ice40->design, &ice40->ports.items[i], &links[i]);
        shows_anything |= ice40->ports.items[i].is_output && links[i].balls;
    }
    ice40->links = links;
    if (!board->clk.balls)
        diag_help(diag_error(diags, board->span, "the oscillator is not placed"),
                  "add 'place clk = ...;'");
    if (!shows_anything)
        diag_error(diags, board->span, "the board places no output");
}

const Ice40 *ice40_plan(Diagnostics *diags, const Design *design, unsigned gear) {
    const Board *board = design->board;
    if (!board) {
        diag_help(diag_error(diags, design->device_span, "a bitstream needs a 'board' section"),
                  "in a camera file that includes this one, give the FPGA, its oscillator and its "
                  "pins");
        return NULL;
    }
    size_t errors = diags->errors;
    Ice40 *ice40 = NEW(diags->arena, Ice40);
    *ice40 =
        (Ice40){design, ice40_part(board->part.text),
                format(diags->arena, "%s_top", design->device), .gear = gear ? gear : board->gear};
    if (!ice40->part) {
        report_part(diags, board->part);
        return NULL;
    }
    plan_clocks(diags, ice40);
    plan_ports(diags, ice40);
    return diags->errors == errors ? ice40 : NULL;
}

const char *port_bit_name(Arena *arena, const char *name, unsigned width, unsigned bit) {
    return width > 1 ? format(arena, "%s[%u]", name, bit) : name;
}

void ice40_list_pulls(Text *out, const Ice40 *ice40, const char *prefix) {
    for (size_t i = 0; i < ice40->ports.count; i++) {
        const DevicePort *port = &ice40->ports.items[i];
        const BoardName *balls = ice40->links[i].balls;
        for (unsigned bit = 0; port->is_output && balls && bit < port->width; bit++)
            text_printf(out, "%spull %-4s  %-4s  %s\n", prefix,
                        port_in_reset(ice40->design, port) >> bit & 1U ? "up" : "down",
                        balls[bit].text, port_bit_name(out->arena, port->name, port->width, bit));
    }
}
