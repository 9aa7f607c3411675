/* Reads a command's arguments. A long flag may be abbreviated, as in --cor for --corners. */
#ifndef CCDTC_CLI_OPTIONS_H
#define CCDTC_CLI_OPTIONS_H

#include "cli/command.h"

/* `argv[0]` is the command's name. False, with an error, on wrong usage. */
bool options_read(const Command *command, int argc, char **argv, Invocation *invocation);

#endif
