/*
 * The outputs pass two registers. While a tick is in the first, the register `guard$stop` takes the
 * result of that tick's checks. The second register then takes either the tick or the initial
 * levels, so a tick that fails a check never comes out.
 *
 * Every name that the guard adds has a '$' in it, so it cannot clash with a user's name.
 */
#include "guard/guard.h"

#include <inttypes.h>

#include "base/unreachable.h"
#include "guard/checks.h"
#include "synth/fsm.h"
#include "tree/ports.h"
#include "verilog/module.h"
#include "verilog/verilog.h"

#define INDENT "            "

typedef struct GuardWriter {
    Arena *arena;
    Text out;
    const Design *design;
    unsigned gear;
    DevicePorts ports;   /* the sequencer's own */
    const char *tripped; /* the port that follows those */
    const char *fault;   /* the sequencer's output for its own faults */
    Text causes;         /* the terms that trip the guard, each after an OR */
    bool drives_pins, has_timer;
} GuardWriter;

static size_t port_bits(const GuardWriter *writer, const DevicePort *port) {
    return (size_t)port->width * (port->is_output ? writer->gear : 1);
}

static const char *core_net(const GuardWriter *writer, const char *port) {
    return format(writer->arena, "core$%s", port);
}

/* One value for each tick of a clock. */
static const char *in_all_lanes(const GuardWriter *writer, const char *value) {
    return writer->gear > 1 ? format(writer->arena, "{%u{%s}}", writer->gear, value) : value;
}

/* Conditions */

static void write_code_test(GuardWriter *writer, const Pin *pin, unsigned lane, unsigned code) {
    unsigned width = pin_width(pin);
    if (width == 1)
        text_add(&writer->out, code ? "" : "!");
    text_add(&writer->out, core_net(writer, pin->name));
    if (writer->gear > 1)
        text_printf(&writer->out, width > 1 ? "[%u+:%u]" : "[%u]", lane * width, width);
    if (width > 1)
        text_printf(&writer->out, " == %u'd%u", width, code);
}

static unsigned count_codes(const Pin *pin, Level level) {
    unsigned count = 0;
    for (unsigned code = 0; !(code >> pin_width(pin)); code++)
        count += pin_level(pin, code) == level;
    return count;
}

/* Whether the port has any of the codes of a level, which may be NO_LEVEL. */
static void write_level_test(GuardWriter *writer, const Pin *pin, unsigned lane, Level level) {
    bool has_several = count_codes(pin, level) > 1;
    const char *separator = has_several ? "(" : "";
    for (unsigned code = 0; !(code >> pin_width(pin)); code++) {
        if (pin_level(pin, code) != level)
            continue;
        text_add(&writer->out, separator);
        write_code_test(writer, pin, lane, code);
        separator = " || ";
    }
    text_add(&writer->out, has_several ? ")" : "");
}

static void write_condition(GuardWriter *writer, const Condition *condition, unsigned lane,
                            ConditionKind within) {
    switch (condition->kind) {
    case CONDITION_LEVEL:
        write_level_test(writer, &writer->design->pins.items[condition->pin], lane,
                         condition->level);
        return;
    case CONDITION_AND:
    case CONDITION_OR:
        text_add(&writer->out, condition->kind != within ? "(" : "");
        write_condition(writer, condition->left, lane, condition->kind);
        text_add(&writer->out, condition->kind == CONDITION_AND ? " && " : "\n         || ");
        write_condition(writer, condition->right, lane, condition->kind);
        text_add(&writer->out, condition->kind != within ? ")" : "");
        return;
    case CONDITION_TRUE:
    case CONDITION_FALSE:
    case CONDITION_NOT:
        break; /* a check is not constant, and is made of levels alone */
    }
    UNREACHABLE();
}

