/* Icarus Verilog: slow, but it knows X and Z. It compiles too quickly to be worth caching. */
#include "sim/simulator.h"

static Readiness prepare(const Workshop *workshop, const Wiring *wiring, const RtlFiles *rtl,
                         int64_t seed, ProcessSpec *run) {
    (void)seed;
    Arena *arena = workshop->arena;
    const char *compiler = tool_find(workshop->diags, "iverilog", "iverilog");
    const char *runner = compiler ? tool_find(workshop->diags, "vvp", "iverilog") : NULL;
    if (!runner)
        return SIMULATION_TROUBLE;

    Recipe recipe = recipe_new(workshop, "bench.vvp");
    ProcessSpec compile = workshop_launch(workshop, compiler);
    process_add_arguments(
        arena, &compile, "-g2012", "-s", "ccdtc$bench", "-o", recipe.product,
        format(arena, "-DWRAPPER=%s", wiring->wrapper), format(arena, "-DGEAR=%u", wiring->gear),
        format(arena, "-DSTIMULUS_WORDS=%zu", wiring->stimulus.words),
        format(arena, "-DRESPONSE_WORDS=%zu", wiring->response.words), "bench.v", NULL);
    recipe_embedded(&recipe, "sim/bench.v");
    add_rtl(&recipe, &compile, wiring, rtl);
    if (recipe.failed)
        return SIMULATION_TROUBLE;
    if (!process_run(workshop->diags, &compile, "compile the RTL"))
        return SIMULATION_BAD_RTL;

    *run = workshop_launch(workshop, runner);
    process_add_arguments(arena, run, "-n", recipe.product, NULL);
    return SIMULATION_READY;
}

const Simulator icarus_simulator = {
    .name = "icarus",
    .four_state = true,
    .usual_bound = 100000,
    .longest_step = 1 << 12,
    .prepare = prepare,
};
