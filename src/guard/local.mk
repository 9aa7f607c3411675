libccdtc_a_SOURCES += \
	src/guard/breaches.c src/guard/breaches.h \
	src/guard/checks.c src/guard/checks.h \
	src/guard/guard.c src/guard/guard.h

EMBEDDED += rtl_templates/ccdtc_guard_timer.v
