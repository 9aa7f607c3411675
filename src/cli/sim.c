/* `ccdtc sim`: compares the Verilog with the C model, tick by tick. */
#include <errno.h>
#include <string.h>

#include "base/output.h"
#include "cli/gear.h"
#include "cli/imaging.h"
#include "cli/load.h"
#include "report/json.h"
#include "sensor/tree_image.h"
#include "sim/model_image.h"
#include "sim/results.h"

enum { LARGEST_RTL = 256 << 20 };

static const char *const result_names[] = {"pass", "fail", "skipped"};

static bool read_rtl(Invocation *invocation, RtlFiles *rtl) {
    Arena *arena = invocation->arena;
    Strings paths = flag_values(invocation, "rtl");
    for (size_t i = 0; i < paths.count; i++) {
        const char *path = paths.items[i];
        const Source *source = source_read(arena, path, LARGEST_RTL);
        if (!source) {
            const char *reason = strerror(errno);
            diag_error(invocation->diags, NOWHERE, "cannot read '%s': %s",
                       printable(arena, path, strlen(path)), reason);
            return false;
        }
        PUSH(arena, rtl, source);
    }
    return true;
}

static bool read_options(Invocation *invocation, SimOptions *options) {
    bool icarus = flag_is(invocation, "simulator", "icarus");
    options->simulator = icarus ? &icarus_simulator : &verilator_simulator;
    options->plan = (PlanOptions){.seed = 1,
                                  .bound = options->simulator->usual_bound,
                                  .frames_only = flag_value(invocation, "frames") != NULL};
    options->vcd = flag_value(invocation, "vcd");
    options->mismatch_vcd = flag_value(invocation, "mismatch-vcd");
    options->gear = flag_gear(invocation);
    return flag_integer(invocation, "seed", 0, INT64_MAX, &options->plan.seed) &&
           flag_integer(invocation, "ticks", 1, INT64_C(1) << 40, &options->plan.bound) &&
           read_rtl(invocation, &options->rtl);
}

static json_t *trials_json(Arena *arena, const SimResult *result) {
    json_t *trials = json_array();
    for (size_t i = 0; i < result->plan->trials.count; i++) {
        const Trial *trial = result->plan->trials.items[i];
        json_t *notes = json_array();
        for (size_t j = 0; j < trial->notes.count; j++)
            json_array_append_new(notes, string_json(arena, trial->notes.items[j]));
        json_array_append_new(trials, json_pack("{ss ss sI sI ss so}", "name", trial->name,
                                                "status", result_names[trial_result(result, trial)],
                                                "start", (json_int_t)trial->start, "ticks",
                                                (json_int_t)(trial->end - trial->start), "summary",
                                                trial->summary, "notes", notes));
    }
    return trials;
}

static json_t *modes_json(const Plan *plan) {
    json_t *modes = json_array();
    for (size_t i = 0; i < plan->modes.count; i++) {
        const ModeCoverage *coverage = &plan->modes.items[i];
        json_array_append_new(modes,
                              json_pack("{ss sI sb sb}", "name", coverage->mode->name, "ticks",
                                        (json_int_t)coverage->ticks, "whole", coverage->whole,
                                        "at_defaults", coverage->at_defaults));
    }
    return modes;
}

static json_t *rules_json(const SimResult *result, const Diagnostics *diags) {
    json_t *rules = json_array();
    for (size_t i = 0; i < result->design->rules.count; i++) {
        RuleStats findings = monitors_rule_stats(diags->arena, result->monitors, i);
        json_array_append_new(rules, json_pack("{ss ss sI sI}", "name",
                                               result->design->rules.items[i].name, "status",
                                               result_names[rule_result(result, diags, i)],
                                               "measurements", (json_int_t)findings.measurements,
                                               "violations", (json_int_t)findings.violations));
    }
    return rules;
}

static json_t *mismatch_json(Arena *arena, const Mismatch *mismatch) {
    if (!mismatch)
        return json_null();
    const Source *source = mismatch->span.source;
    return json_pack("{sI ss? ss? ss? so sI so}", "tick", (json_int_t)mismatch->tick, "signal",
                     mismatch->signal, "expected", mismatch->expected, "actual", mismatch->actual,
                     "file", string_json(arena, source ? source->path : NULL), "line",
                     (json_int_t)span_line(mismatch->span), "vcd",
                     string_json(arena, mismatch->vcd));
}

static json_t *result_json(const SimResult *result, const Diagnostics *diags, bool ok) {
    json_t *root = verdict_json(ok, diags);
    if (!result->plan)
        return root;
    const SimOptions *options = result->options;
    json_object_update_new(
        root,
        json_pack("{ss ss sI si sI so so so so}", "device", result->design->device, "simulator",
                  options->simulator->name, "seed", (json_int_t)options->plan.seed, "latency",
                  (int)result->latency, "ticks", (json_int_t)result->agreed, "mismatch",
                  mismatch_json(diags->arena, result->mismatch), "modes", modes_json(result->plan),
                  "trials", trials_json(diags->arena, result), "rules", rules_json(result, diags)));
    return root;
}

