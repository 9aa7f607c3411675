DESCRIBE = tests/lib/describe.c tests/lib/describe.h

check_PROGRAMS += tests/unit/trace_test tests/unit/monitor_test
TESTS += tests/unit/trace_test tests/unit/monitor_test
tests_unit_trace_test_SOURCES = tests/unit/trace_test.c $(DESCRIBE)
tests_unit_trace_test_LDADD = $(UNIT_LIBS)
tests_unit_monitor_test_SOURCES = tests/unit/monitor_test.c $(DESCRIBE)
tests_unit_monitor_test_LDADD = $(UNIT_LIBS)

check_PROGRAMS += tests/monitor/differential
tests_monitor_differential_SOURCES = $(DESCRIBE) \
	tests/monitor/differential.c \
	tests/monitor/explore.c tests/monitor/explore.h \
	tests/monitor/runs.c tests/monitor/runs.h
MONITOR_TESTS = tests/monitor/differential_test.py tests/monitor/sequences_test.py
TESTS += $(MONITOR_TESTS)
EXTRA_DIST += $(MONITOR_TESTS) tests/monitor/randomrules.py tests/monitor/sequences.py
