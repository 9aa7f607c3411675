/* Logic as Verilog expressions. */
#ifndef CCDTC_VERILOG_EXPRESSION_H
#define CCDTC_VERILOG_EXPRESSION_H

#include "verilog/usage.h"

void write_constant(Text *out, unsigned width, uint64_t value);

/* The name of a net if it has one, and else its logic. */
void write_value(Text *out, const NetUsages *usages, Net *net);

/* The statement that gives a declared net its value: `NAME <= ...;` or `assign NAME = ...;`. */
void write_assignment(Text *out, const NetUsages *usages, Net *net);

/* For a comment: the comparisons that the logic of a declared net makes, or NULL if it has none. */
const char *comparisons_text(Arena *arena, const NetUsages *usages, Net *net);

/* Some bits of a net that has a name. */
void write_bits(Text *out, const NetUsages *usages, const Net *net, unsigned low, unsigned width);

#endif
