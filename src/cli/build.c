/* `ccdtc build`: proves the rules, then writes the Verilog, the C model and constraints. */
#include "base/minmax.h"
#include "bus/bus.h"
#include "cli/dump.h"
#include "cli/flags.h"
#include "cli/load.h"
#include "cli/output_folder.h"
#include "fpga/constraints.h"
#include "fpga/vendor.h"
#include "guard/guard.h"
#include "model/model.h"

/* Adds the file that --depfile asks for, and then makes all the files appear together. */
static ExitStatus commit_files(Invocation *invocation, OutputFolder *folder, const Design *design) {
    const char *depfile = flag_value(invocation, "depfile");
    if (depfile) {
        Paths sources = {design->files.items, design->files.count, design->files.capacity};
        const char *text = depfile_text(invocation->diags, &folder->files, &sources);
        if (!text) {
            outputs_discard(folder->outputs);
            return EXIT_TROUBLE;
        }
        outputs_add_text(folder->outputs, depfile, text);
    }
    return outputs_commit(folder->outputs) ? EXIT_GOOD : EXIT_TROUBLE;
}

static void add_constraints(OutputFolder *folder, const Constrained *top) {
    Arena *arena = folder->arena;
    const char *device = top->design->device;
    output_folder_add_text(folder, format(arena, "%s.sdc", device), sdc_text(arena, top));
    output_folder_add_text(folder, format(arena, "%s.xdc", device), xdc_text(arena, top));
    output_folder_add_text(folder, format(arena, "%s_nextpnr.sdc", device),
                           nextpnr_sdc_text(arena, top));
}

/* Returns what to tell the user once the files are written. */
static const char *add_top_level(OutputFolder *folder, const FpgaTarget *target) {
    Arena *arena = folder->arena;
    const FpgaFamily *family = target->family;
    const char *verilog = output_folder_add_text(folder, format(arena, "%s.v", target->top),
                                                 family->top_verilog(arena, target));
    const char *constraints = output_folder_add_text(
        folder, format(arena, "%s.%s", target->top, family->constraints_suffix),
        family->constraints(arena, target));
    Text out = text_new(arena);
    text_printf(&out, "%s: the top level for the %s; constrain it with %s\n", verilog, target->part,
                constraints);
    text_printf(&out, "  core clock: %s, from the oscillator's %s\n",
                quantity_text(arena, target->core_clock, DIM_FREQUENCY),
                quantity_text(arena, target->design->board->oscillator, DIM_FREQUENCY));
    target_describe_ports(&out, target);
    return out.data;
}

static ExitStatus run_build(Invocation *invocation) {
    Arena *arena = invocation->arena;
    if (!output_folder_is_given(invocation))
        return EXIT_TROUBLE;
    invocation->is_for_real_sensor = true;
    Outcomes outcomes;
    ExitStatus status = load_for_hardware(invocation, PROVE_VERDICTS, &outcomes);
    const Design *design = outcomes.design;
    status = MAX_OF(status, print_dumps(invocation, design));
    if (status != EXIT_GOOD)
        return status;

    design = outcomes.design = design_with_guard(arena, design, flag_value(invocation, "guard"));
    const char *bus_name = flag_value(invocation, "bus");
    const FpgaTarget *target =
        vendor_plan(invocation->diags, design, flag_gear(invocation), bus_name != NULL);
    if (target && design->board->gear > 1 && !flag_value(invocation, "gear"))
        diag_add(invocation->diags, SEVERITY_NOTE, design->board->span,
                 "'build' does not use the board's gear; for a geared top level, give --gear %u",
                 design->board->gear);
    const Circuit *circuit =
        circuit_of_design(arena, design, flag_gear(invocation), invocation->diags);
    const ModelFiles *model =
        circuit ? model_write(invocation->diags, design, circuit->latency) : NULL;
    const BusFiles *bus =
        model && bus_name ? bus_write(invocation->diags, circuit, bus_name) : NULL;
    diags_filter(invocation->diags);
    if (!model || invocation->diags->errors)
        return EXIT_FAILED;

    Constrained top = {design, circuit->gear, bus ? bus->module : design_module(arena, design),
                       bus ? bus->clock : NULL, vendor_takes_xdc_pins(design)};
    OutputFolder folder = output_folder_open(invocation);
    output_folder_add_sources(&folder, sequencer_sources(arena, circuit, circuit->gear == 1));
    output_folder_add_text(&folder, model->source_name, model->source);
    output_folder_add_text(&folder, model->header_name, model->header);
    add_constraints(&folder, &top);
    const char *summary = target ? add_top_level(&folder, target) : "";
    if (bus) {
        output_folder_add_text(&folder, bus->verilog_name, bus->verilog);
        output_folder_add_text(&folder, bus->header_name, bus->header);
    }
    status = commit_files(invocation, &folder, design);
    if (status != EXIT_GOOD)
        return status;
    fputs(summary, stdout);
    print_unproved_rules(invocation, &outcomes);
    return EXIT_GOOD;
}

static const Flag flags[] = {
    OUTPUT_FOLDER_FLAG,
    GEAR_FLAG,
    {"guard", 0, NULL,
     "Also write DEVICE_guarded.v, which puts the sequencer behind a circuit that keeps the "
     "ratings even if the sequencer fails. The other files are then for that module."},
    {"bus", 0, BUS_NAMES,
     "Also write a register block through which a processor controls the sequencer over this "
     "bus, and a C header for the firmware."},
    {"depfile", 0, "FILE",
     "Also write a rule for make or ninja to this file. The rule lists every file of the "
     "description, so that a change to any of them causes a new build."},
    DUMP_FLAG,
    {0},
};

const Command build_command = {
    .name = "build",
    .summary = "Write the Verilog sequencer, its C model and its constraints.",
    .details =
        "Proves the rules. If they hold, writes the Verilog sequencer (DEVICE.v), a C "
        "model of the sequencer (DEVICE_model.c and DEVICE_model.h) and timing "
        "constraints (DEVICE.sdc, DEVICE.xdc and DEVICE_nextpnr.sdc). For a board with a Xilinx "
        "7-series or ECP5 part, also writes a top level (DEVICE_top.v) and its constraints "
        "(DEVICE_top.xdc or DEVICE_top.lpf). DEVICE is the name that the "
        "description gives after the word 'device'. Lists the rules that are unchecked or waived.",
    .example = "ccdtc build camera.ccd -o generated",
    .reads_description = true,
    .flags = flags,
    .run = run_build,
};
