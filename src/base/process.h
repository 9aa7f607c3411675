/*
 * Outside programs: found on PATH, and started through an argument vector, never a shell.
 *
 * A child and all that it starts are killed if this program ends first, by a signal or otherwise.
 */
#ifndef CCDTC_BASE_PROCESS_H
#define CCDTC_BASE_PROCESS_H

#include <sys/types.h>

#include "base/diag.h"

/* The absolute path of a program, or NULL. A name with a slash is not looked up. */
const char *tool_lookup(Arena *arena, const char *name);

/* The same, with an error that names the Debian package if it is missing. */
const char *tool_find(Diagnostics *diags, const char *name, const char *package);

/* The descriptor on which a child finds the pipe that `ProcessSpec.piped` asks for. */
enum { PROCESS_PIPE = 3 };

typedef struct ProcessSpec {
    VEC(const char *) arguments; /* the first is the program's absolute path */

    /*
     * Where it runs and keeps its temporary files: a Scratch, as a rule. Many tools stumble over
     * spaces in paths, and none do when their files are in here and are given by name alone.
     */
    const char *folder;
    bool piped;
    unsigned long cpu_seconds; /* it is killed after so much processor time; 0 for no limit */
} ProcessSpec;

/* Appends the strings before the NULL. */
void process_add_arguments(Arena *arena, ProcessSpec *spec, ...) __attribute__((sentinel));

typedef struct Process {
    const char *name; /* of the program, for messages */
    pid_t id;
    int pipe; /* the end to read from, or -1 */
    FILE *log;
    struct Cleanup *cleanup;

    /* Once it has ended. */
    const char *output; /* its standard output and standard error */
    const char *ending; /* "exited with status 1" */
    bool ran_out_of_time;
} Process;

/* NULL, with an error, if it could not start. It reads nothing, and its output is kept. */
Process *process_start(Diagnostics *diags, const ProcessSpec *spec);

/* One of these ends every process. The first is true if it exited with status 0. */
bool process_wait(Arena *arena, Process *process);
void process_stop(Process *process);

/* An error "NAME could not PURPOSE", with the part of the output most likely to say why. */
Diag *process_report_failure(Diagnostics *diags, const Process *process, const char *purpose);

/* Starts it, waits for it and reports a failure. Returns the output, or NULL after an error. */
const char *process_run(Diagnostics *diags, const ProcessSpec *spec, const char *purpose);

#endif
