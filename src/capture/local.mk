libccdtc_a_SOURCES += \
	src/capture/capture.c src/capture/capture.h \
	src/capture/cells.c src/capture/cells.h \
	src/capture/csv.c src/capture/csv.h \
	src/capture/channel_map.c src/capture/channel_map.h \
	src/capture/formats.c src/capture/formats.h \
	src/capture/lines.c src/capture/lines.h \
	src/capture/number.c src/capture/number.h \
	src/capture/sampler.c src/capture/sampler.h \
	src/capture/vcd.c src/capture/vcd.h