/* Declares a net with a bit for each tick of a clock, which is high where the condition holds. */
static void write_lanes(GuardWriter *writer, const char *name, const Condition *condition) {
    text_printf(&writer->out, "    wire %s%s =%s", verilog_range(writer->arena, writer->gear), name,
                writer->gear > 1 ? " {" : "");
    for (unsigned lane = writer->gear; lane--;) {
        text_add(&writer->out, "\n        ");
        write_condition(writer, condition, lane, condition->kind);
        text_add(&writer->out, lane ? "," : writer->gear > 1 ? "};\n" : ";\n");
    }
}

/* Checks */

static void write_forbidden(GuardWriter *writer, const char *name, const Condition *condition) {
    write_lanes(writer, name, condition);
    text_printf(&writer->causes, "\n                || %s%s", writer->gear > 1 ? "|" : "", name);
}

static void write_timer(GuardWriter *writer, const char *subject, const GuardCheck *check) {
    Arena *arena = writer->arena;
    const char *active = format(arena, "%s$active", subject);
    const char *too_long = format(arena, "%s$too_long", subject);
    write_lanes(writer, active, check->condition);
    text_printf(&writer->out, "    wire %s;\n", too_long);
    ModuleInstance timer = {format(arena, "%s_ccdtc_guard_timer", writer->design->device),
                            .name = format(arena, "%s$timer", subject)};
    verilog_connect(arena, &timer.parameters, "LANES", format(arena, "%u", writer->gear));
    verilog_connect(arena, &timer.parameters, "LIMIT", format(arena, "64'd%" PRId64, check->ticks));
    verilog_connect(arena, &timer.ports, "clk", "clk");
    verilog_connect(arena, &timer.ports, "rst", "rst");
    verilog_connect(arena, &timer.ports, "active", active);
    verilog_connect(arena, &timer.ports, "too_long", too_long);
    verilog_write_instance(&writer->out, &timer);
    text_printf(&writer->causes, "\n                || %s", too_long);
    writer->has_timer = true;
}

static void write_check(GuardWriter *writer, const GuardCheck *check) {
    Arena *arena = writer->arena;
    const Rule *rule = check->rule;
    const char *subject = rule->measure_count > 1
                              ? format(arena, "rating$%s$member%zu", rule->name, check->measure + 1)
                              : format(arena, "rating$%s", rule->name);
    text_printf(&writer->out, "\n    // The rating %s (%s) ", rule->name,
                source_line_text(arena, rule->span));
    if (check->ticks) {
        text_printf(&writer->out, "allows these levels for %s.\n",
                    ticks_text(arena, writer->design, check->ticks));
        write_timer(writer, subject, check);
    } else {
        text_add(&writer->out, "forbids these levels.\n");
        write_forbidden(writer, format(arena, "%s$forbidden", subject), check->condition);
    }
}

static void write_code_checks(GuardWriter *writer) {
    for (size_t i = 0; i < writer->design->pins.count; i++) {
        const Pin *pin = &writer->design->pins.items[i];
        if (pin->is_internal || !count_codes(pin, NO_LEVEL))
            continue;
        text_printf(&writer->out, "\n    // These codes of %s select no level.\n", pin->name);
        write_forbidden(writer, format(writer->arena, "code$%s$undefined", pin->name),
                        condition_level(writer->arena, i, NO_LEVEL));
    }
}

/* The guard's module */

static void write_guard_ports(GuardWriter *writer, const char *module) {
    Arena *arena = writer->arena;
    ModulePorts ports = verilog_clock_and_reset(arena), outputs = {0};
    for (size_t i = 0; i < writer->ports.count; i++) {
        const DevicePort *port = &writer->ports.items[i];
        if (!port->is_output)
            continue;
        size_t bits = port_bits(writer, port);
        verilog_add_port(arena, &ports, MODULE_INPUT, core_net(writer, port->name), bits);
        verilog_add_port(arena, &outputs, MODULE_OUTPUT_REG, verilog_name(arena, port->name), bits);
    }
    verilog_add_port(arena, &ports, MODULE_INPUT, core_net(writer, writer->fault), 1);
    for (size_t i = 0; i < outputs.count; i++)
        PUSH(arena, &ports, outputs.items[i]);
    verilog_add_port(arena, &ports, MODULE_OUTPUT_REG, writer->tripped, writer->gear);
    verilog_begin_module(&writer->out, module, &ports);
}

