/* The scratch folder in which a simulation is compiled and run, and how things are made there. */
#ifndef CCDTC_SIM_WORKSHOP_H
#define CCDTC_SIM_WORKSHOP_H

#include "base/process.h"
#include "sim/cache.h"

typedef struct Workshop {
    Arena *arena;
    Diagnostics *diags;
    const char *folder;
} Workshop;

/* One file to be compiled: all that goes into it is added to its digest on the way. */
typedef struct Recipe {
    const Workshop *workshop;
    const char *product; /* its name in the folder */
    Digest digest;
    bool failed; /* a source could not be written; there has been an error */
} Recipe;

const char *workshop_path(const Workshop *workshop, const char *name);
ProcessSpec workshop_launch(const Workshop *workshop, const char *tool);

/* A compiler: the one that an environment variable names, or else the usual one. */
const char *find_compiler(Diagnostics *diags, const char *variable, const char *usual,
                          const char *package);

Recipe recipe_new(const Workshop *workshop, const char *product);

/* These write a source into the folder. An embedded one loses the folders in its path. */
void recipe_source(Recipe *recipe, const char *name, const char *text);
void recipe_embedded(Recipe *recipe, const char *path);

void recipe_command(Recipe *recipe, const ProcessSpec *launch);

/* The product's absolute path if it has been made before, or NULL. */
const char *recipe_cached(const Recipe *recipe);

/* Runs the command that writes the product, and caches it. Its path, or NULL after an error. */
const char *recipe_make(const Recipe *recipe, const ProcessSpec *launch, const char *purpose);

/* All three, for a product that takes one command. */
const char *recipe_obtain(Recipe *recipe, const ProcessSpec *launch, const char *purpose);

#endif
