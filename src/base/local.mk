libccdtc_a_SOURCES += \
	src/base/arena.c src/base/arena.h \
	src/base/cleanup.c src/base/cleanup.h \
	src/base/decimal.c src/base/decimal.h \
	src/base/decode.c src/base/decode.h \
	src/base/depfile.c src/base/depfile.h \
	src/base/diag.c src/base/diag.h \
	src/base/embedded.c src/base/embedded.h \
	src/base/junit.c src/base/junit.h \
	src/base/map.c src/base/map.h \
	src/base/markup.c src/base/markup.h \
	src/base/minmax.h \
	src/base/output.c src/base/output.h \
	src/base/process.c src/base/process.h \
	src/base/rational.c src/base/rational.h \
	src/base/source.c src/base/source.h \
	src/base/text.c src/base/text.h \
	src/base/units.c src/base/units.h \
	src/base/unreachable.h \
	src/base/value.c src/base/value.h \
	src/base/warning.c src/base/warning.h
