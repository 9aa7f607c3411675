/*
 * The C names of a model's constants, and the part of its header that declares them.
 *
 * A user's name only ever follows a prefix, as in DEVICE_PIN_int, so keywords and macros do no
 * harm.
 */
#ifndef CCDTC_MODEL_NAMES_H
#define CCDTC_MODEL_NAMES_H

#include "base/diag.h"
#include "tree/design.h"

/* The device's name in capitals. */
const char *constant_prefix(Arena *arena, const Design *design);

/* PREFIX_KIND_name, such as CAMERA_MODE_full. */
const char *constant_name(Arena *arena, const Design *design, const char *kind, const char *name);
const char *level_constant(Arena *arena, const Design *design, size_t pin, size_t level);

/* False, with an error, if two levels would get the same constant. */
bool constants_are_distinct(Diagnostics *diags, const Design *design);

/* The constants' definitions, with a guard so that the firmware's header can repeat them. */
const char *constants_text(Arena *arena, const Design *design, unsigned latency);

#endif
