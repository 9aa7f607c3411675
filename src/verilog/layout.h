/* Decides which nets are written, which of them get a name, and what the names are. */
#ifndef CCDTC_VERILOG_LAYOUT_H
#define CCDTC_VERILOG_LAYOUT_H

#include "synth/circuit.h"

typedef struct Placement {
    const char *name;  /* NULL for logic that is written out where it is read */
    const char *label; /* of an instance */
    const char *wire;  /* the name of a wire that stands for it */
    bool is_port;
    Section section;
    unsigned readers;
    uint64_t bits_read;
} Placement;

typedef struct Layout {
    Placement *of;      /* by the id of the net */
    Nets named;         /* all that have a name, the ports too, in the order they were made */
    const char *unused; /* a free name for the wire that takes the bits that nothing reads */
} Layout;

Layout layout_new(Arena *arena, const Circuit *circuit);

/* The net that a wire stands for; any other is itself. */
Net *behind_wires(Net *net);

#endif
