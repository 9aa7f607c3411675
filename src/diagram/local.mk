libccdtc_a_SOURCES += \
	src/diagram/axis.c src/diagram/axis.h \
	src/diagram/draw.c src/diagram/draw.h \
	src/diagram/dump.c src/diagram/dump.h \
	src/diagram/figure.c src/diagram/figure.h \
	src/diagram/layout.c src/diagram/layout.h \
	src/diagram/lettering.c src/diagram/lettering.h \
	src/diagram/marks.c src/diagram/marks.h \
	src/diagram/outline.c src/diagram/outline.h \
	src/diagram/excerpt.c src/diagram/excerpt.h \
	src/diagram/replay.c src/diagram/replay.h \
	src/diagram/shape.c src/diagram/shape.h \
	src/diagram/svg.c src/diagram/svg.h \
	src/diagram/wavedrom.c src/diagram/wavedrom.h
