#include "cli/command.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

Strings flag_values(const Invocation *invocation, const char *name) {
    Strings values = {0};
    for (size_t i = 0; i < invocation->given.count; i++)
        if (same(invocation->given.items[i].flag->name, name))
            PUSH(invocation->arena, &values, invocation->given.items[i].value);
    return values;
}

const char *flag_value(const Invocation *invocation, const char *name) {
    Strings values = flag_values(invocation, name);
    return values.count ? values.items[values.count - 1] : NULL;
}

bool flag_is(const Invocation *invocation, const char *name, const char *value) {
    const char *given = flag_value(invocation, name);
    return given && same(given, value);
}

bool flag_integer(Invocation *invocation, const char *name, int64_t low, int64_t high,
                  int64_t *number) {
    const char *text = flag_value(invocation, name);
    if (!text)
        return true;
    char *end;
    errno = 0;
    int64_t given = strtoll(text, &end, 10);
    if (errno || end == text || *end || given < low || given > high) {
        diag_error(invocation->diags, NOWHERE,
                   "--%s takes a whole number from %" PRId64 " to %" PRId64 ", not '%s'", name, low,
                   high, text);
        return false;
    }
    *number = given;
    return true;
}

static bool wants_colour(void) {
    const char *no_colour = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(no_colour && *no_colour) &&
           !(terminal && same(terminal, "dumb"));
}

void flush_diagnostics(Invocation *invocation) {
    Diagnostics *diags = invocation->diags;
    diags_filter(diags);
    diags_print(diags, stderr, wants_colour());
    fflush(stderr);
    diags->list.count = diags->errors = 0;
}
