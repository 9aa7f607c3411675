#include "bus/templates.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/embedded.h"
#include "verilog/verilog.h"

#define ADAPTER_FOLDER "bus_adapters/"
#define INNER_PORTS "inner_ports.vh"

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* `range` points to "[11:0]", to a range that names a parameter, or is NULL for a single bit. */
static size_t width_of(const char *range) {
    if (!range)
        return 1;
    char *end;
    size_t highest = strtoul(range + 1, &end, 10);
    return starts_with(end, ":0]") ? highest + 1 : 0;
}

/* Adds a port if the line declares one, such as `input  wire [11:0] name, // comment`. */
static void read_port(Arena *arena, ModulePorts *ports, const char *line) {
    line += strspn(line, " ");
    bool is_input = starts_with(line, "input ");
    if (!is_input && !starts_with(line, "output "))
        return;
    const char *end = line + strcspn(line, ",/\n");
    while (end[-1] == ' ')
        end--;
    const char *name = end;
    while (name[-1] != ' ')
        name--;
    verilog_add_port(arena, ports, is_input ? MODULE_INPUT : MODULE_OUTPUT,
                     copy_string(arena, name, (size_t)(end - name)),
                     width_of(memchr(line, '[', (size_t)(name - line))));
}

static BusTemplate template_of(Arena *arena, const Design *design, const char *name,
                               const char *text) {
    BusTemplate template = {format(arena, "%s_ccdtc_bus_%s", design->device, name), text, {0}};
    for (const char *line = text; *line; line = strchr(line, '\n') + 1)
        read_port(arena, &template.ports, line);
    return template;
}

BusTemplate bus_template(Arena *arena, const Design *design, const char *name) {
    Text text = text_new(arena);
    verilog_write_fixed(&text, design, format(arena, "bus_%s", name));
    return template_of(arena, design, name, text.data);
}

BusTemplate bus_adapter_template(Arena *arena, const Design *design, const char *bus) {
    static const char directive[] = "`include \"" INNER_PORTS "\"\n";
    Text text = text_new(arena);
    verilog_write_fixed(&text, design, format(arena, ADAPTER_FOLDER "ccdtc_bus_%s", bus));
    const char *include = strstr(text.data, directive);
    assert(include && "every adapter includes the inner ports");
    return template_of(arena, design, bus,
                       format(arena, "%.*s%s%s", (int)(include - text.data), text.data,
                              embedded_text("rtl_templates/ccdtc_" ADAPTER_FOLDER INNER_PORTS),
                              include + strlen(directive)));
}

bool is_inner_bus_port(const ModulePort *port) {
    return starts_with(port->name, "bus_");
}
