# Each script prints its own table. They run in turn, so that none disturbs another's timings.
BENCHMARKS = bench/compile.py bench/cosim.py bench/image.py bench/observatory.py \
	bench/synthesis.py bench/verify.py

bench: all
	@for script in $(BENCHMARKS); do \
		$(PYTHON) -B $(srcdir)/$$script ./ccdtc$(EXEEXT) || exit; echo; \
	done

.PHONY: bench

EXTRA_DIST += $(BENCHMARKS) bench/bare.cpp bench/baseline.ccd
