#include "syntax/program.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/decode.h"
#include "syntax/parse.h"

typedef struct SourceFile {
    Origin origin;
    dev_t device;
    ino_t inode;
    bool is_open; /* its includes are being read */
    VEC(struct SourceFile *) includes;
} SourceFile;

typedef struct Loader {
    Arena *arena;
    Diagnostics *diags;
    const ReadOptions *options;
    Program *program;
    VEC(SourceFile *) files;
    bool unreadable;
} Loader;

/* A pipe or a device does not count, because reading one could block for ever. */
static bool is_file(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static const char *find_include(Loader *loader, const Source *includer, const char *name) {
    if (name[0] == '/')
        return is_file(name) ? name : NULL;
    const char *slash = strrchr(includer->path, '/');
    int folder_length = slash ? (int)(slash + 1 - includer->path) : 0;
    const char *path = format(loader->arena, "%.*s%s", folder_length, includer->path, name);
    for (size_t i = 0; !is_file(path); i++) {
        if (i == loader->options->folder_count)
            return NULL;
        path = format(loader->arena, "%s/%s", loader->options->folders[i], name);
    }
    return path;
}

static void report_missing(Loader *loader, const Decl *include) {
    Diag *diag = diag_error(loader->diags, include->span, "cannot find '%s'", include->name.text);
    Text places = text_new(loader->arena);
    for (size_t i = 0; i < loader->options->folder_count; i++)
        text_printf(&places, ", then in %s", loader->options->folders[i]);
    diag_note(diag, NOWHERE, "looked in the folder of this file%s", places.data);
    loader->unreadable = true;
}

static SourceFile *report_unreadable(Loader *loader, const char *path, Span from) {
    if (errno == EFBIG)
        diag_error(loader->diags, from, "'%s' is larger than the %d MiB that a description may be",
                   path, MAX_FILE_SIZE >> 20);
    else
        diag_error(loader->diags, from, "cannot read '%s': %s", path, strerror(errno));
    loader->unreadable = true;
    return NULL;
}

/* A file that is included from two places is deeper than both includers, as are its includes. */
static void deepen(SourceFile *file, size_t depth) {
    if (depth <= file->origin.depth)
        return;
    file->origin.depth = depth;
    for (size_t i = 0; i < file->includes.count; i++)
        deepen(file->includes.items[i], depth + 1);
}

static SourceFile *load_file(Loader *loader, const char *path, Span from, size_t depth);

static void load_include(Loader *loader, SourceFile *includer, const Decl *include) {
    const char *path = find_include(loader, include->span.source, include->name.text);
    if (!path) {
        report_missing(loader, include);
        return;
    }
    SourceFile *file = load_file(loader, path, include->span, includer->origin.depth + 1);
    if (!file)
        return;
    PUSH(loader->arena, &includer->includes, file);
    for (size_t i = 1; i <= loader->files.count; i++)
        includer->origin.includes[i] |= i == file->origin.number || file->origin.includes[i];
}

static SourceFile *load_again(Loader *loader, SourceFile *file, const char *path, Span from,
                              size_t depth) {
    if (file->is_open) {
        diag_error(loader->diags, from, "'%s' includes itself, in a cycle", path);
        return NULL;
    }
    deepen(file, depth);
    return file;
}

static SourceFile *load_file(Loader *loader, const char *path, Span from, size_t depth) {
    struct stat status;
    if (stat(path, &status) != 0)
        return report_unreadable(loader, path, from);
    for (size_t i = 0; i < loader->files.count; i++) {
        SourceFile *file = loader->files.items[i];
        if (file->device == status.st_dev && file->inode == status.st_ino)
            return load_again(loader, file, path, from, depth);
    }
    if (depth > MAX_INCLUDE_DEPTH || loader->files.count == MAX_FILES) {
        diag_error(loader->diags, from,
                   "a description may have at most %d files, with includes nested at most %d deep",
                   MAX_FILES, MAX_INCLUDE_DEPTH);
        return NULL;
    }
    const Source *source = source_read(loader->arena, path, MAX_FILE_SIZE);
    if (!source)
        return report_unreadable(loader, path, from);

    SourceFile *file = NEW(loader->arena, SourceFile);
    *file = (SourceFile){
        {depth, .number = loader->files.count + 1}, status.st_dev, status.st_ino, .is_open = true};
    PUSH(loader->arena, &loader->files, file);
    PUSH(loader->arena, &loader->program->sources, source);
    Decls decls = parse_file(loader->diags, source, &file->origin);
    for (size_t i = 0; i < decls.count; i++) {
        if (decls.items[i]->kind == DECL_INCLUDE)
            load_include(loader, file, decls.items[i]);
        else
            PUSH(loader->arena, &loader->program->decls, decls.items[i]);
    }
    file->is_open = false;
    return file;
}

static void load_define(Loader *loader, const char *define) {
    static const Origin command_line = {0};
    Text text = decode_text(loader->arena, define, strlen(define));
    const Source *source = source_new(loader->arena, "<command line>", text.data, text.length);
    Decls decls = parse_define(loader->diags, source, &command_line);
    for (size_t i = 0; i < decls.count; i++)
        PUSH(loader->arena, &loader->program->decls, decls.items[i]);
}

ReadResult program_read(Diagnostics *diags, const ReadOptions *options, Program *program) {
    *program = (Program){0};
    Loader loader = {diags->arena, diags, options, .program = program};
    size_t errors = diags->errors;
    for (size_t i = 0; i < options->define_count; i++)
        load_define(&loader, options->defines[i]);
    if (diags->errors > errors)
        return READ_IMPOSSIBLE;

    load_file(&loader, options->path, NOWHERE, 1);
    if (loader.unreadable)
        return READ_IMPOSSIBLE;
    return diags->errors > errors ? READ_MALFORMED : READ_GOOD;
}
