/* The `board` section: the FPGA, its oscillator, and where the ports are wired. */
#ifndef CCDTC_TREE_BOARD_H
#define CCDTC_TREE_BOARD_H

#include "base/rational.h"
#include "base/source.h"

/* Letters, digits, '-', '_' and ':' only, so it is safe in a command and in a constraint file. */
typedef struct BoardName {
    const char *text;
    Span span;
} BoardName;

/* A port is on package pins, or is an input with a fixed value, or is neither. */
typedef struct PortBinding {
    const BoardName *package_pins; /* one for each bit, lowest first; or NULL */
    bool is_fixed;
    uint64_t value;
} PortBinding;

typedef struct Board {
    Span span;
    BoardName part, package;
    BoardName standard; /* of the I/O; its text may be NULL */
    Rat oscillator;     /* Hz */
    Rat tolerance;      /* of the oscillator, as a fraction; NULL if the board gives none */
    Span oscillator_span;
    Rat skew; /* the most that a vendor's tools may leave between outputs, in seconds; or NULL */
    unsigned gear; /* for `bitstream` */

    PortBinding clk, rst;
    bool is_clock_internal; /* the FPGA's own oscillator is used, and `clk` is on no package pin */
    Span internal_span;     /* where the board says so */
    bool is_rst_active_low;
    const PortBinding *ports; /* one for each of design_ports(), with the guard */
} Board;

#endif
