/* `ccdtc image`: what a virtual sensor reads out. The rules are not proved, so faults can be seen.
 */
#include "cli/imaging.h"
#include "cli/load.h"
#include "report/json.h"
#include "sensor/tree_image.h"
#include "sim/model_image.h"

enum { LONGEST_WARM_UP = 1000 };

static ExitStatus take_image(Invocation *invocation, Imaging *imaging, Readout *readout) {
    const char *path = flag_value(invocation, "output");
    if (!path) {
        diag_error(invocation->diags, NOWHERE, "image needs a file to write: give -o FILE");
        return EXIT_TROUBLE;
    }
    const Design *design;
    ExitStatus status = load_design(invocation, &design);
    if (status == EXIT_GOOD)
        status = imaging_prepare(invocation, design, path, design->tick, imaging);
    if (status != EXIT_GOOD)
        return status;
    if (!imaging->mode) {
        diag_error(invocation->diags, design->device_span, "the description has no mode to image");
        return EXIT_FAILED;
    }

    int64_t warm_up = default_warm_up(design->structure);
    if (!flag_integer(invocation, "warm-up", 0, LONGEST_WARM_UP, &warm_up))
        return EXIT_TROUBLE;
    if (!flag_value(invocation, "from-model"))
        *readout =
            image_from_tree(invocation->arena, design, imaging->mode, warm_up, imaging->options);
    else if (!image_from_model(invocation->diags, design, warm_up, imaging->options, readout))
        return EXIT_TROUBLE;
    return imaging_finish(invocation, imaging, readout);
}

static ExitStatus run_image(Invocation *invocation) {
    Imaging imaging = {0};
    Readout readout = {0};
    ExitStatus status = take_image(invocation, &imaging, &readout);
    if (flag_is(invocation, "format", "json")) {
        json_t *root = verdict_json(status == EXIT_GOOD, invocation->diags);
        json_object_set_new(root, "image", imaging_json(invocation->arena, &imaging, &readout));
        print_json(root, stdout);
    } else if (readout.picture.pixels && status != EXIT_TROUBLE) {
        flush_diagnostics(invocation);
        fputs(imaging_text(invocation->arena, &imaging, &readout), stdout);
    }
    return status;
}

static const Flag flags[] = {
    {"output", 'o', "FILE", "the picture to write, with 16 bits: .png, .pgm or .fits"},
    IMAGING_FLAGS,
    {"warm-up", 0, "N", "frames to run first (1 with photodiodes, else 0, unless given)"},
    {"from-model", 0, NULL, "take the pins from the generated C model; needs a C compiler"},
    {"format", 0, "text|json", "what to print on standard output"},
    {0},
};

const Command image_command = {
    .name = "image",
    .summary = "show what a virtual sensor reads out",
    .example = "ccdtc image kai-1020 --mode window_dual --scene moon.png -o out.png",
    .reads_description = true,
    .flags = flags,
    .run = run_image,
};
