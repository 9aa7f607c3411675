/* `ccdtc build`: proves the rules, then writes the Verilog, the C model and constraints. */
#include "base/depfile.h"
#include "base/output.h"
#include "bus/bus.h"
#include "cli/gear.h"
#include "cli/load.h"
#include "fpga/constraints.h"
#include "model/model.h"
#include "verilog/verilog.h"

/* The files of one build, which appear together or not at all. */
typedef struct Products {
    Invocation *invocation;
    const char *folder;
    Outputs *outputs;
    Paths paths;
} Products;

static void add_file(Products *products, const char *name, const char *text) {
    Arena *arena = products->invocation->arena;
    const char *path = format(arena, "%s/%s", products->folder, name);
    outputs_add_text(products->outputs, path, text);
    PUSH(arena, &products->paths, path);
}

static ExitStatus finish(Products *products, const Design *design) {
    const char *depfile = flag_value(products->invocation, "depfile");
    if (depfile) {
        Paths sources = {design->files.items, design->files.count, design->files.capacity};
        const char *text = depfile_text(products->invocation->diags, &products->paths, &sources);
        if (!text) {
            outputs_discard(products->outputs);
            return EXIT_TROUBLE;
        }
        outputs_add_text(products->outputs, depfile, text);
    }
    return outputs_commit(products->outputs) ? EXIT_GOOD : EXIT_TROUBLE;
}

static ExitStatus run_build(Invocation *invocation) {
    Arena *arena = invocation->arena;
    const char *folder = flag_value(invocation, "output");
    if (!folder) {
        diag_error(invocation->diags, NOWHERE, "build needs a folder to write to: give -o DIR");
        return EXIT_TROUBLE;
    }
    Outcomes outcomes;
    ExitStatus status = load_for_hardware(invocation, &outcomes);
    if (status != EXIT_GOOD)
        return status;

    const Design *design = outcomes.design;
    const Circuit *circuit =
        circuit_of_design(arena, design, flag_gear(invocation), invocation->diags);
    const ModelFiles *model =
        circuit ? model_write(invocation->diags, design, circuit->latency) : NULL;
    const char *bus_name = flag_value(invocation, "bus");
    const BusFiles *bus =
        model && bus_name ? bus_write(invocation->diags, circuit, bus_name) : NULL;
    diags_filter(invocation->diags);
    if (!model || invocation->diags->errors)
        return EXIT_FAILED;
    Text verilog = text_new(arena);
    verilog_write(&verilog, circuit);

    Constrained top = {design, circuit->gear, bus ? bus->module : design->device,
                       bus ? bus->clock : NULL};
    Products products = {invocation, folder, .outputs = outputs_new(invocation->diags)};
    outputs_folder(products.outputs, folder);
    add_file(&products, format(arena, "%s.v", design->device), verilog.data);
    add_file(&products, model->source_name, model->source);
    add_file(&products, model->header_name, model->header);
    add_file(&products, format(arena, "%s.sdc", design->device), sdc_text(arena, &top));
    add_file(&products, format(arena, "%s.xdc", design->device), xdc_text(arena, &top));
    if (bus) {
        add_file(&products, bus->verilog_name, bus->verilog);
        add_file(&products, bus->header_name, bus->header);
    }
    return finish(&products, design);
}

static const Flag flags[] = {
    {"output", 'o', "DIR", "the folder to write to; it is made if it is missing"},
    GEAR_FLAG,
    {"bus", 0, BUS_NAMES, "also write a register block for this bus, and a header for firmware"},
    {"depfile", 0, "FILE", "also write a make rule that names every file that was read"},
    {0},
};

const Command build_command = {
    .name = "build",
    .summary = "prove the rules, then write the Verilog, C model and constraints",
    .example = "ccdtc build camera.ccd -o generated",
    .reads_description = true,
    .flags = flags,
    .run = run_build,
};
