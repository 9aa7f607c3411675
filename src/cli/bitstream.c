/* `ccdtc bitstream`: proves the rules, then makes a bitstream of the sequencer for an iCE40. */
#include "cli/flags.h"
#include "cli/load.h"
#include "cli/output_folder.h"
#include "fpga/flow.h"
#include "fpga/plan.h"
#include "verilog/verilog.h"

enum { DEFAULT_SEEDS = 20, MAX_SEEDS = 1000 };

/* Returns the path of the bitstream, or NULL after an error. */
static const char *write_files(Invocation *invocation, const char *device, const FpgaFamily *family,
                               const FlowInputs *inputs, const Bitstream *bitstream) {
    Arena *arena = invocation->arena;
    OutputFolder folder = output_folder_open(invocation);
    output_folder_add_text(&folder, format(arena, "%s.v", device), inputs->core);
    output_folder_add_text(&folder, format(arena, "%s_top.v", device), inputs->top);
    output_folder_add_text(&folder, format(arena, "%s.%s", device, family->constraints_suffix),
                           inputs->constraints);
    output_folder_add_text(&folder, format(arena, "%s_netlist.v", device), bitstream->netlist.data);
    const char *path =
        output_folder_add(&folder, format(arena, "%s.%s", device, family->bitstream_suffix),
                          bitstream->bytes.data, bitstream->bytes.length);
    return outputs_commit(folder.outputs) ? path : NULL;
}

static void print_summary(Arena *arena, const char *path, const FpgaTarget *target,
                          const Bitstream *bitstream) {
    Text out = text_new(arena);
    text_printf(&out, "%s: %lld of the %s's %lld logic cells; timing met with seed %u\n", path,
                bitstream->cells, target->part, bitstream->cells_available, bitstream->seed);
    for (size_t i = 0; i < bitstream->clocks.count; i++)
        text_printf(
            &out,
            "  %s: needs %.2f MHz, reaches %.2f MHz (%.2f MHz is needed with the allowance)\n",
            bitstream->clocks.items[i].name, bitstream->clocks.items[i].nominal,
            bitstream->clocks.items[i].reached, bitstream->clocks.items[i].needed);
    for (size_t i = 0; i < target->ports.count; i++)
        if (target->bindings[i].is_fixed)
            text_printf(&out, "  %s is fixed at %llu\n", target->ports.items[i].name,
                        (unsigned long long)target->bindings[i].value);
    text_add(&out, "The outputs are off during configuration and reset, and while the PLL is not\n"
                   "locked. The board must hold them at their initial levels:\n");
    target_list_pulls(&out, target, "  ");
    fputs(out.data, stdout);
}

static ExitStatus run_bitstream(Invocation *invocation) {
    Arena *arena = invocation->arena;
    Diagnostics *diags = invocation->diags;
    int64_t seeds = DEFAULT_SEEDS;
    if (!output_folder_is_given(invocation) ||
        !flag_integer(invocation, "seeds", 1, MAX_SEEDS, &seeds))
        return EXIT_TROUBLE;
    invocation->is_for_real_sensor = true;
    Outcomes outcomes;
    ExitStatus status = load_for_hardware(invocation, PROVE_VERDICTS, &outcomes);
    if (status != EXIT_GOOD)
        return status;

    const Design *design = outcomes.design;
    const FpgaTarget *target =
        fpga_plan(diags, design, flag_value(invocation, "gear") ? flag_gear(invocation) : 0);
    const Circuit *circuit = target ? circuit_of_design(arena, design, target->gear, diags) : NULL;
    if (!circuit)
        return EXIT_FAILED;
    flush_diagnostics(invocation);

    Text core = text_new(arena);
    verilog_write(&core, circuit);
    FlowInputs inputs = {core.data, target->family->top_verilog(arena, target),
                         target->family->constraints(arena, target), (unsigned)seeds};
    Bitstream bitstream;
    switch (flow_run(diags, target, &inputs, &bitstream)) {
    case FLOW_DONE:
        break;
    case FLOW_TOO_LARGE:
        flow_report_too_large(diags, target, &bitstream);
        return EXIT_FAILED;
    case FLOW_REFUSED:
        return EXIT_FAILED;
    case FLOW_BROKEN:
        return EXIT_TROUBLE;
    }
    const char *path = write_files(invocation, design->device, target->family, &inputs, &bitstream);
    if (!path)
        return EXIT_TROUBLE;
    print_summary(arena, path, target, &bitstream);
    print_unproved_rules(invocation, &outcomes);
    return EXIT_GOOD;
}

static const Flag flags[] = {
    OUTPUT_FOLDER_FLAG,
    GEAR_FLAG,
    {"seeds", 0, "N",
     "Place and route the design up to N times, each time with another random seed, until it "
     "meets its timing. The default is 20."},
    {0},
};

const Command bitstream_command = {
    .name = "bitstream",
    .summary = "Make a bitstream for an iCE40 FPGA.",
    .details = "Proves the rules. If they hold, runs Yosys, nextpnr and icepack to make a "
               "bitstream (DEVICE.bin) for an iCE40 FPGA. The description needs a 'board' "
               "section, which names the FPGA, its clock and its pins. The command fails if "
               "the design does not fit or does not meet its timing. It lists the rules that are "
               "unchecked or waived.",
    .example = "ccdtc bitstream camera.ccd -o out",
    .reads_description = true,
    .flags = flags,
    .run = run_bitstream,
};
