#include "fpga/families.h"

#include <string.h>
#include <strings.h>

#include "fpga/ice40.h"

static const FpgaFamily *const families[] = {&ice40_family};

static const char *without_family_name(const FpgaFamily *family, const char *part) {
    size_t length = strlen(family->name);
    if (strncasecmp(part, family->name, length) != 0)
        return part;
    return part + length + (part[length] == '-');
}

FpgaPart fpga_find_part(const char *name) {
    for (size_t i = 0; i < COUNT_OF(families); i++)
        for (const char *const *part = families[i]->parts; *part; part++)
            if (strcasecmp(*part, without_family_name(families[i], name)) == 0)
                return (FpgaPart){families[i], *part};
    return (FpgaPart){0};
}

void fpga_report_unknown_part(Diagnostics *diags, BoardName part) {
    Diag *diag =
        diag_error(diags, part.span, "ccdtc cannot make a bitstream for the part '%s'", part.text);
    for (size_t i = 0; i < COUNT_OF(families); i++) {
        Text parts = text_new(diags->arena);
        for (const char *const *known = families[i]->parts; *known; known++)
            text_printf(&parts, "%s%s", parts.length ? ", " : "", *known);
        diag_note(diag, NOWHERE, "it supports these %s parts: %s", families[i]->name, parts.data);
    }
    diag_help(diag, "for another FPGA, 'ccdtc build' writes the Verilog with SDC and XDC files");
}
