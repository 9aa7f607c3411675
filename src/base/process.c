#include "base/process.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "base/cleanup.h"
#include "base/minmax.h"

enum { MAX_OUTPUT = 16 << 20, MAX_QUOTED_LINES = 12, MAX_QUOTED_WIDTH = 300 };

static const char *program_at(Arena *arena, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || access(path, X_OK) != 0)
        return NULL;
    char here[PATH_MAX];
    if (path[0] == '/' || !getcwd(here, sizeof here))
        return path;
    return format(arena, "%s/%s", here, path);
}

const char *tool_lookup(Arena *arena, const char *name) {
    if (strchr(name, '/'))
        return program_at(arena, name);
    const char *folders = getenv("PATH");
    for (const char *at = folders ? folders : "/usr/bin:/bin"; *at; at += *at == ':') {
        int length = (int)strcspn(at, ":");
        const char *path = program_at(arena, format(arena, "%.*s/%s", length, at, name));
        if (length && path)
            return path;
        at += length;
    }
    return NULL;
}

const char *tool_find(Diagnostics *diags, const char *name, const char *package) {
    const char *path = tool_lookup(diags->arena, name);
    if (!path) {
        Diag *diag = diag_error(diags, NOWHERE, "missing tool: '%s' was not found on PATH",
                                printable(diags->arena, name, strlen(name)));
        diag_help(diag, "install it; on Debian: sudo apt-get install %s", package);
    }
    return path;
}

void process_add_arguments(Arena *arena, ProcessSpec *spec, ...) {
    va_list args;
    va_start(args, spec);
    for (const char *word = va_arg(args, const char *); word; word = va_arg(args, const char *))
        PUSH(arena, &spec->arguments, word);
    va_end(args);
}

static bool enter_folder(const char *folder) {
    return chdir(folder) == 0 && setenv("PWD", folder, 1) == 0 && setenv("TMPDIR", ".", 1) == 0 &&
           setenv("TMP", ".", 1) == 0;
}

/* A lower limit that is already in force stays. */
static void limit_processor_time(unsigned long seconds) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_CPU, &limit) == 0 && seconds < limit.rlim_cur) {
        limit.rlim_cur = seconds;
        setrlimit(RLIMIT_CPU, &limit);
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    }
}

/* In the child. Its own process group lets one signal reach whatever it starts in turn. */
static _Noreturn void exec_child(const ProcessSpec *spec, char *const *argv, int log, int pipe_end,
                                 const sigset_t *signals) {
    setpgid(0, 0);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    if (spec->cpu_seconds)
        limit_processor_time(spec->cpu_seconds);
    bool ready = dup2(log, STDOUT_FILENO) >= 0 && dup2(log, STDERR_FILENO) >= 0 &&
                 dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) >= 0 &&
                 (!spec->piped || dup2(pipe_end, PROCESS_PIPE) >= 0) &&
                 (!spec->folder || enter_folder(spec->folder));
    if (ready) {
        signals_resume(signals);
        execv(argv[0], argv);
    }
    dprintf(STDERR_FILENO, "cannot start %s: %s\n", argv[0], strerror(errno));
    _exit(127);
}

static void close_channels(Process *process) {
    if (process->pipe >= 0)
        close(process->pipe);
    if (process->log)
        fclose(process->log);
    process->pipe = -1;
    process->log = NULL;
}

/* False with errno set on failure. `*pipe_end` is the child's. */
static bool open_channels(Process *process, bool piped, int *pipe_end) {
    int ends[2];
    process->log = tmpfile();
    if (!process->log || (piped && pipe(ends) != 0))
        return false;
    if (piped) {
        process->pipe = ends[0];
        *pipe_end = ends[1];
        fcntl(process->pipe, F_SETFD, FD_CLOEXEC);
    }
    return true;
}

Process *process_start(Diagnostics *diags, const ProcessSpec *spec) {
    char **argv = NEW_ARRAY(diags->arena, char *, spec->arguments.count + 1);
    memcpy(argv, spec->arguments.items, spec->arguments.count * sizeof *argv);
    const char *slash = strrchr(argv[0], '/');
    Process *process = NEW(diags->arena, Process);
    *process = (Process){.name = slash ? slash + 1 : argv[0], .id = -1, .pipe = -1};

    int pipe_end = -1;
    sigset_t before = signals_defer();
    if (open_channels(process, spec->piped, &pipe_end))
        process->id = fork();
    if (process->id == 0)
        exec_child(spec, argv, fileno(process->log), pipe_end, &before);
    if (process->id > 0) {
        setpgid(process->id, process->id);
        process->cleanup = cleanup_process_group(process->id);
    } else {
        diag_error(diags, NOWHERE, "cannot start %s: %s", process->name, strerror(errno));
        close_channels(process);
    }
    signals_resume(&before);
    if (pipe_end >= 0)
        close(pipe_end);
    return process->id > 0 ? process : NULL;
}

static const char *read_log(Arena *arena, FILE *log) {
    Text text = text_new(arena);
    char block[4096];
    rewind(log);
    for (size_t got; text.length < MAX_OUTPUT && (got = fread(block, 1, sizeof block, log));)
        text_add_bytes(&text, block, got);
    return text.data;
}

bool process_wait(Arena *arena, Process *process) {
    /* It stays a zombie until the clean-up, so that its number cannot pass to a stranger. */
    siginfo_t end = {0};
    while (waitid(P_PID, (id_t)process->id, &end, WEXITED | WNOWAIT) != 0 && errno == EINTR)
        continue;
    bool exited = end.si_code == CLD_EXITED;
    process->ran_out_of_time = !exited && end.si_status == SIGXCPU;
    process->ending = exited
                          ? format(arena, "exited with status %d", end.si_status)
                          : format(arena, "was ended by a signal (%s)", strsignal(end.si_status));
    process->output = read_log(arena, process->log);
    process_stop(process);
    return exited && end.si_status == 0;
}

void process_stop(Process *process) {
    cleanup_now(process->cleanup);
    process->cleanup = NULL;
    close_channels(process);
}

/* The line of the first error, or else the start of the last few lines. */
static const char *relevant_part(const char *output) {
    static const char *const marks[] = {"%Error", "ERROR", "error:", "syntax error"};
    const char *at = NULL;
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        const char *found = strstr(output, marks[i]);
        if (found && (!at || found < at))
            at = found;
    }
    int lines = at ? 1 : MAX_QUOTED_LINES + 1;
    for (at = at ? at : output + strlen(output); at > output; at--)
        if (at[-1] == '\n' && --lines == 0)
            break;
    return at;
}

Diag *process_report_failure(Diagnostics *diags, const Process *process, const char *purpose) {
    Diag *diag = diag_error(diags, NOWHERE, "%s could not %s: it %s", process->name, purpose,
                            process->ending);
    const char *line = relevant_part(process->output);
    for (int i = 0; i < MAX_QUOTED_LINES && *line; i++) {
        size_t length = strcspn(line, "\n");
        size_t shown = MIN_OF(length, (size_t)MAX_QUOTED_WIDTH);
        if (length)
            diag_note(diag, NOWHERE, "%s", printable(diags->arena, line, shown));
        line += length + (line[length] == '\n');
    }
    return diag;
}

const char *process_run(Diagnostics *diags, const ProcessSpec *spec, const char *purpose) {
    Process *process = process_start(diags, spec);
    if (!process)
        return NULL;
    if (process_wait(diags->arena, process))
        return process->output;
    process_report_failure(diags, process, purpose);
    return NULL;
}
