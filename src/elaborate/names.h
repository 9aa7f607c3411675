/*
 * Looks up every name in the text, also in waves that nothing calls and in branches that no mode
 * takes. So a misspelt name is reported at once, and not only when its branch is first used. Also
 * marks the symbols that are used, for lint.h.
 */
#ifndef CCDTC_ELABORATE_NAMES_H
#define CCDTC_ELABORATE_NAMES_H

#include "elaborate/symbols.h"

void names_check(const Symbols *symbols);

#endif
