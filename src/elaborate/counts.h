/*
 * Proves what tree/node.h guarantees about counts and lengths, for all the params that a frame
 * allows. Every later stage relies on these guarantees and does not check them again.
 */
#ifndef CCDTC_ELABORATE_COUNTS_H
#define CCDTC_ELABORATE_COUNTS_H

#include "base/diag.h"
#include "tree/design.h"

/*
 * Reports a mode that no params can run, a count that can be negative, and a frame or loop body
 * that can take no time.
 */
void counts_check(Diagnostics *diags, const Design *design, const Frame *frame);

#endif
