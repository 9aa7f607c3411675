#include "verilog/module.h"

enum { COMMENT_COLUMN = 44, LINE_WIDTH = 100 };

#define LIST_INDENT "        "

static const char *const port_keywords[] = {
    [MODULE_INPUT] = "input  wire",
    [MODULE_OUTPUT] = "output wire",
    [MODULE_OUTPUT_REG] = "output reg ",
};

void verilog_begin_file(Text *out) {
    text_add(out, "\n`default_nettype none\n\n"
                  "// A port may be named like a word of C++, and the file holds several modules.\n"
                  "/* verilator lint_save */\n"
                  "/* verilator lint_off SYMRSVDWORD */\n"
                  "/* verilator lint_off DECLFILENAME */\n\n");
}

void verilog_end_file(Text *out) {
    text_add(out, "\n/* verilator lint_restore */\n`default_nettype wire\n");
}

const char *verilog_range(Arena *arena, size_t width) {
    return width > 1 ? format(arena, "[%zu:0] ", width - 1) : "";
}

static size_t current_column(const Text *out) {
    size_t start = out->length;
    while (start && out->data[start - 1] != '\n')
        start--;
    return out->length - start;
}

void verilog_end_line(Text *out, const char *comment) {
    if (comment) {
        size_t column = current_column(out);
        int padding = column < COMMENT_COLUMN ? (int)(COMMENT_COLUMN - column) : 1;
        text_printf(out, "%*s// %s", padding, "", comment);
    }
    text_add(out, "\n");
}

void verilog_add_port(Arena *arena, ModulePorts *ports, ModulePortKind kind, const char *name,
                      size_t width) {
    PUSH(arena, ports, (ModulePort){kind, name, width, NULL});
}

ModulePorts verilog_clock_and_reset(Arena *arena) {
    ModulePorts ports = {0};
    verilog_add_port(arena, &ports, MODULE_INPUT, "clk", 1);
    verilog_add_port(arena, &ports, MODULE_INPUT, "rst", 1);
    return ports;
}

void verilog_begin_module(Text *out, const char *name, const ModulePorts *ports) {
    text_printf(out, "module %s (\n", name);
    for (size_t i = 0; i < ports->count; i++) {
        const ModulePort *port = &ports->items[i];
        text_printf(out, "    %s %s%s%s", port_keywords[port->kind],
                    verilog_range(out->arena, port->width), port->name,
                    i + 1 < ports->count ? "," : "");
        verilog_end_line(out, port->comment);
    }
    text_add(out, ");\n");
}

void verilog_connect(Arena *arena, NamedConnections *list, const char *name, const char *value) {
    PUSH(arena, list, (NamedConnection){name, value});
}

static Text join_connections(Arena *arena, const NamedConnections *list, const char *separator) {
    Text joined = text_new(arena);
    for (size_t i = 0; i < list->count; i++)
        text_printf(&joined, "%s.%s(%s)", i ? separator : "", list->items[i].name,
                    list->items[i].value);
    return joined;
}

/* Writes the list between parentheses, below the current line. */
static void write_list_below(Text *out, const NamedConnections *list) {
    Text joined = join_connections(out->arena, list, ", ");
    if (sizeof LIST_INDENT + joined.length > LINE_WIDTH)
        joined = join_connections(out->arena, list, ",\n" LIST_INDENT);
    text_printf(out, "(\n" LIST_INDENT "%s\n    )", joined.data);
}

static void write_parameters(Text *out, const ModuleInstance *instance) {
    Text joined = join_connections(out->arena, &instance->parameters, ", ");
    Text rest_of_line = text_new(out->arena);
    text_printf(&rest_of_line, "#(%s) %s (", joined.data, instance->name);
    if (current_column(out) + rest_of_line.length <= LINE_WIDTH) {
        text_printf(out, "#(%s) ", joined.data);
        return;
    }
    text_add(out, "#");
    write_list_below(out, &instance->parameters);
    text_add(out, " ");
}

void verilog_write_instance(Text *out, const ModuleInstance *instance) {
    text_printf(out, "    %s ", instance->module);
    if (instance->parameters.count)
        write_parameters(out, instance);
    text_printf(out, "%s ", instance->name);
    write_list_below(out, &instance->ports);
    text_add(out, ";\n");
}
