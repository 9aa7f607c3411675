libccdtc_a_SOURCES += \
	src/report/simulation.c src/report/simulation.h \
	src/report/summary.c src/report/summary.h \
	src/report/failures.c src/report/failures.h \
	src/report/html.c src/report/html.h \
	src/report/json.c src/report/json.h \
	src/report/margins.c src/report/margins.h \
	src/report/plain.c src/report/plain.h \
	src/report/table.c src/report/table.h

EMBEDDED += src/report/page.css
