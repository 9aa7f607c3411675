/* The state that the scanner and the parser share while they read one text, and their errors. */
#ifndef CCDTC_SYNTAX_READER_H
#define CCDTC_SYNTAX_READER_H

#include "base/diag.h"
#include "syntax/ast.h"

enum { MAX_SYNTAX_ERRORS = 1000 };

typedef struct Reader {
    Arena *arena;
    Diagnostics *diags;
    const Source *source;
    const Origin *origin;
    int first_token; /* tells the parser which kind of text follows */
    size_t offset;
    Span token, previous_token, earlier_token; /* the last three that the parser was given */
    bool was_blank, was_too_deep;
    Decls decls;
} Reader;

/* The span of the next `length` bytes, which are a token unless reader_skip() follows. */
Span reader_advance(Reader *reader, size_t length);
void reader_skip(Reader *reader);

/* The place of the end of the text: just after the last token. */
Span reader_end(Reader *reader);

/* `names` holds the parser's names for the tokens that could have come instead. */
void reader_unexpected(Reader *reader, Span found, bool is_reserved, const char *const *names,
                       size_t count);
void reader_too_deep(Reader *reader, Span span);

#endif
