#include "fpga/flow.h"

#include <ctype.h>
#include <jansson.h>
#include <string.h>

#include "base/output.h"
#include "base/process.h"
#include "fpga/constraints.h"

enum { LARGEST_PRODUCT = 256 << 20 };

typedef struct Flow {
    Arena *arena;
    Diagnostics *diags;
    const Ice40 *ice40;
    const char *yosys, *nextpnr, *icepack;
    Scratch scratch;
} Flow;

static const char *path_of(const Flow *flow, const char *name) {
    return format(flow->arena, "%s/%s", flow->scratch.path, name);
}

static bool put(const Flow *flow, const char *name, const char *text) {
    return output_write(flow->diags, path_of(flow, name), text, strlen(text));
}

static bool fetch(const Flow *flow, const char *name, Text *text) {
    if (text_read(flow->arena, path_of(flow, name), LARGEST_PRODUCT, text) && text->length)
        return true;
    diag_error(flow->diags, NOWHERE, "the FPGA tools left no %s", name);
    return false;
}

static bool synthesize(const Flow *flow) {
    ProcessSpec launch = {.folder = flow->scratch.path};
    process_add_arguments(flow->arena, &launch, flow->yosys, "-q", "-p",
                          format(flow->arena,
                                 "read_verilog core.v top.v; synth_ice40 -top %s -json top.json; "
                                 "write_verilog -noattr netlist.v",
                                 flow->ice40->top),
                          NULL);
    return process_run(flow->diags, &launch, "synthesize the design") != NULL;
}

static const BoardName *ball_named_in(const Flow *flow, const char *output, const PortBinding *link,
                                      unsigned width) {
    for (unsigned bit = 0; link->balls && bit < width; bit++)
        if (strstr(output, format(flow->arena, "pin named '%s'", link->balls[bit].text)))
            return &link->balls[bit];
    return NULL;
}

/* nextpnr knows the packages, so its complaints about them are moved to the description. */
static FlowResult explain_refusal(const Flow *flow, const Process *process) {
    const Ice40 *ice40 = flow->ice40;
    const Board *board = ice40->design->board;
    const BoardName *ball = ball_named_in(flow, process->output, &board->clk, 1);
    ball = ball ? ball : ball_named_in(flow, process->output, &board->rst, 1);
    for (size_t i = 0; !ball && i < ice40->ports.count; i++)
        ball = ball_named_in(flow, process->output, &ice40->links[i], ice40->ports.items[i].width);
    if (ball) {
        diag_error(flow->diags, ball->span, "package %s has no I/O pin %s", board->package.text,
                   ball->text);
    } else if (strstr(process->output, "Unsupported package")) {
        diag_error(flow->diags, board->package.span, "the %s does not come in package %s",
                   ice40->part, board->package.text);
    } else {
        Diag *diag = process_report_failure(flow->diags, process, "place and route the design");
        if (!strstr(process->output, "ERROR:"))
            return FLOW_BROKEN;
        diag->span = board->span;
    }
    return FLOW_REFUSED;
}

static FlowResult place_and_route(const Flow *flow, unsigned seed) {
    Arena *arena = flow->arena;
    const Ice40 *ice40 = flow->ice40;
    char *package = format(arena, "%s", ice40->design->board->package.text);
    for (char *c = package; *c; c++)
        *c = (char)tolower((unsigned char)*c);

    /* nextpnr works out the PLL's clock from the oscillator's; --freq is for the divided one. */
    ProcessSpec launch = {.folder = flow->scratch.path};
    process_add_arguments(arena, &launch, flow->nextpnr, "-q", format(arena, "--%s", ice40->part),
                          "--package", package, "--json", "top.json", "--pcf", "top.pcf", "--asc",
                          "top.asc", "--report", "report.json", "--freq",
                          megahertz(arena, ice40->core_clock), "--timing-allow-fail", "--seed",
                          format(arena, "%u", seed), NULL);
    Process *process = process_start(flow->diags, &launch);
    if (!process)
        return FLOW_BROKEN;
    return process_wait(arena, process) ? FLOW_DONE : explain_refusal(flow, process);
}

