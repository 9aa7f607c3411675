/*
 * Parses one text into its declarations. After an error they are incomplete and must not be used.
 */
#ifndef CCDTC_SYNTAX_PARSE_H
#define CCDTC_SYNTAX_PARSE_H

#include "base/diag.h"
#include "syntax/ast.h"

Decls parse_file(Diagnostics *diags, const Source *source, const Origin *origin);

/* The "name=value" of a -D. */
Decls parse_define(Diagnostics *diags, const Source *source, const Origin *origin);

#endif
