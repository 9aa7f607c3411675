ROBUST_TESTS = \
	tests/robust/faults_test.py \
	tests/robust/limits_test.py \
	tests/robust/source_test.py \
	tests/robust/stages_test.py

TESTS += $(ROBUST_TESTS)
EXTRA_DIST += $(ROBUST_TESTS)
