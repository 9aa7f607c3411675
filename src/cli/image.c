/*
 * `ccdtc image`: the picture that a virtual sensor reads out. The rules are not proved, so that the
 * effect of faulty timing can be seen.
 */
#include "cli/flags.h"
#include "cli/imaging.h"
#include "cli/load.h"
#include "report/json.h"
#include "sensor/tree_image.h"
#include "sim/model_image.h"

enum { MAX_WARM_UP = 1000 };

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
        diag_error(invocation->diags, design->device_span,
                   "the description has no mode to make an image of");
        return EXIT_FAILED;
    }

    int64_t warm_up = default_warm_up(design->structure);
    if (!flag_integer(invocation, "warm-up", 0, MAX_WARM_UP, &warm_up))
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
    {"output", 'o', "FILE",
     "Write the 16-bit greyscale picture to this .png, .pgm or .fits file. This option is "
     "required."},
    IMAGING_FLAGS,
    {"warm-up", 0, "N",
     "Run N frames before the frame that makes the picture. The default is 1 for a sensor with "
     "photodiodes, and 0 for any other sensor."},
    {"from-model", 0, NULL,
     "Drive the pins from the generated C model instead of directly from the description. This "
     "needs a C compiler."},
    FORMAT_FLAG,
    {0},
};

const Command image_command = {
    .name = "image",
    .summary = "Show the picture that a virtual sensor reads out.",
    .details = "Drives a virtual sensor with the pins of one mode, and writes the picture that "
               "the sensor reads out. The description needs a 'structure' section. The rules "
               "are not proved, so you can see what a fault in the timing does to the picture.",
    .example = "ccdtc image kai-1020 --mode window_dual --scene moon.png -o out.png",
    .reads_description = true,
    .flags = flags,
    .run = run_image,
};
