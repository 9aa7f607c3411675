#include "prove/at_sensor.h"

void run_at_sensor(const ProofContext *proof, void (*step)(const ProofContext *), void *argument) {
    ProofContext own = *proof;
    own.argument = argument;
    own.delays = delays_new(own.scratch, own.algebra, own.rule, own.measure);
    do {
        step(&own);
        arena_clear(own.work);
    } while (own.delays && delays_next_region(own.delays));
}
