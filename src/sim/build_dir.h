/* The temporary folder in which a simulation is built and run, and the cached steps of a build. */
#ifndef CCDTC_SIM_BUILD_DIR_H
#define CCDTC_SIM_BUILD_DIR_H

#include "base/process.h"
#include "sim/cache.h"

typedef struct BuildDir {
    Arena *arena;
    Diagnostics *diags;
    const char *folder;
} BuildDir;

/* The compilation of one file, which is cached under a digest of its sources and commands. */
typedef struct BuildStep {
    const BuildDir *dir;
    const char *target; /* the name of the compiled file in the folder */
    Digest digest;
    bool failed; /* a source could not be written; there has been an error */
} BuildStep;

const char *build_dir_path(const BuildDir *dir, const char *name);

/* A command that runs the tool in the folder, so far with no arguments. */
ProcessSpec build_dir_command(const BuildDir *dir, const char *tool);

/* The compiler that an environment variable names, or else the one called `default_name`. */
const char *find_compiler(Diagnostics *diags, const char *variable, const char *default_name,
                          const char *package);

BuildStep build_step_new(const BuildDir *dir, const char *target);

/* These write a source into the folder. An embedded file keeps only the last part of its path. */
void build_step_add_source(BuildStep *step, const char *name, const char *text);
void build_step_add_embedded(BuildStep *step, const char *path);

/* Adds a command and the version of its tool to the digest, without running it. */
void build_step_add_command(BuildStep *step, const ProcessSpec *command);

/* The target's absolute path if it is in the cache, or NULL. */
const char *build_step_find_cached(const BuildStep *step);

/* Runs the command, and caches the target. Returns the target's path, or NULL after an error. */
const char *build_step_run(const BuildStep *step, const ProcessSpec *command, const char *purpose);

/* For a target that takes one command: finds it in the cache, or else runs the command. */
const char *build_step_run_cached(BuildStep *step, const ProcessSpec *command, const char *purpose);

#endif
