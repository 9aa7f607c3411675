/* Decides which nets are written, and which of them are declared with a name. */
#ifndef CCDTC_VERILOG_USAGE_H
#define CCDTC_VERILOG_USAGE_H

#include "synth/circuit.h"

typedef struct NetUsage {
    bool is_port;
    bool is_declared;    /* otherwise its logic is written out wherever it is read */
    bool is_behind_wire; /* some net reads it through a NET_WIRE */
    NetSection section;
    unsigned readers; /* 0 if no output depends on it */
    uint64_t bits_read;

    /* Filled in by names.h. */
    const char *name;       /* of a declared net */
    const char *label;      /* of an instance */
    const char *comment;    /* for its declaration; may be NULL */
    const char *comparison; /* the comparison of which a pipeline made it a piece; may be NULL */
} NetUsage;

typedef struct NetUsages {
    NetUsage *of;       /* by the id of the net */
    Nets named;         /* the declared nets, the ports too, in the order in which they were made */
    const char *unused; /* a free name for the wire that takes the bits that nothing reads */
} NetUsages;

NetUsages find_net_usages(Arena *arena, const Circuit *circuit);

/* The net that a wire stands for. Any other net stands for itself. */
Net *behind_wires(Net *net);

/* Whether two bits of the output registers take the same net, so that synthesis would merge them.
 */
bool has_equal_outputs(Arena *arena, const Circuit *circuit);

#endif
