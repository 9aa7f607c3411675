/* The timer's taps are maximal, and its jumps and detectors agree with plain stepping. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <gmp.h>

#include "synth/lfsr.h"

static int is_prime(uint64_t number) {
    mpz_t big;
    mpz_init_set_ui(big, number);
    int prime = mpz_probab_prime_p(big, 30);
    mpz_clear(big);
    return prime;
}

/* The period is 2^width - 1 if it divides that, and none of its largest proper divisors. */
static void taps_are_maximal(void **unused) {
    (void)unused;
    for (unsigned width = MIN_LFSR_WIDTH; width <= MAX_LFSR_WIDTH; width++) {
        uint64_t period = (UINT64_C(1) << width) - 1;
        assert_int_equal(lfsr_value(width, period), 0);
        for (uint64_t rest = period, factor = 3; rest > 1; rest /= factor) {
            if (is_prime(rest))
                factor = rest;
            while (rest % factor)
                factor += 2;
            assert_int_not_equal(lfsr_value(width, period / factor), 0);
        }
    }
}

static void a_jump_is_so_many_shifts(void **unused) {
    (void)unused;
    for (unsigned width = MIN_LFSR_WIDTH; width <= MAX_LFSR_WIDTH; width++) {
        uint64_t value = 0;
        for (uint64_t tick = 0; tick < 1000; tick++, value = lfsr_next(width, value))
            if (tick % 111 < 2)
                assert_int_equal(lfsr_value(width, tick), value);
    }
}

static void distinguishing_bits_match_only_once(void **unused) {
    (void)unused;
    for (uint64_t length = 4; length < 65536; length += length / 3) {
        uint64_t bits = lfsr_distinguishing_bits(16, length - 4, length);
        uint64_t wanted = lfsr_value(16, length - 4) & bits, value = 0;
        for (uint64_t tick = 0; tick < length; tick++, value = lfsr_next(16, value))
            assert_int_equal((value & bits) == wanted, tick == length - 4);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(taps_are_maximal),
        cmocka_unit_test(a_jump_is_so_many_shifts),
        cmocka_unit_test(distinguishing_bits_match_only_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
