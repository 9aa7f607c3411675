#include "sim/sim.h"

#include <inttypes.h>

#include "base/output.h"
#include "sim/crosscheck.h"
#include "sim/model_image.h"
#include "tree/rule_pins.h"
#include "verilog/verilog.h"

/* Below this many ticks, optimising the model costs more time than it saves. */
enum { SHORT_RUN = 2000000 };

typedef struct Session {
    Workshop workshop;
    const Outcomes *proved;
    const SimOptions *options;
    Progress progress;
    SimResult *result;
} Session;

static RtlFiles rtl_to_test(Arena *arena, const Circuit *circuit, const SimOptions *options) {
    RtlFiles rtl = options->rtl;
    if (!rtl.count) {
        Text verilog = text_new(arena);
        verilog_write(&verilog, circuit);
        const char *name = format(arena, "%s.v", circuit->design->device);
        PUSH(arena, &rtl, source_new(arena, name, verilog.data, verilog.length));
    }
    return rtl;
}

static bool write_stimulus(const Session *session, const Wiring *wiring, const Plan *plan) {
    const Workshop *workshop = &session->workshop;
    Outputs *outputs = outputs_new(workshop->diags);
    FILE *file = outputs_open(outputs, workshop_path(workshop, "stimulus.txt"));
    if (file)
        stimulus_write(workshop->arena, file, wiring, &plan->stimulus,
                       session->options->simulator->longest_step);
    return outputs_commit(outputs);
}

/* Ends the simulator's process, and explains why the comparison stopped if it did. */
static void conclude(const Session *session, const Comparison *comparison, Process *process,
                     Ending ending) {
    Diagnostics *diags = session->workshop.diags;
    SimResult *result = session->result;
    if (ending == ENDING_SILENCE) {
        process_wait(diags->arena, process);
        process->name = session->options->simulator->name;
        result->stop = process_report_failure(
            diags, process, format(diags->arena, "go on past tick %" PRId64, result->agreed));
        return;
    }
    if (ending == ENDING_MISMATCH) {
        result->mismatch =
            explain_mismatch(diags, comparison, result->agreed, session->options->mismatch_vcd);
        result->stop = result->mismatch->diag;
        diag_note(result->mismatch->diag, NOWHERE, "in the trial \"%s\", with --seed %" PRId64,
                  trial_at(result->plan, result->agreed)->name, session->options->plan.seed);
    }
    process_stop(process);
}

static Sink with_sensor(Arena *arena, Sink sink, Sensor *sensor, const Plan *plan) {
    if (!sensor)
        return sink;
    keep_planned_frame(sensor, plan);
    return sink_pair(arena, sink, sensor_sink(sensor));
}

static SimVerdict run(Session *session, Comparison comparison, const ProcessSpec *launch,
                      FILE *vcd) {
    Arena *arena = session->workshop.arena;
    Diagnostics *diags = session->workshop.diags;
    const Design *design = session->proved->design;
    SimResult *result = session->result;
    size_t errors = diags->errors;
    Process *process = process_start(diags, launch);
    if (!process)
        return SIM_TROUBLE;

    MonitorOptions at_ports = {.left_out = rules_shifted_by_drivers(arena, design)};
    Monitors *monitors = monitors_new(arena, design, at_ports);
    Responses responses =
        responses_new(arena, session->options->simulator, comparison.wiring, process->pipe);
    comparison.responses = &responses;
    comparison.sink =
        with_sensor(arena, monitors_sink(monitors), session->options->sensor, comparison.plan);
    comparison.vcd = vcd ? vcd_new(arena, vcd, design->tick) : NULL;
    result->plan = comparison.plan;
    result->monitors = monitors;

    progress_stage(&session->progress, "simulating");
    Ending ending = compare(arena, &comparison, &result->agreed);
    conclude(session, &comparison, process, ending);
    monitors_diagnose(monitors, diags);
    Outcomes measured = monitors_outcomes(arena, monitors);
    crosscheck(diags, session->proved, &measured);
    if (ending == ENDING_STOPPED)
        return SIM_TROUBLE;
    return diags->errors > errors ? SIM_FAILED : SIM_PASSED;
}

static SimVerdict build_and_run(Session *session, const Circuit *circuit, const ModelFiles *model,
                                FILE *vcd) {
    const Workshop *workshop = &session->workshop;
    const SimOptions *options = session->options;
    Comparison comparison = {.wiring = wiring_of(workshop->arena, circuit->design, circuit->gear),
                             .progress = &session->progress};

    progress_stage(&session->progress, "compiling");
    RtlFiles rtl = rtl_to_test(workshop->arena, circuit, options);
    ProcessSpec launch;
    Readiness readiness =
        options->simulator->prepare(workshop, comparison.wiring, &rtl, options->plan.seed, &launch);
    if (readiness != SIMULATION_READY)
        return readiness == SIMULATION_BAD_RTL ? SIM_FAILED : SIM_TROUBLE;
    launch.piped = true;

    bool is_long = !options->plan.bound || options->plan.bound > SHORT_RUN;
    comparison.reference = reference_load(workshop, circuit, model, is_long);
    if (!comparison.reference)
        return SIM_TROUBLE;
    comparison.plan = plan_of(workshop->arena, comparison.reference, options->plan);
    if (!write_stimulus(session, comparison.wiring, comparison.plan))
        return SIM_TROUBLE;
    return run(session, comparison, &launch, vcd);
}

SimResult simulate(Diagnostics *diags, const Outcomes *proved, const SimOptions *options) {
    SimResult result = {.verdict = SIM_FAILED, .design = proved->design, .options = options};
    const Circuit *circuit = circuit_of_design(diags->arena, proved->design, options->gear, diags);
    const ModelFiles *model = circuit ? model_write(diags, proved->design, circuit->latency) : NULL;
    if (!model)
        return result;
    result.latency = circuit->latency;
    result.verdict = SIM_TROUBLE;

    Outputs *outputs = outputs_new(diags);
    FILE *vcd = options->vcd ? outputs_open(outputs, options->vcd) : NULL;
    Scratch scratch = vcd || !options->vcd ? scratch_new(diags) : (Scratch){0};
    if (scratch.path) {
        Session session = {
            {diags->arena, diags, scratch.path}, proved, options, progress_new(stderr), &result};
        result.verdict = build_and_run(&session, circuit, model, vcd);
        progress_clear(&session.progress);
        scratch_remove(&scratch);
    }
    if (!result.plan)
        outputs_discard(outputs);
    else if (!outputs_commit(outputs))
        result.verdict = SIM_TROUBLE;
    return result;
}
