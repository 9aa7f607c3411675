#include "fpga/flow.h"

#include <jansson.h>
#include <string.h>

#include "base/output.h"
#include "base/process.h"

enum { MAX_RESULT_BYTES = 256 << 20 };

typedef struct Flow {
    Arena *arena;
    Diagnostics *diags;
    const FpgaTarget *target;
    const FpgaFamily *family;
    const char *yosys, *nextpnr, *packer; /* the programs' paths */
    FlowFiles files;
    Scratch scratch;
} Flow;

static const char *path_of(const Flow *flow, const char *name) {
    return format(flow->arena, "%s/%s", flow->scratch.path, name);
}

static bool write_file(const Flow *flow, const char *name, const char *text) {
    return output_write(flow->diags, path_of(flow, name), text, strlen(text));
}

static bool read_file(const Flow *flow, const char *name, Text *text) {
    if (text_read(flow->arena, path_of(flow, name), MAX_RESULT_BYTES, text) && text->length)
        return true;
    diag_error(flow->diags, NOWHERE, "the FPGA tools did not write the file %s", name);
    return false;
}

static bool synthesize(const Flow *flow) {
    ProcessSpec spec = {.folder = flow->scratch.path};
    process_add_arguments(flow->arena, &spec, flow->yosys, "-q", "-p",
                          format(flow->arena,
                                 "read_verilog core.v top.v; %s -top %s -json top.json; "
                                 "write_verilog -noattr netlist.v",
                                 flow->family->synth_command, flow->target->top),
                          NULL);
    return process_run(flow->diags, &spec, "synthesize the design") != NULL;
}

/* The package pin that nextpnr's output says does not exist, or NULL. */
static const BoardName *unknown_pin_in(const Flow *flow, const char *output) {
    PinAssignments pins = target_pins(flow->arena, flow->target);
    for (size_t i = 0; i < pins.count; i++) {
        const BoardName *pin = pins.items[i].package_pin;
        if (strstr(output, format(flow->arena, "%s '%s'", flow->family->unknown_pin, pin->text)))
            return pin;
    }
    return NULL;
}

/* Only nextpnr knows the packages, so its errors about them are located in the `board` section. */
static FlowResult report_nextpnr_failure(const Flow *flow, const Process *process) {
    const Board *board = flow->target->design->board;
    const BoardName *pin = unknown_pin_in(flow, process->output);
    if (pin) {
        diag_error(flow->diags, pin->span, "package %s has no I/O pin %s", board->package.text,
                   pin->text);
    } else if (strstr(process->output, flow->family->unknown_package)) {
        diag_error(flow->diags, board->package.span, "the %s does not come in package %s",
                   flow->target->part, board->package.text);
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

    /* nextpnr derives the PLL's frequency from the oscillator's. --freq is for a divided clock. */
    ProcessSpec spec = {.folder = flow->scratch.path};
    process_add_arguments(arena, &spec, flow->nextpnr, "-q", "--json", "top.json", "--report",
                          "report.json", "--freq", megahertz(arena, flow->target->core_clock),
                          "--timing-allow-fail", "--seed", format(arena, "%u", seed), NULL);
    flow->family->add_nextpnr_arguments(arena, &spec, flow->target, &flow->files);
    Process *process = process_start(flow->diags, &spec);
    if (!process)
        return FLOW_BROKEN;
    return process_wait(arena, process) ? FLOW_DONE : report_nextpnr_failure(flow, process);
}

/*
 * Finds a clock in nextpnr's report by its frequency, because synthesis chooses the clocks' names.
 * The match is loose, since nextpnr rounds periods to a picosecond. Returns false if there is none.
 */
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
    const FpgaTarget *target = flow->target;
    json_t *report = json_load_file(path_of(flow, "report.json"), 0, NULL);
    const json_t *cells =
        json_object_get(json_object_get(report, "utilization"), flow->family->logic_cell);
    bitstream->cells = json_integer_value(json_object_get(cells, "used"));
    bitstream->cells_available = json_integer_value(json_object_get(cells, "available"));
    const json_t *clocks = json_object_get(report, "fmax");
    bool has_one_clock = rat_compare(target->output_clock, target->core_clock) == 0;
    bool good = add_clock(flow, clocks, target->core_clock, bitstream) &&
                (has_one_clock || add_clock(flow, clocks, target->output_clock, bitstream));
    json_decref(report);
    if (!good)
        diag_error(flow->diags, NOWHERE, "nextpnr reported no timing for one of the clocks");
    return good;
}

static double fraction_reached(ClockTiming clock) {
    return clock.reached / clock.needed;
}

static ClockTiming worst_clock(const Bitstream *bitstream) {
    ClockTiming worst = bitstream->clocks.items[0];
    for (size_t i = 1; i < bitstream->clocks.count; i++)
        if (fraction_reached(bitstream->clocks.items[i]) < fraction_reached(worst))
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
        best = fraction_reached(worst) > fraction_reached(best) ? worst : best;
    }
    Diag *diag = diag_error(flow->diags, flow->target->design->board->part.span,
                            "timing is not met: the %.2f MHz clock reaches only %.2f MHz, in the "
                            "best of %s",
                            best.needed, best.reached, plural(flow->arena, seeds, "placement"));
    diag_help(diag, "%slower the tick rate, keep fewer modes with --mode, or try more --seeds",
              flow->target->gear < 8 ? "use a higher --gear, " : "");
    return FLOW_REFUSED;
}

static bool pack(const Flow *flow, Bitstream *bitstream) {
    ProcessSpec spec = {.folder = flow->scratch.path};
    process_add_arguments(flow->arena, &spec, flow->packer, NULL);
    flow->family->add_packer_arguments(flow->arena, &spec, &flow->files);
    return process_run(flow->diags, &spec, "pack the bitstream") &&
           read_file(flow, flow->files.bitstream, &bitstream->bytes) &&
           read_file(flow, "netlist.v", &bitstream->netlist);
}

FlowResult flow_run(Diagnostics *diags, const FpgaTarget *target, const FlowInputs *inputs,
                    Bitstream *bitstream) {
    Arena *arena = diags->arena;
    const FpgaFamily *family = target->family;
    Flow flow = {arena, diags, target, family,
                 .files = {format(arena, "top.%s", family->constraints_suffix),
                           format(arena, "top.%s", family->routed_suffix),
                           format(arena, "top.%s", family->bitstream_suffix)}};
    flow.yosys = tool_find(diags, "yosys", "yosys");
    flow.nextpnr = tool_find(diags, family->nextpnr.program, family->nextpnr.debian_package);
    flow.packer = tool_find(diags, family->packer.program, family->packer.debian_package);
    if (!flow.yosys || !flow.nextpnr || !flow.packer)
        return FLOW_BROKEN;
    flow.scratch = scratch_new(diags);
    if (!flow.scratch.path)
        return FLOW_BROKEN;

    bool is_ready =
        write_file(&flow, "core.v", inputs->core) && write_file(&flow, "top.v", inputs->top) &&
        write_file(&flow, flow.files.constraints, inputs->constraints) && synthesize(&flow);
    FlowResult result = is_ready ? meet_timing(&flow, inputs->seeds, bitstream) : FLOW_BROKEN;
    if (result == FLOW_DONE && !pack(&flow, bitstream))
        result = FLOW_BROKEN;
    scratch_remove(&flow.scratch);
    return result;
}
