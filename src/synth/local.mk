libccdtc_a_SOURCES += \
	src/synth/arithmetic.c src/synth/arithmetic.h \
	src/synth/control.c src/synth/control.h \
	src/synth/flow.c src/synth/flow.h \
	src/synth/geared_rings.c \
	src/synth/guards.c src/synth/guards.h \
	src/synth/inputs.c src/synth/inputs.h \
	src/synth/lfsr.c src/synth/lfsr.h \
	src/synth/loops.c src/synth/loops.h \
	src/synth/merge.c src/synth/merge.h \
	src/synth/modes.c src/synth/modes.h \
	src/synth/netlist.c src/synth/netlist.h \
	src/synth/outputs.c src/synth/outputs.h \
	src/synth/pattern.c src/synth/pattern.h \
	src/synth/pipeline.c src/synth/pipeline.h \
	src/synth/plan.c src/synth/plan.h \
	src/synth/request.c src/synth/request.h \
	src/synth/ring.c src/synth/ring.h \
	src/synth/circuit.c src/synth/circuit.h \
	src/synth/settings.c src/synth/settings.h \
	src/synth/timer.c src/synth/timer.h \
	src/synth/token.c src/synth/token.h \
	src/synth/voices.c src/synth/voices.h
