/* Builders for the syntax tree: what the parser's actions call. */
#ifndef CCDTC_SYNTAX_BUILD_H
#define CCDTC_SYNTAX_BUILD_H

#include "syntax/parse_state.h"

Expr *expr_new(ParseState *state, ExprKind kind, Span span, Exprs operands);
Expr *expr_number(ParseState *state, Span span, Rat number, Name unit);
Expr *expr_name(ParseState *state, Span span, Name name, Name level);
Expr *expr_string(ParseState *state, Span span, const char *text);
Expr *expr_call(ParseState *state, Span span, Name name, Exprs arguments);
Expr *expr_unary(ParseState *state, ExprKind kind, Span span, Expr *operand);
Expr *expr_binary(ParseState *state, ExprKind kind, Span span, Expr *left, Expr *right);
Expr *expr_arithmetic(ParseState *state, ArithmeticOperator op, Span span, Expr *left, Expr *right);
Expr *expr_comparison(ParseState *state, ComparisonOperator op, Span span, Expr *left, Expr *right);
Expr *expr_conditional(ParseState *state, Span span, Expr *condition, Expr *yes, Expr *no);

RangeExprs ranges_of_one(ParseState *state, RangeExpr range);

/* Reports a rule's bound that is written with `<` or `>`, and returns no ranges. */
RangeExprs report_strict_bound(ParseState *state, Span sign);

Stmt *stmt_new(ParseState *state, StmtKind kind, Span span, const Expr *expr, Block body);
Stmt *stmt_assign(ParseState *state, Span span, Assignments assignments);
Stmt *stmt_if(ParseState *state, Span span, const Expr *condition, Block body, Block otherwise);
Stmt *stmt_member(ParseState *state, Decl *member);

/* The label `!name`, whose text keeps the '!'. Only the entry `place` may have one. */
Name negated_label(ParseState *state, Span span, Name name);
Entry *entry_new(ParseState *state, Span span, Name key, Names labels);
Entry *entry_set_values(Entry *entry, Exprs values, const Expr *tolerance, const Expr *during);
Entry *entry_group(ParseState *state, Name key, Names labels, Entries entries);

/* Whether a declaration can begin with this word; if not, reports it. */
bool check_leading_word(ParseState *state, Name word);

Decl *decl_section(ParseState *state, const Entry *section);
Decl *decl_named(ParseState *state, DeclKind kind, Name name);
Decl *decl_value(ParseState *state, DeclKind kind, Definition value);
Decl *decl_expr(ParseState *state, DeclKind kind, Span span, Name name, const Expr *expr);
Decl *decl_block(ParseState *state, DeclKind kind, Name name, Block body);
Decl *decl_tick(ParseState *state, Span span, const Expr *value);
Decl *decl_set(ParseState *state, Span span, Name owner, Name name, const Expr *value,
               const Expr *tolerance);
Decl *decl_rule(ParseState *state, Name name, RuleSyntax rule, const char *text);
Decl *decl_waive(ParseState *state, Name rule, const char *reason);

/* `internal`, `rising` and `silence` are not reserved, so these check the `word` themselves. */
Decl *decl_internal(ParseState *state, Name word, Decl *pin);
Decl *decl_rising(ParseState *state, Name name, Name word);
Decl *decl_silence(ParseState *state, Name word, Name warning, Names subjects);

/* These add one declaration to `state->decls` for each name or assignment. */
void add_signal_decls(ParseState *state, Name internal, Names names);
void add_initial_decls(ParseState *state, Assignments assignments);

#endif
