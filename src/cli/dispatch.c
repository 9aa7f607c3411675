#include "cli/dispatch.h"

#include <errno.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/help.h"
#include "cli/options.h"

static const Command *find_command(Diagnostics *diags, const char *name) {
    Suggestion suggestion = {.word = name};
    for (const Command *const *command = commands; *command; command++) {
        if (same((*command)->name, name))
            return *command;
        suggestion_offer(&suggestion, (*command)->name);
    }
    Diag *diag = diag_error(diags, NOWHERE, "there is no command '%s'", name);
    diag_suggest(diag, &suggestion);
    if (!suggestion.best)
        diag_help(diag, "'ccdtc --help' lists the commands");
    return NULL;
}

static ExitStatus run(Invocation *invocation, int argc, char **argv) {
    if (argc < 2) {
        print_overview(stderr);
        return EXIT_TROUBLE;
    }
    if (same(argv[1], "--help") || same(argv[1], "-h") || same(argv[1], "help")) {
        if (argc > 2 && same(argv[2], "warnings"))
            print_warnings_help(invocation->arena, stdout);
        else
            print_overview(stdout);
        return EXIT_GOOD;
    }
    if (same(argv[1], "--version")) {
        puts(PACKAGE_STRING);
        return EXIT_GOOD;
    }
    const Command *command = find_command(invocation->diags, argv[1]);
    if (!command || !options_read(command, argc - 1, argv + 1, invocation))
        return EXIT_TROUBLE;
    invocation->command_name = command->name;
    if (flag_value(invocation, "help")) {
        print_command_help(invocation->arena, command, stdout);
        return EXIT_GOOD;
    }
    return command->run(invocation);
}

int dispatch(int argc, char **argv) {
    Arena *arena = arena_new();
    Diagnostics diags = {.arena = arena};
    Invocation invocation = {.arena = arena, .diags = &diags};
    ExitStatus status = run(&invocation, argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        diag_error(&diags, NOWHERE, "cannot write to standard output: %s", strerror(errno));
        status = EXIT_TROUBLE;
    }
    flush_diagnostics(&invocation);
    arena_free(arena);
    return (int)status;
}
