#include "syntax/build.h"

#include <string.h>
#include <strings.h>

Expr *expr_new(Reader *reader, ExprKind kind, Span span, Exprs operands) {
    Expr *expr = NEW(reader->arena, Expr);
    *expr = (Expr){.kind = kind, .span = span, .operands = operands};
    for (size_t i = 0; i < operands.count; i++)
        if (operands.items[i]->depth >= expr->depth)
            expr->depth = operands.items[i]->depth + 1;
    if (expr->depth > MAX_NESTING)
        reader_too_deep(reader, span);
    return expr;
}

static void report_unknown_unit(Reader *reader, Name unit) {
    if (same(unit.text, "mHz")) {
        diag_help(
            diag_error(reader->diags, unit.span, "'mHz' is ambiguous: millihertz or megahertz?"),
            "write 'MHz', or give the value in Hz");
        return;
    }
    Suggestion suggestion = {.word = unit.text};
    for (const Unit *known = units; known->name; known++)
        suggestion_offer(&suggestion, known->name);
    suggestion_offer(&suggestion, "ticks");
    diag_suggest(diag_error(reader->diags, unit.span, "'%s' is not a unit", unit.text),
                 &suggestion);
}

Expr *expr_number(Reader *reader, Span span, Rat number, Name unit) {
    bool in_ticks =
        unit.text && (strcasecmp(unit.text, "tick") == 0 || strcasecmp(unit.text, "ticks") == 0);
    Expr *expr = expr_new(reader, in_ticks ? EXPR_TICKS : EXPR_NUMBER, span, (Exprs){0});
    expr->number = number;
    if (unit.text && !in_ticks) {
        expr->unit = unit_find(unit.text);
        if (!expr->unit)
            report_unknown_unit(reader, unit);
    }
    return expr;
}

Expr *expr_name(Reader *reader, Span span, Name name, Name level) {
    Expr *expr = expr_new(reader, level.text ? EXPR_LEVEL : EXPR_NAME, span, (Exprs){0});
    expr->name = name;
    expr->level = level;
    return expr;
}

Expr *expr_text(Reader *reader, Span span, const char *text) {
    Expr *expr = expr_new(reader, EXPR_TEXT, span, (Exprs){0});
    expr->name = (Name){text, span};
    return expr;
}

Expr *expr_call(Reader *reader, Span span, Name name, Exprs arguments) {
    Expr *expr = expr_new(reader, EXPR_CALL, span, arguments);
    expr->name = name;
    return expr;
}

static Expr *expr_over(Reader *reader, ExprKind kind, Span span, Expr **operands, size_t count) {
    Exprs list = {arena_copy(reader->arena, operands, count, sizeof(Expr *)), count, count};
    return expr_new(reader, kind, span, list);
}

Expr *expr_unary(Reader *reader, ExprKind kind, Span span, Expr *operand) {
    return expr_over(reader, kind, span, &operand, 1);
}

Expr *expr_binary(Reader *reader, ExprKind kind, Span span, Expr *left, Expr *right) {
    return expr_over(reader, kind, span, (Expr *[]){left, right}, 2);
}

Expr *expr_choice(Reader *reader, Span span, Expr *condition, Expr *yes, Expr *no) {
    return expr_over(reader, EXPR_CHOICE, span, (Expr *[]){condition, yes, no}, 3);
}

RangeExprs one_range(Reader *reader, RangeExpr range) {
    return (RangeExprs){arena_copy(reader->arena, &range, 1, sizeof range), 1, 1};
}

RangeExprs strict_bound(Reader *reader, Span sign) {
    diag_help(
        diag_error(reader->diags, sign,
                   "a rule's bound includes its ends, so it cannot be written with '<' or '>'"),
        "write '%s='", span_text(reader->arena, sign));
    return (RangeExprs){0};
}

static void nest(Reader *reader, Stmt *stmt, Block block) {
    for (size_t i = 0; i < block.count; i++)
        if (block.items[i]->depth >= stmt->depth)
            stmt->depth = block.items[i]->depth + 1;
    if (stmt->depth > MAX_NESTING)
        reader_too_deep(reader, stmt->span);
}

Stmt *stmt_new(Reader *reader, StmtKind kind, Span span, const Expr *expr, Block body) {
    Stmt *stmt = NEW(reader->arena, Stmt);
    *stmt = (Stmt){.kind = kind, .span = span, .expr = expr, .body = body};
    nest(reader, stmt, body);
    return stmt;
}

Stmt *stmt_assign(Reader *reader, Span span, Assignments assignments) {
    Stmt *stmt = stmt_new(reader, STMT_ASSIGN, span, NULL, (Block){0});
    stmt->assignments = assignments;
    return stmt;
}

Stmt *stmt_if(Reader *reader, Span span, const Expr *condition, Block body, Block otherwise) {
    Stmt *stmt = stmt_new(reader, STMT_IF, span, condition, body);
    stmt->otherwise = otherwise;
    nest(reader, stmt, otherwise);
    return stmt;
}

Stmt *stmt_member(Reader *reader, Decl *member) {
    Stmt *stmt = stmt_new(reader, STMT_MEMBER, member->span, NULL, (Block){0});
    stmt->member = member;
    return stmt;
}

Entry *entry_new(Reader *reader, Span span, Name key, Names labels) {
    Entry *entry = NEW(reader->arena, Entry);
    *entry = (Entry){span, key, .labels = labels};
    return entry;
}

Entry *entry_with(Entry *entry, Exprs values, const Expr *tolerance, const Expr *during) {
    entry->values = values;
    entry->tolerance = tolerance;
    entry->during = during;
    return entry;
}

