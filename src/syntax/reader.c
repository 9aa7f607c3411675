#include "syntax/reader.h"

#include <ctype.h>
#include <string.h>

#include "base/units.h"

enum { MAX_LISTED = 4 };
static const char STATEMENT[] = "a statement or '}'";

Span reader_advance(Reader *reader, size_t length) {
    if (!reader->was_blank) {
        reader->earlier_token = reader->previous_token;
        reader->previous_token = reader->token;
    }
    reader->was_blank = false;
    reader->token = (Span){reader->source, reader->offset, reader->offset + length};
    reader->offset += length;
    return reader->token;
}

void reader_skip(Reader *reader) {
    reader->was_blank = true;
}

Span reader_end(Reader *reader) {
    reader_advance(reader, 0);
    return (Span){reader->source, reader->previous_token.end, reader->previous_token.end};
}

typedef struct Expected {
    const char *const *names;
    size_t count;
} Expected;

static bool expects(Expected expected, const char *name) {
    for (size_t i = 0; i < expected.count; i++)
        if (same(expected.names[i], name))
            return true;
    return false;
}

/* A long list helps nobody, so it is told as a class or as the token that would end the phrase. */
static const char *expectation(Arena *arena, Expected expected) {
    static const char *const classes[][2] = {
        {"'device'", "a declaration"},
        {"'wait'", STATEMENT},
        {"a number", "a value"},
    };
    static const char *const closers[] = {"')'", "']'", "';'", "'{'", "':'"};
    if (expects(expected, "a number") && expects(expected, "';'"))
        return "';'";
    for (size_t i = 0; i < COUNT_OF(classes); i++)
        if (expects(expected, classes[i][0]))
            return classes[i][1];
    if (expected.count > MAX_LISTED) {
        for (size_t i = 0; i < COUNT_OF(closers); i++)
            if (expects(expected, closers[i]))
                return closers[i];
        return "an operator or the end";
    }
    Text text = text_new(arena);
    for (size_t i = 0; i < expected.count; i++)
        text_printf(&text, "%s%s",
                    !i                       ? ""
                    : i + 1 < expected.count ? ", "
                                             : " or ",
                    expected.names[i]);
    return text.data;
}

/* A name that opens a statement, and leads nowhere, may be a misspelt keyword. */
static bool report_misspelt_keyword(Reader *reader, Expected expected) {
    static const char *const keywords[] = {"wait",  "at",   "repeat", "if",  "else",
                                           "until", "with", "set",    "tie", "require"};
    if (!expects(expected, "'='") || !expects(expected, "'('"))
        return false;
    Suggestion suggestion = {.word = span_text(reader->arena, reader->previous_token)};
    for (size_t i = 0; i < COUNT_OF(keywords); i++)
        suggestion_offer(&suggestion, keywords[i]);
    if (suggestion.best)
        diag_suggest(diag_error(reader->diags, reader->previous_token,
                                "'%s' does not begin a statement", suggestion.word),
                     &suggestion);
    return suggestion.best != NULL;
}

/* Help for what is often written out of habit from other languages, or from a datasheet. */
static void explain_habit(Diag *diag, const char *wanted, const char *before, const char *word) {
    bool after_value = *before == ')' || isalpha((unsigned char)*before);
    if (same(word, "%") || same(before, "%"))
        diag_help(diag, "'%%' is only a unit; the remainder is mod(a, b)");
    else if (isdigit((unsigned char)*word) && isdigit((unsigned char)*before))
        diag_help(diag, "a number has no spaces; group its digits with '_', as in 3_600_000");
    else if (same(word, "+-") || same(word, "±"))
        diag_help(diag, "'+-' gives a tolerance, which only a declaration or a 'set' may have");
    else if (after_value && !unit_find(before) && same(wanted, "';'") &&
             (unit_find(word) || same(word, "tick") || same(word, "ticks")))
        diag_help(diag, "a unit can follow only a number; multiply by one unit, as in 'n * 1 %s'",
                  word);
    else if (same(wanted, STATEMENT) && (same(word, "for") || same(word, "while")))
        diag_help(diag, "the loops are 'repeat COUNT { ... }' and 'until INPUT { ... }'");
    else if (same(wanted, STATEMENT) && same(word, "const"))
        diag_help(diag, "declare a const at the top level; a mode can then 'set' it");
    else if (same(wanted, "':'") && same(word, "("))
        diag_help(diag, "a rule begins with a name of its own, as in 'limit name: %s(...)'",
                  before);
    else if (same(wanted, "';'") && same(word, "&&"))
        diag_help(diag, "a rule has one bound; for both ends write 'in LOW .. HIGH'");
}

void reader_unexpected(Reader *reader, Span found, bool is_reserved, const char *const *names,
                       size_t count) {
    Expected expected = {names, count};
    const char *wanted = expectation(reader->arena, expected);
    const char *word = span_text(reader->arena, found);
    const char *before = span_text(reader->arena, reader->previous_token);
    bool on_later_line = span_line(found) > span_line(reader->previous_token);

    if (expects(expected, "';'") && (on_later_line || same(word, "}") || !*word)) {
        diag_error(reader->diags, span_after(reader->previous_token), "expected ';' after '%s'",
                   before);
    } else if (report_misspelt_keyword(reader, expected)) {
        return;
    } else if (!*word) {
        diag_error(reader->diags, found, "expected %s, but the text ends here", wanted);
    } else {
        Diag *diag = diag_error(reader->diags, found, "expected %s, not '%s'", wanted, word);
        if (is_reserved && (strstr(wanted, "a name") || same(wanted, "a value")))
            diag_help(diag, "'%s' is a reserved word, so it cannot be a name", word);
        explain_habit(diag, wanted, before, word);
    }
}

void reader_too_deep(Reader *reader, Span span) {
    if (!reader->was_too_deep)
        diag_error(reader->diags, span,
                   "blocks, parentheses or operators are nested more than %d deep here",
                   MAX_NESTING);
    reader->was_too_deep = true;
}
