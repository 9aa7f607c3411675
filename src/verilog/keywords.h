/* The words that Verilog reserves. */
#ifndef CCDTC_VERILOG_KEYWORDS_H
#define CCDTC_VERILOG_KEYWORDS_H

#include "base/text.h"

/*
 * How a user's name for the module or a port is spelt in Verilog: as it is, or, for a keyword,
 * escaped, with the backslash before it and the space after it.
 */
const char *verilog_name(Arena *arena, const char *name);

#endif
