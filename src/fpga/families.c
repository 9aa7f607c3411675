#include "fpga/families.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "fpga/ecp5.h"
#include "fpga/ice40.h"
#include "fpga/xilinx.h"

static const FpgaFamily *const families[] = {&ice40_family, &xilinx_family, &ecp5_family};

static const char *without_family_name(const FpgaFamily *family, const char *part) {
    size_t length = strlen(family->name);
    if (strncasecmp(part, family->name, length) != 0)
        return part;
    return part + length + (part[length] == '-');
}

/* Case and the hyphens in `name` are ignored. */
static bool has_prefix(const char *name, const char *prefix) {
    for (; *prefix; name++)
        if (*name != '-' && tolower((unsigned char)*name) != *prefix++)
            return false;
    return true;
}

FpgaPart fpga_find_part(const char *name) {
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        const FpgaFamily *family = families[i];
        for (const char *const *part = family->parts; part && *part; part++)
            if (strcasecmp(*part, without_family_name(family, name)) == 0)
                return (FpgaPart){family, *part};
        for (const char *const *prefix = family->part_prefixes; prefix && *prefix; prefix++)
            if (has_prefix(name, *prefix))
                return (FpgaPart){family, name};
    }
    return (FpgaPart){0};
}

void fpga_report_unknown_part(Diagnostics *diags, BoardName part) {
    Diag *diag =
        diag_error(diags, part.span, "ccdtc cannot make a bitstream for the part '%s'", part.text);
    const FpgaFamily *family = fpga_find_part(part.text).family;
    if (family) {
        diag_help(diag,
                  "use 'ccdtc build', which writes a top level and an %s file for the %s tools",
                  upper_case(diags->arena, family->constraints_suffix), family->name);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        Text parts = text_new(diags->arena);
        for (const char *const *known = families[i]->parts; known && *known; known++)
            text_printf(&parts, "%s%s", parts.length ? ", " : "", *known);
        if (parts.length)
            diag_note(diag, NOWHERE, "it supports these %s parts: %s", families[i]->name,
                      parts.data);
    }
    diag_help(diag, "for another FPGA, 'ccdtc build' writes the Verilog with SDC and XDC files");
}
