/* A whole description: the main file, all that it includes, and the command line's settings. */
#ifndef CCDTC_SYNTAX_PROGRAM_H
#define CCDTC_SYNTAX_PROGRAM_H

#include "base/diag.h"
#include "syntax/ast.h"

enum { MAX_FILE_SIZE = 4 << 20, MAX_INCLUDE_DEPTH = 32 };

typedef struct Program {
    Decls decls;                 /* in order, with an included file's at its first `include` */
    VEC(const Source *) sources; /* the files, the main one first */
} Program;

typedef struct ReadOptions {
    const char *path;
    const char *const *folders; /* where to look for includes, after the includer's own folder */
    size_t folder_count;
    const char *const *defines; /* "name=value" */
    size_t define_count;
} ReadOptions;

typedef enum ReadResult {
    READ_GOOD,
    READ_MALFORMED,  /* a file has errors */
    READ_IMPOSSIBLE, /* a file cannot be read, or a define is malformed */
} ReadResult;

ReadResult program_read(Diagnostics *diags, const ReadOptions *options, Program *program);

#endif
