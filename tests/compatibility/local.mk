TESTS += tests/compatibility/compatibility_test.py tests/compatibility/names_test.py
EXTRA_DIST += \
	tests/compatibility/bench.c \
	tests/compatibility/bench.v.in \
	tests/compatibility/commands.py \
	tests/compatibility/compatibility_test.py \
	tests/compatibility/facts.py \
	tests/compatibility/generated.py \
	tests/compatibility/names_test.py \
	tests/compatibility/probe.ccd \
	tests/compatibility/program.py \
	tests/compatibility/record.py \
	tests/compatibility/released \
	tests/compatibility/released.txt \
	tests/compatibility/waveforms.py
