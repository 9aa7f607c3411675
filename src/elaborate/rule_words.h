/* The words that have a meaning only in a rule, such as `width` and `rise`. None is reserved. */
#ifndef CCDTC_ELABORATE_RULE_WORDS_H
#define CCDTC_ELABORATE_RULE_WORDS_H

#include "base/diag.h"
#include "syntax/ast.h"

/* The functions that only rules have. Ends with NULL. */
extern const char *const rule_words[];
bool is_rule_word(const char *name);

/* Reports a call that gives no value: its name is unknown, or it is one of `rule_words`. */
Diag *report_no_function(Diagnostics *diags, Name name);

bool is_exact_clock(const Expr *expr);

/* Whether the rule is `always(...) except skew for T`, in which `skew` does not name a value. */
bool excepts_skew(const RuleSyntax *syntax);

#endif
