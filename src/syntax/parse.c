#include "syntax/parse.h"

#include "grammar/parser.h"
#include "syntax/spelling.h"

#define YYSTYPE CCD_STYPE
#define YYLTYPE Span
#include "grammar/scanner.h"

static Decls parse(Diagnostics *diags, const Source *source, const Origin *origin, int start) {
    ParseState state = {diags->arena, diags, source, origin, .first_token = start};
    yyscan_t scanner;
    if (ccd_lex_init_extra(&state, &scanner) != 0) {
        diag_error(diags, NOWHERE, "out of memory");
        return state.decls;
    }
    ccd__scan_bytes(source->text, (int)source->length, scanner);
    size_t first = diags->list.count;
    ccd_parse(scanner, &state);
    spelling_explain_commas(diags, first);
    ccd_lex_destroy(scanner);
    return state.decls;
}

Decls parse_file(Diagnostics *diags, const Source *source, const Origin *origin) {
    return parse(diags, source, origin, START_FILE);
}

Decls parse_define(Diagnostics *diags, const Source *source, const Origin *origin) {
    return parse(diags, source, origin, START_DEFINE);
}