/* The report has a clock at this frequency, to the picosecond by which nextpnr rounds periods. */
static bool add_clock(const Flow *flow, const json_t *clocks, Rat hertz, Bitstream *bitstream) {
    ClockTiming timing = {.needed = rat_to_double(hertz) / 1e6};
    const char *name;
    json_t *clock;
    json_object_foreach((json_t *)clocks, name, clock) {
        double ratio = json_number_value(json_object_get(clock, "constraint")) / timing.needed;
        double reached = json_number_value(json_object_get(clock, "achieved"));
        if (ratio > 0.99 && ratio < 1.01 && (timing.reached <= 0 || reached < timing.reached))
            timing.reached = reached;
    }
    PUSH(flow->arena, &bitstream->clocks, timing);
    return timing.reached > 0;
}

static bool read_report(const Flow *flow, Bitstream *bitstream) {
    const Ice40 *ice40 = flow->ice40;
    json_t *report = json_load_file(path_of(flow, "report.json"), 0, NULL);
    const json_t *cells = json_object_get(json_object_get(report, "utilization"), "ICESTORM_LC");
    bitstream->cells = json_integer_value(json_object_get(cells, "used"));
    bitstream->cells_available = json_integer_value(json_object_get(cells, "available"));
    const json_t *clocks = json_object_get(report, "fmax");
    bool good = add_clock(flow, clocks, ice40->core_clock, bitstream) &&
                (ice40->gear <= 2 || add_clock(flow, clocks, ice40->pin_clock, bitstream));
    json_decref(report);
    if (!good)
        diag_error(flow->diags, NOWHERE, "nextpnr reported no timing for one of the clocks");
    return good;
}

static double share_reached(ClockTiming clock) {
    return clock.reached / clock.needed;
}

static ClockTiming worst_clock(const Bitstream *bitstream) {
    ClockTiming worst = bitstream->clocks.items[0];
    for (size_t i = 1; i < bitstream->clocks.count; i++)
        if (share_reached(bitstream->clocks.items[i]) < share_reached(worst))
            worst = bitstream->clocks.items[i];
    return worst;
}

static FlowResult meet_timing(const Flow *flow, unsigned seeds, Bitstream *bitstream) {
    ClockTiming best = {1, 0};
    for (unsigned seed = 1; seed <= seeds; seed++) {
        FlowResult result = place_and_route(flow, seed);
        if (result != FLOW_DONE)
            return result;
        *bitstream = (Bitstream){.seed = seed};
        if (!read_report(flow, bitstream))
            return FLOW_BROKEN;
        ClockTiming worst = worst_clock(bitstream);
        if (worst.reached >= worst.needed)
            return FLOW_DONE;
        best = share_reached(worst) > share_reached(best) ? worst : best;
    }
    Diag *diag = diag_error(flow->diags, flow->ice40->design->board->part.span,
                            "timing is not met: the %.2f MHz clock reaches only %.2f MHz, in the "
                            "best of %s",
                            best.needed, best.reached, plural(flow->arena, seeds, "placement"));
    diag_help(diag, "%slower the tick rate, keep fewer modes with --mode, or try more --seeds",
              flow->ice40->gear < 8 ? "use a higher --gear, " : "");
    return FLOW_REFUSED;
}

static bool pack(const Flow *flow, Bitstream *bitstream) {
    ProcessSpec launch = {.folder = flow->scratch.path};
    process_add_arguments(flow->arena, &launch, flow->icepack, "top.asc", "top.bin", NULL);
    return process_run(flow->diags, &launch, "pack the bitstream") &&
           fetch(flow, "top.bin", &bitstream->bytes) &&
           fetch(flow, "netlist.v", &bitstream->netlist);
}

FlowResult flow_run(Diagnostics *diags, const Ice40 *ice40, const FlowInputs *inputs,
                    Bitstream *bitstream) {
    Flow flow = {diags->arena, diags, .ice40 = ice40};
    flow.yosys = tool_find(diags, "yosys", "yosys");
    flow.nextpnr = tool_find(diags, "nextpnr-ice40", "nextpnr-ice40");
    flow.icepack = tool_find(diags, "icepack", "fpga-icestorm");
    if (!flow.yosys || !flow.nextpnr || !flow.icepack)
        return FLOW_BROKEN;
    flow.scratch = scratch_new(diags);
    if (!flow.scratch.path)
        return FLOW_BROKEN;

    bool is_ready = put(&flow, "core.v", inputs->core) && put(&flow, "top.v", inputs->top) &&
                    put(&flow, "top.pcf", inputs->pcf) && synthesize(&flow);
    FlowResult result = is_ready ? meet_timing(&flow, inputs->seeds, bitstream) : FLOW_BROKEN;
    if (result == FLOW_DONE && !pack(&flow, bitstream))
        result = FLOW_BROKEN;
    scratch_remove(&flow.scratch);
    return result;
}
