/*
 * Runs single frames of a generated C model, and prints a digest of what each output did.
 *
 * Each line of standard input is a request: a mode's number, and then the value of each param. The
 * answer is a line with the tick at which the frame ended, and then the digests of busy,
 * frame_start, error and each pin. With any argument, the bench skips over the changes inside the
 * frame. That is quick for an array of full size, but then only the tick means anything.
 *
 * The command line defines MODEL_SOURCE, MODEL(name) and CONSTANT(NAME) for the device.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include MODEL_SOURCE

enum {
    FLAGS = 3,
    OUTPUTS = FLAGS + CONSTANT(PINS),
    INPUTS_RISE = 1000, /* ticks into the frame */
    MOST_STEPS = 20000000,
};

typedef struct Output {
    unsigned value;
    uint64_t digest;
} Output;

static void observe(Output *output, uint64_t tick, unsigned value) {
    if (tick > 0 && value == output->value)
        return;
    output->value = value;
    output->digest = (output->digest ^ (tick << 8 | value)) * UINT64_C(0x9e3779b97f4a7c15);
    output->digest ^= output->digest >> 32;
}

static void observe_all(Output *outputs, const MODEL(model) * model) {
    observe(&outputs[0], model->tick, model->out.busy);
    observe(&outputs[1], model->tick, model->out.frame_start);
    observe(&outputs[2], model->tick, model->out.error);
    for (int pin = 0; pin < CONSTANT(PINS); pin++)
        observe(&outputs[FLAGS + pin], model->tick, MODEL(port)(model, pin));
}

/* Returns the first tick after the frame, or 0 if the request is refused or the frame never ends.
 */
static uint64_t run_frame(MODEL(inputs) in, bool length_only, Output *outputs) {
    MODEL(model) model;
    MODEL(reset)(&model);
    uint64_t inputs_rise = UINT64_MAX;
    in.run = true;
    for (int step = 0; step < MOST_STEPS && !model.out.error; step++) {
        observe_all(outputs, &model);
        if (!in.run && !model.out.busy)
            return model.tick;
        if (model.out.frame_start) {
            in.run = false;
            inputs_rise = model.tick + INPUTS_RISE;
        }
        for (int i = 0; i < CONSTANT(INPUTS); i++)
            in.input[i] = model.tick >= inputs_rise;
        uint64_t limit = UINT32_MAX;
        if (!in.run && model.tick < inputs_rise)
            limit = inputs_rise - model.tick;
        (length_only ? MODEL(skip_frame) : MODEL(skip))(&model, &in, limit);
    }
    return 0;
}

int main(int argc, char **argv) {
    (void)argv;
    char line[1024];
    while (fgets(line, sizeof line, stdin)) {
        MODEL(inputs) in;
        MODEL(defaults)(&in);
        char *rest = line;
        in.mode = (uint32_t)strtoul(rest, &rest, 10);
        for (int i = 0; i < CONSTANT(PARAMS); i++)
            in.param[i] = strtoull(rest, &rest, 10);

        Output outputs[OUTPUTS] = {{0}};
        printf("%" PRIu64, run_frame(in, argc > 1, outputs));
        for (int i = 0; i < OUTPUTS; i++)
            printf(" %" PRIx64, outputs[i].digest);
        printf("\n");
    }
    return 0;
}
