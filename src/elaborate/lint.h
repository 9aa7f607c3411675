/* Warnings about descriptions that are legal but probably not what was meant. */
#ifndef CCDTC_ELABORATE_LINT_H
#define CCDTC_ELABORATE_LINT_H

#include "elaborate/nodes.h"
#include "elaborate/symbols.h"

/* Warns of `off-grid`: a time in the named routine that is typed just above a whole tick. */
void lint_rounding(const Symbols *symbols, const Rounding *rounding, const char *routine);

/* Warns of `unchecked-pin`, and of unused consts, params, pins, inputs and waves. */
void lint_names(const Symbols *symbols);

/* Warns of `overridden-level`: a level that is always replaced before any time goes by. */
void lint_levels(const NodeMaker *maker);

#endif
