/*
 * Makes a device's C file from a template.
 *
 * A template is real C, for a device named "device" with constants that start "DEVICE_". What
 * differs from one design to another lies between the comments GENERATED and END.
 */
#ifndef CCDTC_MODEL_FILL_H
#define CCDTC_MODEL_FILL_H

#include "tree/design.h"

/* `path` is embedded, and `generated` has a text for each marked section, in order. */
const char *fill_template(Arena *arena, const Design *design, const char *path,
                          const char *const *generated);

#endif
