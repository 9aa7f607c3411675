GUARD_TESTS = \
	tests/guard/bitstream_test.py \
	tests/guard/checks_test.py \
	tests/guard/flips_test.py \
	tests/guard/proof_test.py

TESTS += $(GUARD_TESTS)
EXTRA_DIST += $(GUARD_TESTS) tests/guard/flips.c tests/guard/guarded.py