Entry *entry_group(Reader *reader, Name key, Names labels, Entries entries) {
    Span last = labels.count ? labels.items[labels.count - 1].span : key.span;
    Entry *entry = entry_new(reader, span_join(key.span, last), key, labels);
    entry->is_group = true;
    entry->entries = entries;
    for (size_t i = 0; i < entries.count; i++)
        if (entries.items[i]->depth >= entry->depth)
            entry->depth = entries.items[i]->depth + 1;
    if (entry->depth > MAX_NESTING)
        reader_too_deep(reader, entry->span);
    return entry;
}

/* The words that begin a section. */
static const char *const section_words[] = {"board", "driver", "exposure", "structure", NULL};

static bool is_among(const char *const *words, Suggestion *suggestion) {
    for (const char *const *word = words; *word; word++)
        if (same(*word, suggestion->word))
            return true;
    for (; *words; words++)
        suggestion_offer(suggestion, *words);
    return false;
}

bool check_opener(Reader *reader, Name word) {
    static const char *const others[] = {
        "internal", "silence", "device",  "tick",  "const",   "param",   "require",  "bias", "pin",
        "signal",   "input",   "initial", "tie",   "include", "set",     "override", "wave", "mode",
        "idle",     "startup", "rating",  "limit", "advice",  "measure", "waive",    NULL};
    Suggestion suggestion = {.word = word.text};
    if (is_among(others, &suggestion) || is_among(section_words, &suggestion))
        return true;
    diag_suggest(
        diag_error(reader->diags, word.span, "'%s' does not begin a declaration", word.text),
        &suggestion);
    return false;
}

Decl *decl_section(Reader *reader, const Entry *section) {
    if (!is_among(section_words, &(Suggestion){.word = section->key.text}))
        diag_error(reader->diags, section->span, "'%s' does not begin a section",
                   section->key.text);
    Decl *decl = decl_named(reader, DECL_SECTION, section->key);
    decl->section = section;
    return decl;
}

Decl *decl_named(Reader *reader, DeclKind kind, Name name) {
    Decl *decl = NEW(reader->arena, Decl);
    *decl = (Decl){.kind = kind, .span = name.span, .origin = reader->origin, .name = name};
    return decl;
}

Decl *decl_value(Reader *reader, DeclKind kind, Definition value) {
    Decl *decl = decl_named(reader, kind, value.name);
    decl->value = value;
    return decl;
}

Decl *decl_expr(Reader *reader, DeclKind kind, Span span, Name name, const Expr *expr) {
    Decl *decl = decl_named(reader, kind, name);
    decl->span = span;
    decl->expr = expr;
    return decl;
}

Decl *decl_block(Reader *reader, DeclKind kind, Name name, Block body) {
    Decl *decl = decl_named(reader, kind, name);
    decl->body = body;
    return decl;
}

Decl *decl_tick(Reader *reader, Span span, const Expr *value) {
    return decl_value(reader, DECL_TICK, (Definition){{"tick", span}, .value = value});
}

Decl *decl_set(Reader *reader, Span span, Name owner, Name name, const Expr *value,
               const Expr *tolerance) {
    Decl *decl = decl_value(reader, DECL_SET, (Definition){name, value, .tolerance = tolerance});
    decl->span = span;
    decl->owner = owner;
    return decl;
}

Decl *decl_rule(Reader *reader, Name name, RuleSyntax rule, const char *text) {
    Decl *decl = decl_named(reader, DECL_RULE, name);
    decl->rule = rule;
    decl->text = text;
    return decl;
}

Decl *decl_waive(Reader *reader, Name rule, const char *reason) {
    if (!reason || !reason[strspn(reason, " \t")])
        diag_help(diag_error(reader->diags, rule.span, "a waiver needs a reason"),
                  "write: waive %s \"why this is acceptable\";", rule.text);
    Decl *decl = decl_named(reader, DECL_WAIVE, rule);
    decl->text = reason;
    return decl;
}

static void expect_word(Reader *reader, Name word, const char *wanted) {
    if (!same(word.text, wanted))
        diag_error(reader->diags, word.span, "expected '%s', not '%s'", wanted, word.text);
}

Decl *decl_internal(Reader *reader, Name word, Decl *pin) {
    expect_word(reader, word, "internal");
    pin->is_internal = true;
    return pin;
}

Decl *decl_rising(Reader *reader, Name name, Name word) {
    expect_word(reader, word, "rising");
    Decl *decl = decl_named(reader, DECL_INPUT, name);
    decl->is_rising = true;
    return decl;
}

Decl *decl_silence(Reader *reader, Name word, Name warning, Names subjects) {
    if (!same(word.text, "silence"))
        diag_error(reader->diags, word.span, "expected 'include' or 'silence', not '%s'",
                   word.text);
    Decl *decl = decl_named(reader, DECL_SILENCE, warning);
    decl->names = subjects;
    return decl;
}

void add_signals(Reader *reader, Name internal, Names names) {
    for (size_t i = 0; i < names.count; i++) {
        Decl *decl = decl_named(reader, DECL_SIGNAL, names.items[i]);
        PUSH(reader->arena, &reader->decls,
             internal.text ? decl_internal(reader, internal, decl) : decl);
    }
}

void add_initials(Reader *reader, Assignments assignments) {
    for (size_t i = 0; i < assignments.count; i++) {
        const Assignment *one = &assignments.items[i];
        PUSH(reader->arena, &reader->decls,
             decl_expr(reader, DECL_INITIAL, one->span, one->pin, one->level));
    }
}
