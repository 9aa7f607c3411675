libccdtc_a_SOURCES += \
	src/syntax/ast.h \
	src/syntax/build.c src/syntax/build.h \
	src/syntax/literal.c src/syntax/literal.h \
	src/syntax/parse.c src/syntax/parse.h \
	src/syntax/parse_state.c src/syntax/parse_state.h \
	src/syntax/program.c src/syntax/program.h \
	src/syntax/spelling.c src/syntax/spelling.h \
	$(GENERATED_GRAMMAR)

# The tarball carries these, so that it builds without flex and bison.
GENERATED_GRAMMAR = grammar/parser.c grammar/parser.h grammar/scanner.c grammar/scanner.h
BUILT_SOURCES += $(GENERATED_GRAMMAR)
MAINTAINERCLEANFILES += $(GENERATED_GRAMMAR)
EXTRA_DIST += grammar/parser.y grammar/scanner.l

# A pattern rule is how make learns that one command writes two files.
grammar/%.c grammar/%.h: grammar/%.y
	$(AM_V_GEN)$(MKDIR_P) grammar && $(BISON) -Wall -Werror --defines=grammar/$*.h -o grammar/$*.c $<

grammar/%.c grammar/%.h: grammar/%.l
	$(AM_V_GEN)$(MKDIR_P) grammar && $(FLEX) --header-file=grammar/$*.h -o grammar/$*.c $<
