#include "sim/workshop.h"

#include <stdlib.h>
#include <string.h>

#include "base/embedded.h"
#include "base/output.h"

const char *workshop_path(const Workshop *workshop, const char *name) {
    return format(workshop->arena, "%s/%s", workshop->folder, name);
}

ProcessSpec workshop_launch(const Workshop *workshop, const char *tool) {
    ProcessSpec launch = {.folder = workshop->folder};
    process_add_arguments(workshop->arena, &launch, tool, NULL);
    return launch;
}

const char *find_compiler(Diagnostics *diags, const char *variable, const char *usual,
                          const char *package) {
    const char *chosen = getenv(variable);
    return tool_find(diags, chosen && *chosen ? chosen : usual, package);
}

Recipe recipe_new(const Workshop *workshop, const char *product) {
    Recipe recipe = {.workshop = workshop, .product = product, .digest = digest_new()};
    digest_add(&recipe.digest, product);
    return recipe;
}

void recipe_source(Recipe *recipe, const char *name, const char *text) {
    const Workshop *workshop = recipe->workshop;
    digest_add(&recipe->digest, name);
    digest_add(&recipe->digest, text);
    recipe->failed = recipe->failed || !output_write(workshop->diags, workshop_path(workshop, name),
                                                     text, strlen(text));
}

void recipe_embedded(Recipe *recipe, const char *path) {
    recipe_source(recipe, strrchr(path, '/') + 1, embedded_text(path));
}

void recipe_command(Recipe *recipe, const ProcessSpec *launch) {
    digest_add_tool(recipe->workshop->arena, &recipe->digest, launch->arguments.items[0]);
    for (size_t i = 1; i < launch->arguments.count; i++)
        digest_add(&recipe->digest, launch->arguments.items[i]);
}

const char *recipe_cached(const Recipe *recipe) {
    return recipe->failed ? NULL
                          : cache_find(recipe->workshop->arena, recipe->digest, recipe->product);
}

const char *recipe_make(const Recipe *recipe, const ProcessSpec *launch, const char *purpose) {
    const Workshop *workshop = recipe->workshop;
    if (recipe->failed || !process_run(workshop->diags, launch, purpose))
        return NULL;
    return cache_store(workshop->arena, recipe->digest, recipe->product,
                       workshop_path(workshop, recipe->product));
}

const char *recipe_obtain(Recipe *recipe, const ProcessSpec *launch, const char *purpose) {
    recipe_command(recipe, launch);
    const char *cached = recipe_cached(recipe);
    return cached ? cached : recipe_make(recipe, launch, purpose);
}
