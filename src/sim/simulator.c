#include "sim/simulator.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

enum { BUFFER_BYTES = 1 << 16 };

/* The copy starts with a directive, so that the simulator's messages name the original. */
static const char *marked_copy(Arena *arena, const Source *source) {
    char *name = format(arena, "%s", source->name);
    for (char *at = strpbrk(name, "\"\\ \t"); at; at = strpbrk(at, "\"\\ \t"))
        *at = '_';
    return format(arena, "`line 1 \"%s\" 0\n%s\n", name, source->text);
}

void add_rtl(BuildStep *step, ProcessSpec *command, const Wiring *wiring, const Sources *rtl) {
    Arena *arena = step->dir->arena;

    /* Without this, Yosys's iCE40 cells have default port values, which neither simulator takes. */
    process_add_arguments(arena, command, "-DNO_ICE40_DEFAULT_ASSIGNMENTS", NULL);
    for (size_t i = 0; i < rtl->count; i++) {
        const char *name = format(arena, "rtl%zu.v", i);
        build_step_add_source(step, name, marked_copy(arena, rtl->items[i]));
        process_add_arguments(arena, command, name, NULL);
    }
    build_step_add_source(step, "wrapper.v", wrapper_text(arena, wiring));
    process_add_arguments(arena, command, "wrapper.v", NULL);
}

Responses responses_new(Arena *arena, const Simulator *simulator, const Wiring *wiring, int pipe) {
    uint32_t *buffer = arena_alloc(arena, BUFFER_BYTES, 1);
    size_t stride = simulator->four_state ? 2 : 1;
    return (Responses){.pipe = pipe,
                       .stride = stride,
                       .size = stride * wiring->response.words,
                       .buffer = buffer,
                       .next = buffer,
                       .end = buffer};
}

bool responses_refill(Responses *responses) {
    size_t record_words = 1 + responses->size;
    size_t record_bytes = record_words * sizeof *responses->buffer;
    responses->filled %= record_bytes;
    memmove(responses->buffer, responses->end, responses->filled);
    responses->next = responses->end = responses->buffer;

    while (responses->filled < record_bytes) {
        ssize_t got = read(responses->pipe, (char *)responses->buffer + responses->filled,
                           BUFFER_BYTES - responses->filled);
        if (got > 0)
            responses->filled += (size_t)got;
        else if (got == 0 || errno != EINTR)
            return false;
    }
    responses->end += responses->filled / record_bytes * record_words;
    return true;
}