/* The picture that --image asks for. */
typedef struct Shot {
    Imaging imaging;
    Readout readout;
} Shot;

static ExitStatus attach_sensor(Invocation *invocation, const Design *design, SimOptions *options,
                                Shot *shot) {
    const char *path = flag_value(invocation, "image");
    if (!path)
        return imaging_is_unasked(invocation) ? EXIT_GOOD : EXIT_TROUBLE;
    ExitStatus status = imaging_prepare(invocation, design, path, design->tick, &shot->imaging);
    if (status == EXIT_GOOD) {
        options->sensor = sensor_new(invocation->arena, design, shot->imaging.options);
        options->plan.frames_only = true;
        options->plan.warm_up = default_warm_up(design->structure);
    }
    return status;
}

static ExitStatus prove_and_simulate(Invocation *invocation, SimOptions *options, SimResult *result,
                                     Shot *shot) {
    Outcomes *outcomes = NEW(invocation->arena, Outcomes);
    ExitStatus status = load_for_hardware(invocation, outcomes);
    bool go_on = status == EXIT_FAILED && outcomes->design && flag_value(invocation, "keep-going");
    if (status != EXIT_GOOD && !go_on)
        return status;

    ExitStatus attached = attach_sensor(invocation, outcomes->design, options, shot);
    if (attached != EXIT_GOOD)
        return attached;

    if (!options->mismatch_vcd)
        options->mismatch_vcd =
            format(invocation->arena, "%s_mismatch.vcd", outcomes->design->device);
    *result = simulate(invocation->diags, outcomes, options);
    if (result->plan)
        warn_of_gaps(result, invocation->diags);
    if (options->sensor && result->plan && !result->stop && result->verdict != SIM_TROUBLE) {
        shot->readout = planned_readout(options->sensor, result->plan);
        ExitStatus written = imaging_finish(invocation, &shot->imaging, &shot->readout);
        status = written > status ? written : status;
    }
    if (result->verdict == SIM_PASSED || status == EXIT_TROUBLE)
        return status;
    return result->verdict == SIM_FAILED ? EXIT_FAILED : EXIT_TROUBLE;
}

static ExitStatus run_sim(Invocation *invocation) {
    SimOptions options = {0};
    SimResult result = {0};
    Shot shot = {0};

    /* Opened first, so that a bad path is not found only after a long run. */
    const char *junit_path = flag_value(invocation, "junit");
    Outputs *outputs = outputs_new(invocation->diags);
    FILE *junit = junit_path ? outputs_open(outputs, junit_path) : NULL;

    ExitStatus status = EXIT_TROUBLE;
    if ((junit || !junit_path) && read_options(invocation, &options))
        status = prove_and_simulate(invocation, &options, &result, &shot);
    if (junit) {
        const char *suite = result.design ? result.design->device : invocation->file;
        fputs(results_junit(&result, invocation->diags, suite), junit);
    }
    if (!outputs_commit(outputs))
        status = EXIT_TROUBLE;

    if (flag_is(invocation, "format", "json")) {
        json_t *root = result_json(&result, invocation->diags, status == EXIT_GOOD);
        if (options.sensor)
            json_object_set_new(root, "image",
                                imaging_json(invocation->arena, &shot.imaging, &shot.readout));
        print_json(root, stdout);
    } else if (result.plan) {
        flush_diagnostics(invocation);
        fputs(results_text(invocation->arena, &result, status == EXIT_GOOD), stdout);
        if (shot.readout.picture.pixels && status != EXIT_TROUBLE)
            fputs(imaging_text(invocation->arena, &shot.imaging, &shot.readout), stdout);
    }
    return status;
}

static const Flag flags[] = {
    {"simulator", 0, "verilator|icarus", "Verilator is fast; Icarus also finds X and Z"},
    GEAR_FLAG,
    {"frames", 0, NULL, "run only one whole frame of each mode, at the default params"},
    {"ticks", 0, "N", "run at most N ticks in all (under Icarus, 100000 unless given)"},
    {"seed", 0, "N", "choose the random stimulus (1 unless given)"},
    {"rtl", 0, "FILE", "test this Verilog instead; give it again for each further file"},
    {"keep-going", 0, NULL, "simulate even if rules are broken"},
    {"vcd", 0, "FILE", "record every port of the whole run"},
    {"mismatch-vcd", 0, "FILE", "where to record a mismatch (DEVICE_mismatch.vcd unless given)"},
    {"image", 0, "FILE", "run one mode's frame into the virtual sensor, and write its picture"},
    IMAGING_FLAGS,
    {"junit", 0, "FILE", "write the results as JUnit XML"},
    {"format", 0, "text|json", "what to print on standard output"},
    {0},
};

const Command sim_command = {
    .name = "sim",
    .summary = "compare the Verilog with the C model, tick by tick",
    .example = "ccdtc sim camera.ccd --frames --junit sim.xml",
    .reads_description = true,
    .flags = flags,
    .run = run_sim,
};
