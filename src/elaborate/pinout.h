/*
 * Reads the `pinout` section, which describes a ready-made board: its FPGA, its oscillator, and the
 * names of the pins that it brings out. A camera's `board` section then need only place its ports.
 */
#ifndef CCDTC_ELABORATE_PINOUT_H
#define CCDTC_ELABORATE_PINOUT_H

#include "elaborate/scope.h"

typedef struct Pinout {
    const Entry *section; /* has `part`, `package`, `oscillator` and `clk`, in their right forms */
    Map pins;             /* the package pin, by each name in upper case and by its own name */
    Strings names;
    Map driven; /* the span in `driven`, by package pin */
} Pinout;

/* NULL if there is none, or after an error. */
const Pinout *pinout_of(Scope *top);

/* A quoted text, or a bare word or number. Adds an error if it is not fit to be a BoardName. */
BoardName board_name_of(Scope *top, const Expr *expr);

/*
 * The package pin that a value names, in upper case. With a pinout, which may be NULL, the value
 * must be one of its names or package pins, or else "internal".
 */
BoardName package_pin_of(Scope *top, const Pinout *pinout, const Expr *expr);

/* Adds an error if the ready-made board drives this package pin, which is wanted for an output. */
void pinout_check_output(Scope *top, const Pinout *pinout, const char *port, BoardName pin);

#endif
