/*
 * The `array-size` warning: hardware is to be made for an array that is not the sensor's.
 *
 * An array is often shrunk with `set` or -D, to make a simulation quick. A sequencer that is built
 * so leaves part of the real array unread. The real size is what the innermost `structure` section
 * gives when every `set` from outside its file is ignored.
 */
#ifndef CCDTC_ELABORATE_ARRAY_SIZE_H
#define CCDTC_ELABORATE_ARRAY_SIZE_H

#include "elaborate/scope.h"

/* Looks at the top level, and at each mode that the design has kept. */
void lint_array_size(Scope *top);

#endif
