/* What the scanner makes of a name, a number or a quoted text. After an error there is a stand-in.
 */
#ifndef CCDTC_SYNTAX_LITERAL_H
#define CCDTC_SYNTAX_LITERAL_H

#include "syntax/reader.h"

enum { MAX_NAME_LENGTH = 100, MAX_NUMBER_LENGTH = 100 };

Name literal_name(Reader *reader, Span span);
Rat literal_number(Reader *reader, Span span);
const char *literal_string(Reader *reader, Span span);

/* Errors: "5." or ".5"; a comment or text with no end; a character that has no place. */
Rat literal_bare_point(Reader *reader, Span span);
void literal_unclosed(Reader *reader, Span span, const char *what, const char *closer);
void literal_stray(Reader *reader, Span span);

#endif
