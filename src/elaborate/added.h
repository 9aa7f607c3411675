/*
 * The `added` section, which lists the names that a file gained after others may have included it.
 *
 * If another file declares such a name too, that file keeps the name, and the listing file's own
 * declaration gets an alias: the device's name, an underscore and the name. Within the listing file
 * the plain name then stands for the alias. So if a file with `device line;` has `added { t; }`,
 * and a camera declares `t`, the design has the two consts `t` and `line_t`. Later stages see two
 * ordinary names.
 *
 * Rules have names of their own, so a rule clashes only with another rule.
 */
#ifndef CCDTC_ELABORATE_ADDED_H
#define CCDTC_ELABORATE_ADDED_H

#include "base/map.h"
#include "syntax/program.h"

/* Reads every `added` section, and returns the aliases. Usually there are none. */
Map added_aliases(Diagnostics *diags, const Program *program);

/* What a name stands for in the file where it is written: its alias, or else its own text. */
const char *name_in_file(const Map *aliases, Name name, bool is_rule);

#endif
