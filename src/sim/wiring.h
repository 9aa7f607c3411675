/*
 * How the RTL's ports are packed into 32-bit words, so that one harness serves every design.
 *
 * A wrapper module gives the RTL two vectors: `stimulus`, and `responses`, which has one response
 * for each tick of a clock, the earliest lowest. A simulator reads the file stimulus.txt, in which
 * each line is a step in hexadecimal: its clocks, `rst`, and the words of `stimulus`, lowest first.
 * In each clock it applies the inputs, reads `responses`, and only then makes the edge; so the
 * start of a reset is read with no edge. It sends records of 32-bit words down a pipe: a number of
 * ticks, then the words of the response that stood for so long. A four-state simulator follows each
 * word with one that marks its X and Z bits.
 */
#ifndef CCDTC_SIM_WIRING_H
#define CCDTC_SIM_WIRING_H

#include <stdio.h>

#include "sim/glue.h"
#include "sim/stimulus.h"
#include "tree/ports.h"

typedef struct Port {
    PortRole role;
    size_t index;   /* of a param, input or pin */
    const Pin *pin; /* or NULL */
    const char *name;
    unsigned offset, width;
} Port;

typedef struct Bus {
    VEC(Port) ports;
    size_t words;
} Bus;

typedef struct Wiring {
    const Design *design;
    unsigned gear;
    Bus stimulus, response;
    const char *wrapper; /* the module's name */
} Wiring;

const Wiring *wiring_of(Arena *arena, const Design *design, unsigned gear);
const char *wrapper_text(Arena *arena, const Wiring *wiring);

/* What a port of the stimulus, or of a response, should carry. */
uint64_t port_driven(const Port *port, const Step *step);
uint64_t port_shown(const Port *port, const Shown *shown);

/* Word n of the vector is `words[n * stride]`. Putting only sets bits. */
void port_put(const Port *port, uint32_t *words, size_t stride, uint64_t value);
uint64_t port_get(const Port *port, const uint32_t *words, size_t stride);

/* Writes stimulus.txt, with longer steps split so that the simulator reports at least so often. */
void stimulus_write(Arena *arena, FILE *file, const Wiring *wiring, const Stimulus *stimulus,
                    int64_t longest_step);

#endif
