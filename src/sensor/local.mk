libccdtc_a_SOURCES += \
	src/sensor/array.c src/sensor/array.h \
	src/sensor/charge.h \
	src/sensor/chart.c src/sensor/chart.h \
	src/sensor/condition_mask.c src/sensor/condition_mask.h \
	src/sensor/diagnosis.c src/sensor/diagnosis.h \
	src/sensor/files.c src/sensor/files.h \
	src/sensor/fits.c src/sensor/fits.h \
	src/sensor/grabber.c src/sensor/grabber.h \
	src/sensor/horizontal.c src/sensor/horizontal.h \
	src/sensor/output.c src/sensor/output.h \
	src/sensor/pgm.c src/sensor/pgm.h \
	src/sensor/phases.c src/sensor/phases.h \
	src/sensor/picture.c src/sensor/picture.h \
	src/sensor/png.c src/sensor/png.h \
	src/sensor/preview.c src/sensor/preview.h \
	src/sensor/readout.c src/sensor/readout.h \
	src/sensor/sensor.c src/sensor/sensor.h \
	src/sensor/tree_image.c src/sensor/tree_image.h
