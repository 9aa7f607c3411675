/*
 * Prints the parts that all generated Verilog has in common: the directives around a file, a
 * module's port list, and an instance of a module.
 *
 * Names are printed as they are given, so a user's name must go through verilog_name first.
 */
#ifndef CCDTC_VERILOG_MODULE_H
#define CCDTC_VERILOG_MODULE_H

#include "base/text.h"

typedef enum ModulePortKind {
    MODULE_INPUT,
    MODULE_OUTPUT,
    MODULE_OUTPUT_REG, /* an output that an always block drives */
} ModulePortKind;

typedef struct ModulePort {
    ModulePortKind kind;
    const char *name;
    size_t width;
    const char *comment; /* ends the port's line; may be NULL */
} ModulePort;

typedef VEC(ModulePort) ModulePorts;

/* `.name(value)`, for a port or a parameter. The value "" leaves a port unconnected. */
typedef struct NamedConnection {
    const char *name, *value;
} NamedConnection;

typedef VEC(NamedConnection) NamedConnections;

typedef struct ModuleInstance {
    const char *module, *name;
    NamedConnections parameters, ports;
} ModuleInstance;

/* The directives that follow a file's opening comment, and those that undo them at its end. */
void verilog_begin_file(Text *out);
void verilog_end_file(Text *out);

/* Starts a list with the inputs clk and rst. */
ModulePorts verilog_clock_and_reset(Arena *arena);
void verilog_add_port(Arena *arena, ModulePorts *ports, ModulePortKind kind, const char *name,
                      size_t width);

/* `module NAME (...);` with one port on each line. The caller writes the body and `endmodule`. */
void verilog_begin_module(Text *out, const char *name, const ModulePorts *ports);

void verilog_connect(Arena *arena, NamedConnections *list, const char *name, const char *value);

/* A short list of connections shares one line. In a longer list, each has its own line. */
void verilog_write_instance(Text *out, const ModuleInstance *instance);

/* What stands before the name in a declaration: "[7:0] " for 8 bits, and "" for one bit. */
const char *verilog_range(Arena *arena, size_t width);

/* Ends the current line, with the comment in the usual column if it is not NULL. */
void verilog_end_line(Text *out, const char *comment);

#endif
