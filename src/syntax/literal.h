/*
 * Gives the scanner the value of a name, a number or a quoted text. After an error, each function
 * returns a placeholder so that parsing can go on.
 */
#ifndef CCDTC_SYNTAX_LITERAL_H
#define CCDTC_SYNTAX_LITERAL_H

#include "syntax/parse_state.h"

enum { MAX_NAME_LENGTH = 100, MAX_NUMBER_LENGTH = 100 };

Name literal_name(ParseState *state, Span span);
Rat literal_number(ParseState *state, Span span);
const char *literal_string(ParseState *state, Span span);

/* These report "5." or ".5", an unclosed comment or text, and a character that begins no token. */
Rat report_bare_point(ParseState *state, Span span);
void report_unclosed(ParseState *state, Span span, const char *what, const char *closer);
void report_stray_character(ParseState *state, Span span);

#endif
