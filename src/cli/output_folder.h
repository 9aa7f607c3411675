/* The folder that `-o DIR` names, and the files that a command writes into it as one group. */
#ifndef CCDTC_CLI_OUTPUT_FOLDER_H
#define CCDTC_CLI_OUTPUT_FOLDER_H

#include "base/depfile.h"
#include "base/output.h"
#include "cli/command.h"

/* clang-format off */
#define OUTPUT_FOLDER_FLAG                                                                         \
    {"output", 'o', "DIR",                                                                         \
     "Write the files into this folder, which is created if it does not exist. This option is "    \
     "required."}
/* clang-format on */

typedef struct OutputFolder {
    Arena *arena;
    const char *path;
    Outputs *outputs; /* the command ends this group with outputs_commit or outputs_discard */
    Paths files;      /* the paths of the files that have been added */
} OutputFolder;

/* False, with an error, if -o was not given. A command asks this before it does any work. */
bool output_folder_is_given(Invocation *invocation);

/* Starts the group of files, and creates the folder if it does not exist. */
OutputFolder output_folder_open(Invocation *invocation);

/* These add a file with this name to the folder, and return the file's path. */
const char *output_folder_add(OutputFolder *folder, const char *name, const void *bytes,
                              size_t length);
const char *output_folder_add_text(OutputFolder *folder, const char *name, const char *text);

/* Adds each file under its own name. */
void output_folder_add_sources(OutputFolder *folder, Sources sources);

#endif
