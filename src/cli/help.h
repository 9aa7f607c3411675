/*
 * The text of --help and of `ccdtc help warnings`, wrapped to 80 columns.
 *
 * packaging/manual.sh and packaging/ccdtc.bash read this text, and rely on its layout. An entry,
 * such as a command, a flag or a warning, is indented by two spaces, or by six if it is a flag
 * with no short form. The explanation of a flag or a warning follows on lines of its own, which
 * are indented by ten spaces. Paragraphs are not indented.
 */
#ifndef CCDTC_CLI_HELP_H
#define CCDTC_CLI_HELP_H

#include "cli/command.h"

void print_overview(FILE *stream);
void print_command_help(Arena *arena, const Command *command, FILE *stream);
void print_warnings_help(Arena *arena, FILE *stream);

#endif
