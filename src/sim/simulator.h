/* The Verilog simulators, and the stream of outputs that comes from a running one. */
#ifndef CCDTC_SIM_SIMULATOR_H
#define CCDTC_SIM_SIMULATOR_H

#include "sim/build_dir.h"
#include "sim/wiring.h"

typedef enum PrepareResult {
    PREPARE_DONE,
    PREPARE_BAD_RTL, /* the simulator does not accept the RTL */
    PREPARE_TROUBLE, /* a tool is missing or failed */
} PrepareResult;

typedef struct Simulator {
    const char *name;
    bool four_state;
    int64_t default_bound; /* the default of --ticks, or 0 for none */
    int64_t longest_step;  /* in ticks: longer steps are split, so that progress is reported */

    /* Compiles the RTL with its wrapper, and gives the command that runs it. */
    PrepareResult (*prepare)(const BuildDir *dir, const Wiring *wiring, const Sources *rtl,
                             int64_t seed, ProcessSpec *run);
} Simulator;

extern const Simulator verilator_simulator, icarus_simulator;

/* For `prepare`: writes the RTL and the wrapper into the folder, and names them in a command. */
void add_rtl(BuildStep *step, ProcessSpec *command, const Wiring *wiring, const Sources *rtl);

/* The records that a simulator sends: see wiring.h. */
typedef struct Responses {
    int pipe;
    size_t stride; /* 2 for a four-state simulator, and otherwise 1 */
    size_t size;   /* the words in one record, apart from its number of ticks */
    uint32_t *buffer;
    const uint32_t *next, *end; /* the whole records that have not been taken */
    size_t filled;              /* the bytes in `buffer` */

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
