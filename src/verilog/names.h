/* Gives each declared net a name that says what it means, and that no other net or port has. */
#ifndef CCDTC_VERILOG_NAMES_H
#define CCDTC_VERILOG_NAMES_H

#include "verilog/usage.h"

/* Fills in the names and comments of `layout`. The names in the table of states are kept. */
void name_nets(Arena *arena, const Circuit *circuit, NetUsages *usages);

#endif
