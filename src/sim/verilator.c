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

static const char *ask_verilator(const BuildDir *dir, const Tools *tools, const char *option,
                                 const char *value) {
    ProcessSpec command = build_dir_command(dir, tools->verilator);
    process_add_arguments(dir->arena, &command, option, value, NULL);
    const char *output =
        process_run(dir->diags, &command, "report its version and installation folder");
    if (!output)
        return NULL;

    /* The answer is the last line: Perl may first complain about the locale. */
    size_t end = strlen(output);
    end -= end && output[end - 1] == '\n';
    size_t start = end;
    while (start && output[start - 1] != '\n')
        start--;
    return copy_string(dir->arena, output + start, end - start);
}

static bool find_tools(const BuildDir *dir, Tools *tools) {
    tools->verilator = tool_find(dir->diags, "verilator", "verilator");
    tools->compiler = find_compiler(dir->diags, "CCDTC_CXX", "c++", "g++");
    if (!tools->verilator || !tools->compiler)
        return false;
    tools->version = ask_verilator(dir, tools, "--version", NULL);
    const char *root =
        tools->version ? ask_verilator(dir, tools, "--getenv", "VERILATOR_ROOT") : NULL;
    tools->include = root ? format(dir->arena, "%s/include", root) : NULL;
    return root != NULL;
}

static ProcessSpec compile_command(BuildStep *step, const Tools *tools) {
    Arena *arena = step->dir->arena;
    digest_add(&step->digest, tools->version);
    build_step_add_embedded(step, "sim/compiler.flags");
    ProcessSpec command = build_dir_command(step->dir, tools->compiler);
    process_add_arguments(arena, &command, "@compiler.flags", "-I", tools->include, "-I",
                          format(arena, "%s/vltstd", tools->include), "-o", step->target, NULL);
    return command;
}

static const char *runtime_object(const BuildDir *dir, const Tools *tools) {
    BuildStep step = build_step_new(dir, "runtime.o");
    build_step_add_source(&step, "runtime.cpp",
                          "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n");
    ProcessSpec command = compile_command(&step, tools);
    process_add_arguments(dir->arena, &command, "-c", "runtime.cpp", NULL);
    return build_step_run_cached(&step, &command, "compile Verilator's runtime");
}

static int is_verilated_source(const struct dirent *file) {
    const char *ending = strrchr(file->d_name, '.');
    return strncmp(file->d_name, "Vtop", strlen("Vtop")) == 0 && ending && same(ending, ".cpp");
}

/* Joins the generated sources into one, so that Verilator's headers are compiled only once. */
static bool join_sources(const BuildDir *dir) {
    struct dirent **files = NULL;
    int count = scandir(dir->folder, &files, is_verilated_source, alphasort);
    Text text = text_new(dir->arena);
    for (int i = 0; i < count; i++) {
        text_printf(&text, "#include \"%s\"\n", files[i]->d_name);
        free(files[i]);
    }
    free(files);
    text_add(&text, "#include \"harness.cpp\"\n");
    return output_write(dir->diags, build_dir_path(dir, "all.cpp"), text.data, text.length);
}

static PrepareResult build_harness(const BuildDir *dir, const Tools *tools, const Wiring *wiring,
                                   const Sources *rtl, const char **harness) {
    Arena *arena = dir->arena;
    BuildStep step = build_step_new(dir, "harness");
    build_step_add_embedded(&step, "sim/verilator.flags");
    build_step_add_embedded(&step, "sim/harness.cpp");
    ProcessSpec verilate = build_dir_command(dir, tools->verilator);
    process_add_arguments(arena, &verilate, "-f", "verilator.flags", "--Mdir", ".", "--top-module",
                          wiring->wrapper, NULL);
    add_rtl(&step, &verilate, wiring, rtl);
    ProcessSpec compile = compile_command(&step, tools);
    process_add_arguments(arena, &compile, format(arena, "-DGEAR=%u", wiring->gear), NULL);
    build_step_add_command(&step, &verilate);
    build_step_add_command(&step, &compile);
    *harness = build_step_find_cached(&step);
    if (*harness || step.failed)
        return *harness ? PREPARE_DONE : PREPARE_TROUBLE;

    if (!process_run(dir->diags, &verilate, "compile the RTL"))
        return PREPARE_BAD_RTL;
    const char *runtime = runtime_object(dir, tools);
    if (!runtime || !join_sources(dir))
        return PREPARE_TROUBLE;
    process_add_arguments(arena, &compile, "all.cpp", runtime, NULL);
    *harness = build_step_run(&step, &compile, "compile the Verilated RTL");
    return *harness ? PREPARE_DONE : PREPARE_TROUBLE;
}

static PrepareResult prepare(const BuildDir *dir, const Wiring *wiring, const Sources *rtl,
                             int64_t seed, ProcessSpec *run) {
    Tools tools;
    if (!find_tools(dir, &tools))
        return PREPARE_TROUBLE;
    const char *harness = NULL;
    PrepareResult prepared = build_harness(dir, &tools, wiring, rtl, &harness);
    if (prepared != PREPARE_DONE)
        return prepared;

    /* To Verilator, a seed of 0 means a different one each time. */
    *run = build_dir_command(dir, harness);
    process_add_arguments(dir->arena, run, format(dir->arena, "%d", (int)(seed % INT32_MAX + 1)),
                          NULL);
    return PREPARE_DONE;
}

const Simulator verilator_simulator = {
    .name = "verilator",
    .longest_step = 1 << 20,
    .prepare = prepare,
};
