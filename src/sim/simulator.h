/* The Verilog simulators, and the stream of outputs that comes from a running one. */
#ifndef CCDTC_SIM_SIMULATOR_H
#define CCDTC_SIM_SIMULATOR_H

#include "sim/wiring.h"
#include "sim/workshop.h"

typedef VEC(const Source *) RtlFiles;

typedef enum Readiness {
    SIMULATION_READY,
    SIMULATION_BAD_RTL, /* the simulator does not accept it */
    SIMULATION_TROUBLE, /* a tool is missing or failed */
} Readiness;

typedef struct Simulator {
    const char *name;
    bool four_state;
    int64_t usual_bound;  /* on the ticks of a run, or 0 */
    int64_t longest_step; /* what it gets through in a moment */

    /* Compiles the RTL with its wrapper, and gives the command that runs it. */
    Readiness (*prepare)(const Workshop *workshop, const Wiring *wiring, const RtlFiles *rtl,
                         int64_t seed, ProcessSpec *run);
} Simulator;

extern const Simulator verilator_simulator, icarus_simulator;

/* For `prepare`: writes the RTL and the wrapper into the folder, and names them in a command. */
void add_rtl(Recipe *recipe, ProcessSpec *launch, const Wiring *wiring, const RtlFiles *rtl);

/* The records that a simulator sends: see wiring.h. */
typedef struct Responses {
    int pipe;
    size_t stride; /* 2 in four states, else 1 */
    size_t size;   /* of a record's response, in words */
    uint32_t *buffer;
    const uint32_t *next, *end; /* the whole records that have not been taken */
    size_t filled;              /* bytes */

    const uint32_t *words; /* the present response, */
    int64_t ticks;         /* and how many of its ticks the reader has still to use */
} Responses;

Responses responses_new(Arena *arena, const Simulator *simulator, const Wiring *wiring, int pipe);

/* Waits for more records. False at the end. */
bool responses_refill(Responses *responses);

/* Moves to the next response if the present one is used up. False at the end. */
static inline bool responses_ready(Responses *responses) {
    while (!responses->ticks) {
        if (responses->next == responses->end && !responses_refill(responses))
            return false;
        responses->ticks = responses->next[0];
        responses->words = responses->next + 1;
        responses->next = responses->words + responses->size;
    }
    return true;
}

#endif
