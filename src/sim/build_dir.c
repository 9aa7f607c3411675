#include "sim/build_dir.h"

#include <stdlib.h>
#include <string.h>

#include "base/embedded.h"
#include "base/output.h"

const char *build_dir_path(const BuildDir *dir, const char *name) {
    return format(dir->arena, "%s/%s", dir->folder, name);
}

ProcessSpec build_dir_command(const BuildDir *dir, const char *tool) {
    ProcessSpec command = {.folder = dir->folder};
    process_add_arguments(dir->arena, &command, tool, NULL);
    return command;
}

const char *find_compiler(Diagnostics *diags, const char *variable, const char *default_name,
                          const char *package) {
    const char *chosen = getenv(variable);
    return tool_find(diags, chosen && *chosen ? chosen : default_name, package);
}

BuildStep build_step_new(const BuildDir *dir, const char *target) {
    BuildStep step = {.dir = dir, .target = target, .digest = digest_new()};
    digest_add(&step.digest, target);
    return step;
}

void build_step_add_source(BuildStep *step, const char *name, const char *text) {
    const BuildDir *dir = step->dir;
    digest_add(&step->digest, name);
    digest_add(&step->digest, text);
    step->failed =
        step->failed || !output_write(dir->diags, build_dir_path(dir, name), text, strlen(text));
}

void build_step_add_embedded(BuildStep *step, const char *path) {
    build_step_add_source(step, strrchr(path, '/') + 1, embedded_text(path));
}

void build_step_add_command(BuildStep *step, const ProcessSpec *command) {
    digest_add_tool(step->dir->arena, &step->digest, command->arguments.items[0]);
    for (size_t i = 1; i < command->arguments.count; i++)
        digest_add(&step->digest, command->arguments.items[i]);
}

const char *build_step_find_cached(const BuildStep *step) {
    return step->failed ? NULL : cache_find(step->dir->arena, step->digest, step->target);
}

const char *build_step_run(const BuildStep *step, const ProcessSpec *command, const char *purpose) {
    const BuildDir *dir = step->dir;
    if (step->failed || !process_run(dir->diags, command, purpose))
        return NULL;
    return cache_store(dir->arena, step->digest, step->target, build_dir_path(dir, step->target));
}

const char *build_step_run_cached(BuildStep *step, const ProcessSpec *command,
                                  const char *purpose) {
    build_step_add_command(step, command);
    const char *cached = build_step_find_cached(step);
    return cached ? cached : build_step_run(step, command, purpose);
}
