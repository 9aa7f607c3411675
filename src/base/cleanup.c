#include "base/cleanup.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"

typedef enum Kind { KIND_FILE, KIND_EMPTY_FOLDER, KIND_TREE, KIND_PROCESS_GROUP } Kind;

/* Each has an arena of its own, as the compilation's is gone by the time the program exits. */
struct Cleanup {
    Arena *arena;
    Cleanup *older;
    Kind kind;
    const char *path;
    pid_t leader;
};

/* Changed only while signals are deferred. */
static struct {
    Cleanup *newest;
    bool installed;
} registry; /* NOLINT(cppcoreguidelines-avoid-non-const-global-variables) */

static const int fatal_signals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGPIPE, SIGXCPU};

static sigset_t fatal_set(void) {
    sigset_t set;
    sigemptyset(&set);
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaddset(&set, fatal_signals[i]);
    return set;
}

sigset_t signals_defer(void) {
    sigset_t fatal = fatal_set();
    sigset_t before;
    sigprocmask(SIG_BLOCK, &fatal, &before);
    return before;
}

void signals_resume(const sigset_t *before) {
    sigprocmask(SIG_SETMASK, before, NULL);
}

static void reap(pid_t child) {
    while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
}

/* A signal handler may not read a folder, but it may start a program that does. */
static void remove_tree(const char *path) {
    pid_t child = fork();
    if (child == 0) {
        execl("/bin/rm", "rm", "-rf", "--", path, (char *)NULL);
        _exit(127);
    }
    if (child > 0)
        reap(child);
}

static void perform(const Cleanup *cleanup) {
    switch (cleanup->kind) {
    case KIND_FILE:
        unlink(cleanup->path);
        break;
    case KIND_EMPTY_FOLDER:
        rmdir(cleanup->path);
        break;
    case KIND_TREE:
        remove_tree(cleanup->path);
        break;
    case KIND_PROCESS_GROUP:
        kill(-cleanup->leader, SIGKILL);
        reap(cleanup->leader);
        break;
    }
}

static void on_exit_of_program(void) {
    while (registry.newest)
        cleanup_now(registry.newest);
}

static void on_fatal_signal(int number) {
    for (const Cleanup *cleanup = registry.newest; cleanup; cleanup = cleanup->older)
        perform(cleanup);
    registry.newest = NULL;
    signal(number, SIG_DFL);
    raise(number);
}

static void install_handlers(void) {
    struct sigaction action = {.sa_handler = on_fatal_signal, .sa_mask = fatal_set()};
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++) {
        struct sigaction inherited;
        sigaction(fatal_signals[i], NULL, &inherited);
        if (inherited.sa_handler != SIG_IGN)
            sigaction(fatal_signals[i], &action, NULL);
    }
    /* A limit on the size of files then fails the write, as a full disk does. */
    signal(SIGXFSZ, SIG_IGN);
    atexit(on_exit_of_program);
    registry.installed = true;
}

static Cleanup *add_cleanup(Kind kind, const char *path, pid_t leader) {
    Arena *arena = arena_new();
    Cleanup *cleanup = NEW(arena, Cleanup);
    *cleanup = (Cleanup){arena, NULL, kind, copy_string(arena, path, strlen(path)), leader};

    sigset_t before = signals_defer();
    if (!registry.installed)
        install_handlers();
    cleanup->older = registry.newest;
    registry.newest = cleanup;
    signals_resume(&before);
    return cleanup;
}

Cleanup *cleanup_file(const char *path) {
    return add_cleanup(KIND_FILE, path, 0);
}

Cleanup *cleanup_empty_folder(const char *path) {
    return add_cleanup(KIND_EMPTY_FOLDER, path, 0);
}

Cleanup *cleanup_tree(const char *path) {
    return add_cleanup(KIND_TREE, path, 0);
}

Cleanup *cleanup_process_group(pid_t leader) {
    return add_cleanup(KIND_PROCESS_GROUP, "", leader);
}

void cleanup_cancel(Cleanup *cleanup) {
    if (!cleanup)
        return;
    sigset_t before = signals_defer();
    Cleanup **link = &registry.newest;
    while (*link != cleanup)
        link = &(*link)->older;
    *link = cleanup->older;
    signals_resume(&before);
    arena_free(cleanup->arena);
}

void cleanup_now(Cleanup *cleanup) {
    if (!cleanup)
        return;
    sigset_t before = signals_defer();
    perform(cleanup);
    cleanup_cancel(cleanup);
    signals_resume(&before);
}
