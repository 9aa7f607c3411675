/*
 * Verilator: turns the RTL into C++, which is compiled with sim/harness.cpp.
 *
 * Its makefiles refuse a folder whose path has a space, so the compiler is run directly. Its
 * runtime library takes most of the time to compile, and is cached once for all designs.
 *
 * sim/compiler.flags keeps GCC from joining the one-byte registers into wide loads and stores,
 * which can nearly double the time of a tick. Clang accepts the same flags.
 */
#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "base/output.h"
#include "sim/simulator.h"

typedef struct Tools {
    const char *verilator, *compiler;
    const char *version;
    const char *include; /* Verilator's folder of headers and runtime sources */
} Tools;

static const char *ask_verilator(const Workshop *workshop, const Tools *tools, const char *option,
                                 const char *value) {
    ProcessSpec launch = workshop_launch(workshop, tools->verilator);
    process_add_arguments(workshop->arena, &launch, option, value, NULL);
    const char *output = process_run(workshop->diags, &launch, "say how it is installed");
    if (!output)
        return NULL;

    /* The answer is the last line: Perl may first complain about the locale. */
    size_t end = strlen(output);
    end -= end && output[end - 1] == '\n';
    size_t start = end;
    while (start && output[start - 1] != '\n')
        start--;
    return copy_string(workshop->arena, output + start, end - start);
}

static bool find_tools(const Workshop *workshop, Tools *tools) {
    tools->verilator = tool_find(workshop->diags, "verilator", "verilator");
    tools->compiler = find_compiler(workshop->diags, "CCDTC_CXX", "c++", "g++");
    if (!tools->verilator || !tools->compiler)
        return false;
    tools->version = ask_verilator(workshop, tools, "--version", NULL);
    const char *root =
        tools->version ? ask_verilator(workshop, tools, "--getenv", "VERILATOR_ROOT") : NULL;
    tools->include = root ? format(workshop->arena, "%s/include", root) : NULL;
    return root != NULL;
}

static ProcessSpec compile_command(Recipe *recipe, const Tools *tools) {
    Arena *arena = recipe->workshop->arena;
    digest_add(&recipe->digest, tools->version);
    recipe_embedded(recipe, "sim/compiler.flags");
    ProcessSpec launch = workshop_launch(recipe->workshop, tools->compiler);
    process_add_arguments(arena, &launch, "@compiler.flags", "-I", tools->include, "-I",
                          format(arena, "%s/vltstd", tools->include), "-o", recipe->product, NULL);
    return launch;
}

static const char *runtime_object(const Workshop *workshop, const Tools *tools) {
    Recipe recipe = recipe_new(workshop, "runtime.o");
    recipe_source(&recipe, "runtime.cpp",
                  "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n");
    ProcessSpec launch = compile_command(&recipe, tools);
    process_add_arguments(workshop->arena, &launch, "-c", "runtime.cpp", NULL);
    return recipe_obtain(&recipe, &launch, "compile Verilator's runtime");
}

static int is_verilated_source(const struct dirent *file) {
    const char *ending = strrchr(file->d_name, '.');
    return strncmp(file->d_name, "Vtop", strlen("Vtop")) == 0 && ending && same(ending, ".cpp");
}

/* As one file, Verilator's headers are read only once. */
static bool join_sources(const Workshop *workshop) {
    struct dirent **files = NULL;
    int count = scandir(workshop->folder, &files, is_verilated_source, alphasort);
    Text text = text_new(workshop->arena);
    for (int i = 0; i < count; i++) {
        text_printf(&text, "#include \"%s\"\n", files[i]->d_name);
        free(files[i]);
    }
    free(files);
    text_add(&text, "#include \"harness.cpp\"\n");
    return output_write(workshop->diags, workshop_path(workshop, "all.cpp"), text.data,
                        text.length);
}

static Readiness obtain_harness(const Workshop *workshop, const Tools *tools, const Wiring *wiring,
                                const RtlFiles *rtl, const char **harness) {
    Arena *arena = workshop->arena;
    Recipe recipe = recipe_new(workshop, "harness");
    recipe_embedded(&recipe, "sim/verilator.flags");
    recipe_embedded(&recipe, "sim/harness.cpp");
    ProcessSpec verilate = workshop_launch(workshop, tools->verilator);
    process_add_arguments(arena, &verilate, "-f", "verilator.flags", "--Mdir", ".", "--top-module",
                          wiring->wrapper, NULL);
    add_rtl(&recipe, &verilate, wiring, rtl);
    ProcessSpec compile = compile_command(&recipe, tools);
    process_add_arguments(arena, &compile, format(arena, "-DGEAR=%u", wiring->gear), NULL);
    recipe_command(&recipe, &verilate);
    recipe_command(&recipe, &compile);
    *harness = recipe_cached(&recipe);
    if (*harness || recipe.failed)
        return *harness ? SIMULATION_READY : SIMULATION_TROUBLE;

    if (!process_run(workshop->diags, &verilate, "compile the RTL"))
        return SIMULATION_BAD_RTL;
    const char *runtime = runtime_object(workshop, tools);
    if (!runtime || !join_sources(workshop))
        return SIMULATION_TROUBLE;
    process_add_arguments(arena, &compile, "all.cpp", runtime, NULL);
    *harness = recipe_make(&recipe, &compile, "compile the Verilated RTL");
    return *harness ? SIMULATION_READY : SIMULATION_TROUBLE;
}

static Readiness prepare(const Workshop *workshop, const Wiring *wiring, const RtlFiles *rtl,
                         int64_t seed, ProcessSpec *run) {
    Tools tools;
    if (!find_tools(workshop, &tools))
        return SIMULATION_TROUBLE;
    const char *harness = NULL;
    Readiness readiness = obtain_harness(workshop, &tools, wiring, rtl, &harness);
    if (readiness != SIMULATION_READY)
        return readiness;

    /* To Verilator, a seed of 0 means a different one each time. */
    *run = workshop_launch(workshop, harness);
    process_add_arguments(workshop->arena, run,
                          format(workshop->arena, "%d", (int)(seed % INT32_MAX + 1)), NULL);
    return SIMULATION_READY;
}

const Simulator verilator_simulator = {
    .name = "verilator",
    .longest_step = 1 << 20,
    .prepare = prepare,
};
