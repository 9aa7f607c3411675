#include "syntax/spelling.h"

#include <ctype.h>
#include <string.h>

static const char digits[] = "0123456789";

static bool is_number(Span token) {
    return token.source && isdigit((unsigned char)token.source->text[token.start]);
}

static const char *ascii_spelling(const char *letter) {
    static const char *const names[][2] = {
        {"φ", "phi"}, {"ϕ", "phi"}, {"Φ", "Phi"}, {"ø", "phi"},
        {"Ø", "Phi"}, {"µ", "u"},   {"μ", "u"},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (same(names[i][0], letter))
            return names[i][1];
    return NULL;
}

Name spelling_non_ascii_word(ParseState *state, Span span) {
    const char *word = span_text(state->arena, span);
    if (is_number(state->previous_token))
        return (Name){word, span};
    const char *rest = word;
    while (*rest && !(*rest & 0x80))
        rest++;
    const char *letter = copy_string(state->arena, rest, utf8_length(rest, strlen(rest)));
    Diag *diag = diag_error(
        state->diags, span,
        "a name cannot contain '%s': Verilog and C allow only ASCII letters, digits and '_'",
        letter);
    if (ascii_spelling(letter))
        diag_help(diag, "write '%.*s%s%s'", (int)(rest - word), word, ascii_spelling(letter),
                  rest + strlen(letter));
    return (Name){word, span};
}

/* In a list "1,000" would be read as two numbers, so it is refused everywhere. */
bool spelling_number_is_clear(ParseState *state, Span span) {
    const char *text = span.source->text + span.start;
    size_t length = span.end - span.start;
    if (length > 3 || strspn(text, digits) != length || *text == '0' || text[length] != ',' ||
        strspn(text + length + 1, digits) != 3)
        return true;
    span.end += 4;
    Diag *diag = diag_error(state->diags, span,
                            "'%s' is ambiguous: the comma may mark thousands, decimals or a list",
                            span_text(state->arena, span));
    int width = (int)length;
    const char *group = text + length + 1;
    diag_help(diag, "write %.*s_%.3s or %.*s.%.3s, or put a space after the comma", width, text,
              group, width, text, group);
    return false;
}

/* Datasheets print a dash for a minus sign, and also between the ends of a range. */
bool spelling_dash_is_minus(ParseState *state, Span span) {
    const char *after = span.source->text + span.end;
    bool follows_quantity = is_number(state->previous_token) ||
                            (is_number(state->earlier_token) &&
                             unit_find(span_text(state->arena, state->previous_token)) != NULL);
    if (!follows_quantity || !isdigit((unsigned char)after[strspn(after, " \t")]))
        return true;
    diag_help(diag_error(state->diags, span, "this dash is ambiguous: a range, or a subtraction?"),
              "write '..' for a range, or '-' to subtract");
    return false;
}

/* The first "2,5" whose comma lies in the span or straight after it. */
static Span decimal_comma_in(Span span) {
    const char *text = span.source ? span.source->text : "";
    for (size_t i = span.start ? span.start : 1; span.source && i <= span.end; i++) {
        if (i < span.source->length && text[i] == ',' && isdigit((unsigned char)text[i - 1]) &&
            isdigit((unsigned char)text[i + 1])) {
            size_t start = i - 1;
            while (start && isdigit((unsigned char)text[start - 1]))
                start--;
            return (Span){span.source, start, i + 1 + strspn(text + i + 1, digits)};
        }
    }
    return NOWHERE;
}

void spelling_explain_commas(Diagnostics *diags, size_t first) {
    for (size_t i = first; i < diags->list.count && i < first + MAX_DIAGS_SHOWN; i++) {
        Diag *diag = diags->list.items[i];
        Span number = decimal_comma_in(diag->span);
        if (diag->severity != SEVERITY_ERROR || !number.source || strstr(diag->message, "comma"))
            continue;
        char *with_point = format(diags->arena, "%s", span_text(diags->arena, number));
        *strchr(with_point, ',') = '.';
        diag->message = format(diags->arena, "%s; is '%s' a number with a decimal comma?",
                               diag->message, span_text(diags->arena, number));
        diag_help(diag, "write %s", with_point);
    }
}
