/*
 * Descriptions are often pasted from datasheets, which spell things in their own ways. This module
 * accepts the spellings that have only one meaning, such as "µs", and explains those that have two,
 * such as "1,000".
 */
#ifndef CCDTC_SYNTAX_SPELLING_H
#define CCDTC_SYNTAX_SPELLING_H

#include "syntax/parse_state.h"

/* A word with letters from outside ASCII: a unit such as "µs", or else an error. */
Name spelling_non_ascii_word(ParseState *state, Span span);

/* These are false, with an error, where the token may mean two things. */
bool spelling_number_is_clear(ParseState *state, Span span);
bool spelling_dash_is_minus(ParseState *state, Span span);

/* Adds a help line to each error, from `first` on, that may come from a decimal comma. */
void spelling_explain_commas(Diagnostics *diags, size_t first);

#endif
