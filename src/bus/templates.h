/*
 * The register block's hand-written Verilog modules, from rtl_templates/.
 *
 * The top module is wired up from the ports that these files declare, so no port list is repeated
 * in C. For that to work, each port in a template must have a line of its own.
 */
#ifndef CCDTC_BUS_TEMPLATES_H
#define CCDTC_BUS_TEMPLATES_H

#include "tree/design.h"
#include "verilog/module.h"

typedef struct BusTemplate {
    const char *module; /* with the device's name, as in "camera_ccdtc_bus_apb" */
    const char *text;   /* ready to be appended to the generated file */
    ModulePorts ports;  /* a port's width is 0 if it depends on a parameter */
} BusTemplate;

/* `name` is "registers" or "crossing". */
BusTemplate bus_template(Arena *arena, const Design *design, const char *name);

/* `bus` is "apb", "axi_lite" or "wishbone". The adapters' shared port list is filled in. */
BusTemplate bus_adapter_template(Arena *arena, const Design *design, const char *bus);

/* Whether a port of an adapter leads to the registers, rather than to the processor. */
bool is_inner_bus_port(const ModulePort *port);

#endif
