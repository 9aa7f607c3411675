/* The whole program, as a function that the fuzzers can call again and again. */
#ifndef CCDTC_CLI_DISPATCH_H
#define CCDTC_CLI_DISPATCH_H

/* Finds the command, runs it, and prints its diagnostics. Returns the exit status. */
int dispatch(int argc, char **argv);

#endif
