libccdtc_a_SOURCES += \
	src/solve/box.c src/solve/box.h \
	src/solve/guard.c src/solve/guard.h \
	src/solve/lattice.c src/solve/lattice.h \
	src/solve/maximise.c src/solve/maximise.h \
	src/solve/poly.c src/solve/poly.h \
	src/solve/problem.h \
	src/solve/relax.c src/solve/relax.h \
	src/solve/satisfy.c src/solve/satisfy.h \
	src/solve/simplex.c src/solve/simplex.h
