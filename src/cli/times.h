/* Times on the command line. */
#ifndef CCDTC_CLI_TIMES_H
#define CCDTC_CLI_TIMES_H

#include "cli/command.h"

/*
 * Reads a flag such as "1.5ms", "20 us", "96ticks" or "0" into seconds, exactly. Leaves `*seconds`
 * alone if the flag is absent. False, with an error, if the value is negative or is not a time.
 */
bool flag_time(Invocation *invocation, const char *name, Rat tick, Rat *seconds);

#endif
