/* `ccdtc bitstream`: proves the rules, then takes the sequencer all the way onto an iCE40. */
#include "base/output.h"
#include "cli/gear.h"
#include "cli/load.h"
#include "fpga/flow.h"
#include "fpga/plan.h"
#include "verilog/verilog.h"

enum { USUAL_SEEDS = 20, MAX_SEEDS = 1000 };

/* `stem` is the path of every file, up to where they differ. */
static bool write_files(Invocation *invocation, const char *folder, const char *stem,
                        const FpgaFamily *family, const FlowInputs *inputs,
                        const Bitstream *bitstream) {
    Arena *arena = invocation->arena;
    Outputs *outputs = outputs_new(invocation->diags);
    outputs_folder(outputs, folder);
    outputs_add_text(outputs, format(arena, "%s.v", stem), inputs->core);
    outputs_add_text(outputs, format(arena, "%s_top.v", stem), inputs->top);
    outputs_add_text(outputs, format(arena, "%s.%s", stem, family->constraints_suffix),
                     inputs->constraints);
    outputs_add_text(outputs, format(arena, "%s_netlist.v", stem), bitstream->netlist.data);
    outputs_add(outputs, format(arena, "%s.%s", stem, family->bitstream_suffix),
                bitstream->bytes.data, bitstream->bytes.length);
    return outputs_commit(outputs);
}

static void print_summary(Arena *arena, const char *stem, const FpgaTarget *target,
                          const Bitstream *bitstream) {
    Text out = text_new(arena);
    text_printf(&out, "%s.%s: %lld of the %s's %lld logic cells; timing met with seed %u\n", stem,
                target->family->bitstream_suffix, bitstream->cells, target->part,
                bitstream->cells_available, bitstream->seed);
    for (size_t i = 0; i < bitstream->clocks.count; i++)
        text_printf(&out, "  %s clock: needs %.2f MHz, reaches %.2f MHz\n", i ? "output" : "core",
                    bitstream->clocks.items[i].needed, bitstream->clocks.items[i].reached);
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
    const char *folder = flag_value(invocation, "output");
    int64_t seeds = USUAL_SEEDS;
    if (!folder)
        diag_error(diags, NOWHERE, "bitstream needs a folder to write to: give -o DIR");
    if (!folder || !flag_integer(invocation, "seeds", 1, MAX_SEEDS, &seeds))
        return EXIT_TROUBLE;
    Outcomes outcomes;
    ExitStatus status = load_for_hardware(invocation, &outcomes);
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
    FlowResult result = flow_run(diags, target, &inputs, &bitstream);
    if (result != FLOW_DONE)
        return result == FLOW_REFUSED ? EXIT_FAILED : EXIT_TROUBLE;
    const char *stem = format(arena, "%s/%s", folder, design->device);
    if (!write_files(invocation, folder, stem, target->family, &inputs, &bitstream))
        return EXIT_TROUBLE;
    print_summary(arena, stem, target, &bitstream);
    return EXIT_GOOD;
}

static const Flag flags[] = {
    {"output", 'o', "DIR", "the folder to write to; it is made if it is missing"},
    GEAR_FLAG,
    {"seeds", 0, "N", "how many placements to try for the timing; 20 if not given"},
    {0},
};

const Command bitstream_command = {
    .name = "bitstream",
    .summary = "prove the rules, then make a bitstream for an iCE40",
    .example = "ccdtc bitstream camera.ccd -o out",
    .reads_description = true,
    .flags = flags,
    .run = run_bitstream,
};
