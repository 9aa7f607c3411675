/*
 * Usage: flips CIRCUIT.aig FLIPS FIRST LAST TICKS
 *
 * Runs a circuit FLIPS times for TICKS clocks. In each run, one latch whose name starts with "dut."
 * is inverted once, in a clock from FIRST to LAST, and each input has a random constant value. For
 * each run it prints the outputs at the end, the clock of the flip and the name of the latch.
 *
 * The circuit is in the ASCII form of AIGER, with symbols. Each bit of a word belongs to another
 * run, so that many runs are simulated at once. The random numbers are the same every time.
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WORDS = 8, RUNS_AT_ONCE = 64 * WORDS, MAX_NODES = 1 << 15, MAX_NAME = 512 };

typedef uint64_t Runs __attribute__((vector_size(8 * WORDS)));

/* A line of the file. A literal is twice the number of a node, plus 1 if the node is inverted. */
typedef struct AigerLine {
    unsigned long literals[5];
    char *name;
} AigerLine;

typedef struct Aiger {
    AigerLine *inputs, *latches, *outputs, *gates, *end;
    unsigned long targets[MAX_NODES], target_count; /* the latches that may be flipped */
    AigerLine lines[MAX_NODES];
    Runs values[MAX_NODES], next[MAX_NODES];
} Aiger;

typedef struct Flip {
    unsigned long latch, clock;
} Flip;

static void require(bool condition, const char *problem) {
    if (!condition) {
        fprintf(stderr, "flips: %s\n", problem);
        exit(2);
    }
}

static uint64_t next_random(uint64_t *state) {
    *state ^= *state << 13;
    *state ^= *state >> 7;
    return *state ^= *state << 17;
}

static void read_numbers(FILE *file, AigerLine *line) {
    char text[MAX_NAME];
    require(fgets(text, sizeof text, file), "the file is cut short");
    char *rest = text + strspn(text, "ag");
    for (size_t i = 0; i < sizeof line->literals / sizeof *line->literals; i++)
        line->literals[i] = strtoul(rest, &rest, 10);
}

static void read_aiger(Aiger *aiger, FILE *file) {
    AigerLine header;
    read_numbers(file, &header);
    require(header.literals[0] + header.literals[3] < MAX_NODES, "the circuit is too large");
    aiger->inputs = aiger->lines;
    aiger->latches = aiger->inputs + header.literals[1];
    aiger->outputs = aiger->latches + header.literals[2];
    aiger->gates = aiger->outputs + header.literals[3];
    aiger->end = aiger->gates + header.literals[4];
    for (AigerLine *line = aiger->lines; line < aiger->end; line++)
        read_numbers(file, line);

    char text[MAX_NAME];
    while (fgets(text, sizeof text, file)) {
        char *name;
        unsigned long latch = strtoul(text + 1, &name, 10);
        if (text[0] == 'l' && strstr(name, " dut.")) {
            aiger->latches[latch].name = strndup(name, strcspn(name, "\n"));
            aiger->targets[aiger->target_count++] = latch;
        }
    }
    require(aiger->target_count, "there is no latch to flip");
}

#define VALUE(aiger, literal) ((aiger)->values[(literal) / 2] ^ -((literal) % 2))
#define NODE(aiger, line) ((aiger)->values[(line)->literals[0] / 2])

static void step(Aiger *aiger) {
    for (const AigerLine *gate = aiger->gates; gate < aiger->end; gate++)
        NODE(aiger, gate) = VALUE(aiger, gate->literals[1]) & VALUE(aiger, gate->literals[2]);
    for (const AigerLine *latch = aiger->latches; latch < aiger->outputs; latch++)
        aiger->next[latch - aiger->latches] = VALUE(aiger, latch->literals[1]);
    for (const AigerLine *latch = aiger->latches; latch < aiger->outputs; latch++)
        NODE(aiger, latch) = aiger->next[latch - aiger->latches];
}

static void run_batch(Aiger *aiger, const Flip *flips, unsigned long ticks, uint64_t *seed) {
    memset(aiger->values, 0, sizeof aiger->values);
    for (const AigerLine *input = aiger->inputs; input < aiger->latches; input++)
        for (size_t word = 0; word < WORDS; word++)
            NODE(aiger, input)[word] = next_random(seed);
    for (unsigned long clock = 0; clock < ticks; clock++) {
        for (size_t run = 0; run < RUNS_AT_ONCE; run++)
            if (flips[run].clock == clock)
                NODE(aiger, &aiger->latches[flips[run].latch])[run / 64] ^= UINT64_C(1) << run % 64;
        step(aiger);
    }
    for (size_t run = 0; run < RUNS_AT_ONCE; run++) {
        for (const AigerLine *output = aiger->outputs; output < aiger->gates; output++)
            printf("%d", (int)(VALUE(aiger, output->literals[0])[run / 64] >> run % 64 & 1));
        printf(" %lu%s\n", flips[run].clock, aiger->latches[flips[run].latch].name);
    }
}

int main(int argc, char **argv) {
    static Aiger aiger;
    require(argc == 6, "usage: flips CIRCUIT.aig FLIPS FIRST LAST TICKS");
    FILE *file = fopen(argv[1], "r");
    require(file, "cannot open the circuit");
    read_aiger(&aiger, file);
    fclose(file);

    unsigned long count = strtoul(argv[2], NULL, 10), first = strtoul(argv[3], NULL, 10);
    unsigned long last = strtoul(argv[4], NULL, 10), ticks = strtoul(argv[5], NULL, 10);
    uint64_t seed = UINT64_C(0x9e3779b97f4a7c15);
    for (unsigned long done = 0; done < count; done += RUNS_AT_ONCE) {
        Flip flips[RUNS_AT_ONCE];
        for (size_t run = 0; run < RUNS_AT_ONCE; run++)
            flips[run] = (Flip){aiger.targets[(done + run) % aiger.target_count],
                                first + next_random(&seed) % (last - first + 1)};
        run_batch(&aiger, flips, ticks, &seed);
    }
    return 0;
}
