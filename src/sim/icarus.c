/* Icarus Verilog: slow, but it simulates X and Z. It compiles too quickly to be worth caching. */
#include "sim/simulator.h"

static PrepareResult prepare(const BuildDir *dir, const Wiring *wiring, const Sources *rtl,
                             int64_t seed, ProcessSpec *run) {
    (void)seed;
    Arena *arena = dir->arena;
    const char *compiler = tool_find(dir->diags, "iverilog", "iverilog");
    const char *runner = compiler ? tool_find(dir->diags, "vvp", "iverilog") : NULL;
    if (!runner)
        return PREPARE_TROUBLE;

    BuildStep step = build_step_new(dir, "bench.vvp");
    ProcessSpec compile = build_dir_command(dir, compiler);
    process_add_arguments(
        arena, &compile, "-g2012", "-s", "ccdtc$bench", "-o", step.target,
        format(arena, "-DWRAPPER=%s", wiring->wrapper), format(arena, "-DGEAR=%u", wiring->gear),
        format(arena, "-DSTIMULUS_WORDS=%zu", wiring->stimulus.words),
        format(arena, "-DRESPONSE_WORDS=%zu", wiring->response.words), "bench.v", NULL);
    build_step_add_embedded(&step, "sim/bench.v");
    add_rtl(&step, &compile, wiring, rtl);
    if (step.failed)
        return PREPARE_TROUBLE;
    if (!process_run(dir->diags, &compile, "compile the RTL"))
        return PREPARE_BAD_RTL;

    *run = build_dir_command(dir, runner);
    process_add_arguments(arena, run, "-n", step.target, NULL);
    return PREPARE_DONE;
}

const Simulator icarus_simulator = {
    .name = "icarus",
    .four_state = true,
    .default_bound = 100000,
    .longest_step = 1 << 12,
    .prepare = prepare,
};
