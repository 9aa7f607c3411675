#include "prove/at_sensor.h"

#include "prove/attempts.h"

void run_at_sensor(const ProofContext *proof, void (*step)(const ProofContext *), void *argument) {
    ProofContext own = *proof;
    own.argument = argument;
    check_under_delays(&own, step);
}
