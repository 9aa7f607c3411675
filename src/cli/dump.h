/* `--dump`: prints the compiler's intermediate forms, for `check` and `build`. */
#ifndef CCDTC_CLI_DUMP_H
#define CCDTC_CLI_DUMP_H

#include "cli/command.h"

/* clang-format off */
#define DUMP_FLAG                                                                                  \
    {"dump", 0, "tree|fsm",                                                                        \
     "Print one of the compiler's intermediate forms on standard output, even if a rule is "       \
     "broken. 'tree' is the timing tree, which is the description with every time in ticks. "      \
     "'fsm' is the sequencer's state machine. Repeat the option to print both."}
/* clang-format on */

/*
 * Prints each form that --dump asks for, once and in the order of the compiler's stages. Prints
 * nothing if `design` is NULL. Fails, with an error, if a form cannot be made from the design.
 */
ExitStatus print_dumps(Invocation *invocation, const Design *design);

#endif