static void write_block(GuardWriter *writer, const char *resets, const char *steps) {
    text_printf(&writer->out,
                "    always @(posedge clk or posedge rst)\n"
                "        if (rst) begin\n%s        end else begin\n%s        end\n",
                resets, steps);
}

static const char *initial_value(const GuardWriter *writer, const DevicePort *port) {
    return in_all_lanes(writer, format(writer->arena, "%u'd%" PRIu64, port->width,
                                       port_in_reset(writer->design, port)));
}

static void write_first_stage(GuardWriter *writer) {
    Text resets = text_new(writer->arena), steps = text_new(writer->arena);
    text_add(&writer->out, "\n    // Each tick waits here for the result of its checks.\n");
    for (size_t i = 0; i < writer->ports.count; i++) {
        const DevicePort *port = &writer->ports.items[i];
        if (!port->is_output)
            continue;
        text_printf(&writer->out, "    reg %schecked$%s;\n",
                    verilog_range(writer->arena, port_bits(writer, port)), port->name);
        text_printf(&resets, INDENT "checked$%s <= %s;\n", port->name, initial_value(writer, port));
        text_printf(&steps, INDENT "checked$%s <= core$%s;\n", port->name, port->name);
    }
    text_add(&writer->out, "    reg guard$stop;\n\n");
    text_add(&resets, INDENT "guard$stop <= 1'b0;\n");
    text_printf(&steps, INDENT "guard$stop <= guard$stop || core$%s%s;\n", writer->fault,
                writer->causes.data);
    write_block(writer, resets.data, steps.data);
}

static void write_outputs(GuardWriter *writer) {
    Text resets = text_new(writer->arena), steps = text_new(writer->arena);
    for (size_t i = 0; i < writer->ports.count; i++) {
        const DevicePort *port = &writer->ports.items[i];
        if (!port->is_output)
            continue;
        const char *name = verilog_name(writer->arena, port->name);
        const char *initial = initial_value(writer, port);
        text_printf(&resets, INDENT "%s <= %s;\n", name, initial);
        text_printf(&steps, INDENT "%s <= guard$stop ? %s : checked$%s;\n", name, initial,
                    port->name);
    }
    text_printf(&resets, INDENT "%s <= %s;\n", writer->tripped, in_all_lanes(writer, "1'b0"));
    text_printf(&steps, INDENT "%s <= %s;\n", writer->tripped, in_all_lanes(writer, "guard$stop"));
    text_add(&writer->out, writer->drives_pins ? "\n    (* keep *)\n" : "\n");
    write_block(writer, resets.data, steps.data);
}

/* The module around both */

