/* Writes the results of a verification as text, JSON or JUnit XML. */
#ifndef CCDTC_VERIFY_RESULTS_H
#define CCDTC_VERIFY_RESULTS_H

#include <jansson.h>

#include "verify/verification.h"

/* These two may be called only if the whole capture was read. */
void write_verification(Text *out, const Verification *verification);
void add_verification_json(Arena *arena, json_t *root, const Verification *verification);

/* Has a test case for the capture and, if the capture was read, one for each rule. */
const char *verification_junit(const Verification *verification, const Diagnostics *diags,
                               const char *suite);

#endif
