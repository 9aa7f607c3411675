/* `ccdtc build`: proves the rules, then writes the Verilog, the C model and constraints. */
#include "base/minmax.h"
#include "bus/bus.h"
#include "cli/dump.h"
#include "cli/flags.h"
#include "cli/load.h"
#include "cli/output_folder.h"
#include "fpga/constraints.h"
#include "model/model.h"
#include "verilog/verilog.h"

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

    const Circuit *circuit =
        circuit_of_design(arena, design, flag_gear(invocation), invocation->diags);
    const ModelFiles *model =
        circuit ? model_write(invocation->diags, design, circuit->latency) : NULL;
    const char *bus_name = flag_value(invocation, "bus");
    const BusFiles *bus =
        model && bus_name ? bus_write(invocation->diags, circuit, bus_name) : NULL;
    diags_filter(invocation->diags);
    if (!model || invocation->diags->errors)
        return EXIT_FAILED;
    Text verilog = text_new(arena);
    verilog_write(&verilog, circuit);

    Constrained top = {design, circuit->gear, bus ? bus->module : design->device,
                       bus ? bus->clock : NULL};
    OutputFolder folder = output_folder_open(invocation);
    output_folder_add_text(&folder, format(arena, "%s.v", design->device), verilog.data);
    output_folder_add_text(&folder, model->source_name, model->source);
    output_folder_add_text(&folder, model->header_name, model->header);
    output_folder_add_text(&folder, format(arena, "%s.sdc", design->device), sdc_text(arena, &top));
    output_folder_add_text(&folder, format(arena, "%s.xdc", design->device), xdc_text(arena, &top));
    if (bus) {
        output_folder_add_text(&folder, bus->verilog_name, bus->verilog);
        output_folder_add_text(&folder, bus->header_name, bus->header);
    }
    status = commit_files(invocation, &folder, design);
    if (status == EXIT_GOOD)
        print_unproved_rules(invocation, &outcomes);
    return status;
}

static const Flag flags[] = {
    OUTPUT_FOLDER_FLAG,
    GEAR_FLAG,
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
        "constraints (DEVICE.sdc and DEVICE.xdc). DEVICE is the name that the "
        "description gives after the word 'device'. Lists the rules that are unchecked or waived.",
    .example = "ccdtc build camera.ccd -o generated",
    .reads_description = true,
    .flags = flags,
    .run = run_build,
};