static void write_guarded(GuardWriter *writer, const char *guard_module) {
    Arena *arena = writer->arena;
    const Design *design = writer->design;
    ModulePorts ports = verilog_clock_and_reset(arena);
    ModuleInstance core = {verilog_name(arena, design->device),
                           .name = free_port_name(arena, design, "core")};
    ModuleInstance guard = {guard_module, .name = free_port_name(arena, design, "guard")};
    for (size_t i = 0; i < ports.count; i++) {
        verilog_connect(arena, &core.ports, ports.items[i].name, ports.items[i].name);
        verilog_connect(arena, &guard.ports, ports.items[i].name, ports.items[i].name);
    }
    Text wires = text_new(arena);
    for (size_t i = 0; i < writer->ports.count; i++) {
        const DevicePort *port = &writer->ports.items[i];
        const char *name = verilog_name(arena, port->name), *inner = core_net(writer, port->name);
        size_t bits = port_bits(writer, port);
        verilog_add_port(arena, &ports, port->is_output ? MODULE_OUTPUT : MODULE_INPUT, name, bits);
        verilog_connect(arena, &core.ports, name, port->is_output ? inner : name);
        if (!port->is_output)
            continue;
        text_printf(&wires, "    wire %s%s;\n", verilog_range(arena, bits), inner);
        verilog_connect(arena, &guard.ports, inner, inner);
        verilog_connect(arena, &guard.ports, name, name);
    }
    const char *fault = core_net(writer, writer->fault);
    verilog_connect(arena, &core.ports, writer->fault, fault);
    verilog_connect(arena, &guard.ports, fault, fault);
    verilog_connect(arena, &guard.ports, writer->tripped, writer->tripped);
    verilog_add_port(arena, &ports, MODULE_OUTPUT, writer->tripped, writer->gear);

    verilog_begin_module(&writer->out, design_module(arena, design), &ports);
    text_printf(&writer->out, "%s    wire %s;\n\n", wires.data, fault);
    verilog_write_instance(&writer->out, &core);
    text_add(&writer->out, "\n");
    verilog_write_instance(&writer->out, &guard);
    text_add(&writer->out, "endmodule\n\n");
}

static void write_heading(GuardWriter *writer, unsigned latency, const GuardChecks *checks) {
    const Design *design = writer->design;
    text_printf(
        &writer->out,
        "// The CCD sequencer %s behind its guard. It needs %s.v.\n"
        "// Generated by ccdtc: edit the description instead.\n//\n"
        "// The guard passes the sequencer's outputs on, so the latency is %u ticks. If they\n"
        "// would break a rating, or if the sequencer reports a fault of its own, the guard\n"
        "// gives the initial levels instead, and keeps `%s` high until reset.\n",
        design->device, design->device, latency, writer->tripped);
    for (size_t i = 0; i < design->rules.count; i++)
        if (checks->unguarded[i])
            text_printf(&writer->out, "//\n// The rating %s is not guarded.\n// %s.\n",
                        design->rules.items[i].name, checks->unguarded[i]);
}

static Text guard_verilog(Arena *arena, const Circuit *circuit, bool drives_pins) {
    const Design *design = circuit->design;
    GuardChecks checks = guard_checks_of(arena, design);
    GuardWriter writer = {arena,
                          text_new(arena),
                          design,
                          circuit->gear,
                          design_ports(arena, design),
                          .fault = circuit->fault->name,
                          .causes = text_new(arena),
                          .drives_pins = drives_pins};
    writer.tripped = writer.ports.items[--writer.ports.count].name;
    const char *module = format(arena, "%s_guard", design->device);
    write_heading(&writer, circuit->latency, &checks);
    verilog_begin_file(&writer.out);
    write_guarded(&writer, module);
    write_guard_ports(&writer, module);
    write_code_checks(&writer);
    for (size_t i = 0; i < checks.list.count; i++)
        write_check(&writer, &checks.list.items[i]);
    write_first_stage(&writer);
    write_outputs(&writer);
    text_add(&writer.out, "endmodule\n");
    if (writer.has_timer)
        verilog_write_fixed(&writer.out, design, "guard_timer");
    verilog_end_file(&writer.out);
    return writer.out;
}

static const Source *module_file(const char *module, Text text) {
    return source_new(text.arena, format(text.arena, "%s.v", module), text.data, text.length);
}

Sources sequencer_sources(Arena *arena, const Circuit *circuit, bool drives_pins) {
    const Design *design = circuit->design;
    Text core = text_new(arena);
    verilog_write(&core, circuit, drives_pins && !design->is_guarded);
    Sources sources = {0};
    PUSH(arena, &sources, module_file(design->device, core));
    if (design->is_guarded)
        PUSH(arena, &sources,
             module_file(design_module(arena, design), guard_verilog(arena, circuit, drives_pins)));
    return sources;
}
