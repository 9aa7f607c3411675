#include "syntax/literal.h"

#include <string.h>

#include "base/decimal.h"

static char *lexeme(ParseState *state, Span span) {
    return copy_string(state->arena, span.source->text + span.start, span.end - span.start);
}

Name literal_name(ParseState *state, Span span) {
    if (span.end - span.start > MAX_NAME_LENGTH)
        diag_error(state->diags, span, "a name may have at most %d characters", MAX_NAME_LENGTH);
    return (Name){lexeme(state, span), span};
}

static Rat hexadecimal_value(Arena *arena, const char *text) {
    Text digits = text_new(arena);
    for (; *text; text++)
        if (*text != '_')
            text_add_bytes(&digits, text, 1);
    mpq_t number;
    mpq_init(number);
    mpq_set_str(number, digits.data, 16);
    Rat kept = rat_keep(arena, number);
    mpq_clear(number);
    return kept;
}

Rat literal_number(ParseState *state, Span span) {
    Arena *arena = state->arena;
    const char *text = lexeme(state, span);
    if (strlen(text) > MAX_NUMBER_LENGTH) {
        diag_error(state->diags, span, "a number may have at most %d digits", MAX_NUMBER_LENGTH);
        return rat_int(arena, 1);
    }
    if (text[1] == 'x' || text[1] == 'X')
        return hexadecimal_value(arena, text + 2);
    Rat number = decimal_read_exact(arena, &text);
    if (!number)
        diag_error(state->diags, span, "an exponent must be between -%d and %d", MAX_TYPED_EXPONENT,
                   MAX_TYPED_EXPONENT);
    return number ? number : rat_int(arena, 1);
}

const char *literal_string(ParseState *state, Span span) {
    const char *source = span.source->text;
    Text text = text_new(state->arena);
    const size_t curly = strlen("“");
    size_t end = span.end - (source[span.end - 1] == '"' ? 1 : curly);
    for (size_t i = span.start + (source[span.start] == '"' ? 1 : curly); i < end; i++) {
        if (source[i] == '\\' && i + 1 < end && (source[i + 1] == '"' || source[i + 1] == '\\'))
            i++;
        text_add_bytes(&text, source + i, 1);
    }
    return printable(state->arena, text.data, text.length);
}

Rat report_bare_point(ParseState *state, Span span) {
    const char *text = lexeme(state, span);
    diag_help(diag_error(state->diags, span, "a decimal point needs a digit on each side"),
              "write %s%s%s", *text == '.' ? "0" : "", text, *text == '.' ? "" : "0");
    return rat_int(state->arena, 1);
}

void report_unclosed(ParseState *state, Span span, const char *what, const char *closer) {
    span.end = span.start + strlen(closer);
    diag_error(state->diags, span, "this %s has no closing %s", what, closer);
}

void report_stray_character(ParseState *state, Span span) {
    const char *text = span.source->text + span.start;
    size_t length = utf8_length(text, span.end - span.start);
    unsigned char byte = (unsigned char)*text;
    if (!length || byte < ' ' || byte == 0x7f) {
        diag_error(state->diags, span, "stray byte 0x%02x", byte);
        return;
    }
    Diag *diag = diag_error(state->diags, span, "stray '%.*s'", (int)length, text);
    if (byte == '\'' || strncmp(text, "‘", length) == 0 || strncmp(text, "“", length) == 0)
        diag_help(diag, "a text goes between double quotes, on one line");
    if (byte == '#')
        diag_help(diag, "a comment begins with //");
    if (byte == '&' || byte == '|')
        diag_help(diag, "did you mean '%c%c'?", byte, byte);
}
