#include "sim/reference.h"

#include <dlfcn.h>

#include "model/names.h"

static const char *compile_model(const Workshop *workshop, const Design *design,
                                 const ModelFiles *files, bool optimise) {
    Arena *arena = workshop->arena;
    const char *compiler = find_compiler(workshop->diags, "CCDTC_CC", "cc", "gcc");
    if (!compiler)
        return NULL;
    Recipe recipe = recipe_new(workshop, "model.so");
    recipe_source(&recipe, files->header_name, files->header);
    recipe_source(&recipe, files->source_name, files->source);
    recipe_embedded(&recipe, "sim/glue.h");
    recipe_embedded(&recipe, "sim/glue.c");

    ProcessSpec launch = workshop_launch(workshop, compiler);
    process_add_arguments(
        arena, &launch, "-std=c11", optimise ? "-O2" : "-O0", "-shared", "-fPIC", "-nostdlib",
        "-fno-stack-protector", "-fvisibility=hidden",
        format(arena, "-DMODEL_SOURCE=\"%s\"", files->source_name),
        format(arena, "-DMODEL(NAME)=%s_##NAME", design->device),
        format(arena, "-DCONSTANT(name)=%s_##name", constant_prefix(arena, design)), "glue.c", "-o",
        recipe.product, NULL);
    return recipe_obtain(&recipe, &launch, "compile the C model");
}

const Reference *reference_load(const Workshop *workshop, const Circuit *circuit,
                                const ModelFiles *files, bool optimise) {
    const char *path = compile_model(workshop, circuit->design, files, optimise);
    if (!path)
        return NULL;
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    const Glue *glue = library ? dlsym(library, "glue") : NULL;
    if (!glue) {
        diag_error(workshop->diags, NOWHERE, "cannot load the compiled C model: %s", dlerror());
        return NULL;
    }
    Reference *reference = NEW(workshop->arena, Reference);
    *reference = (Reference){circuit->design, circuit->latency, circuit->gear, glue};
    return reference;
}

const Frame *frame_shown(const Design *design, const Shown *shown) {
    for (size_t i = FIRST_MODE_FRAME; i < design->frames.count; i++)
        if (shown->busy && design->frames.items[i].number == (size_t)shown->frame)
            return &design->frames.items[i];
    return &design->frames.items[shown->frame == SHOWN_STARTUP ? STARTUP_FRAME : IDLE_FRAME];
}

static void enter_step(Playback *playback) {
    const Step *step = playback->step;
    if (step == playback->end)
        return;
    const Request *request = step->request;
    playback->left = step->ticks;
    playback->glue->drive(playback->unit, request->run, request->mode, request->params,
                          step->inputs);
    if (step->reset)
        playback->glue->reset(playback->unit);
}

Playback playback_new(Arena *arena, const Reference *reference, const Stimulus *stimulus) {
    Playback playback = {.glue = reference->glue,
                         .unit = arena_alloc(arena, 1, reference->glue->size),
                         .step = stimulus->items,
                         .end = stimulus->items + stimulus->count};
    playback.shown = playback.glue->shown(playback.unit);
    enter_step(&playback);
    return playback;
}

static int64_t advance(Playback *playback, uint64_t (*skip)(void *, uint64_t), int64_t limit) {
    int64_t ticks = playback->step->reset ? limit : (int64_t)skip(playback->unit, (uint64_t)limit);
    playback->tick += ticks;
    playback->left -= ticks;
    if (!playback->left) {
        playback->step++;
        enter_step(playback);
    }
    return ticks;
}

int64_t playback_next(Playback *playback, int64_t limit) {
    return advance(playback, playback->glue->skip, fewer(playback->left, limit));
}

void playback_seek(Playback *playback, int64_t tick) {
    while (playback->tick < tick && playback->step != playback->end)
        advance(playback, playback->glue->skip_frame, fewer(playback->left, tick - playback->tick));
}
