/* Asserts what must hold of a finished netlist. A failure is a fault in the compiler. */
#ifndef CCDTC_SYNTH_NETLIST_CHECK_H
#define CCDTC_SYNTH_NETLIST_CHECK_H

#include "synth/netlist.h"

/*
 * Among the nets that the outputs depend on, every register and wire has a driver of its own width,
 * every instance is connected, and every feedback path goes through a register.
 */
void netlist_check(const Netlist *list, const Nets *outputs);

#endif
