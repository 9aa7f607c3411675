/* The timing tree as text, for `--dump tree`. docs/architecture.md shows an example. */
#ifndef CCDTC_TREE_DUMP_H
#define CCDTC_TREE_DUMP_H

#include "base/text.h"
#include "tree/design.h"

/* A line for each node of each frame. A node that is shared is written out only the first time. */
void tree_dump(Text *out, const Design *design);

#endif
