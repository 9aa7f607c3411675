/*
 * How the RTL's ports are packed into 32-bit words, so that one harness serves every design.
 *
 * A wrapper module joins the RTL's ports into two vectors. `stimulus` holds the inputs. `responses`
 * holds the outputs once for each tick of a clock period, with the earliest tick in the low bits.
 *
 * A simulator reads the file stimulus.txt. Each line is one step, as hexadecimal numbers: its
 * length in clock periods, `rst`, and the words of `stimulus`, lowest first. For example, "3 1 0"
 * holds `rst` high and all other inputs low for three periods. In each period the simulator applies
 * the inputs, reads `responses`, and only then makes the clock edge. So the first period of a reset
 * is read before any edge.
 *
 * The simulator sends records of 32-bit words down a pipe. A record is a number of ticks, followed
 * by the words of the response that lasted for so long. A four-state simulator follows each word
 * of the response with a word that marks its X and Z bits.
 */
#ifndef CCDTC_SIM_WIRING_H
#define CCDTC_SIM_WIRING_H

#include <stdio.h>

#include "sim/glue.h"
#include "sim/stimulus.h"
#include "tree/ports.h"

typedef struct PackedPort {
    PortRole role;
    size_t index;   /* of a param, input or pin */
    const Pin *pin; /* or NULL */
    const char *name;
    unsigned offset, width; /* in bits, within the vector */
} PackedPort;

typedef struct PortVector {
    VEC(PackedPort) ports;
    size_t words;
} PortVector;

typedef struct Wiring {
    const Design *design;
    unsigned gear;
    PortVector stimulus, response;
    const char *wrapper; /* the module's name */
} Wiring;

const Wiring *wiring_of(Arena *arena, const Design *design, unsigned gear);
const char *wrapper_text(Arena *arena, const Wiring *wiring);

/* The value of an input port during a step, and the value that an output port should have. */
uint64_t input_port_value(const PackedPort *port, const StimulusStep *step);
uint64_t output_port_value(const PackedPort *port, const ModelOutputs *outputs);

/* Word n of the vector is `words[n * stride]`. port_put sets bits, but clears none. */
void port_put(const PackedPort *port, uint32_t *words, size_t stride, uint64_t value);
uint64_t port_get(const PackedPort *port, const uint32_t *words, size_t stride);

/* Writes stimulus.txt, with longer steps split so that the simulator reports at least so often. */
void stimulus_write(Arena *arena, FILE *file, const Wiring *wiring, const Stimulus *stimulus,
                    int64_t longest_step);

#endif
