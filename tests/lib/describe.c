#include "describe.h"

#include <stdlib.h>
#include <unistd.h>

#include "elaborate/elaborate.h"

const Design *design_from_file(Arena *arena, const char *path) {
    Diagnostics diags = {.arena = arena};
    Program program = {0};
    const Design *design = NULL;
    if (program_read(&diags, &(ReadOptions){.path = path}, &program) == READ_GOOD)
        design = elaborate(&diags, &program, &(ElaborateOptions){0});
    if (!design || diags.errors) {
        diags_print(&diags, stderr, false);
        exit(2);
    }
    return design;
}

const Design *design_from_text(Arena *arena, const char *text) {
    const char *folder = getenv("TMPDIR");
    char *path = format(arena, "%s/ccdtc-test-XXXXXX", folder ? folder : "/tmp");
    FILE *file = fdopen(mkstemp(path), "w");
    if (!file || fputs(text, file) == EOF || fclose(file)) {
        perror(path);
        exit(2);
    }
    const Design *design = design_from_file(arena, path);
    unlink(path);
    return design;
}
