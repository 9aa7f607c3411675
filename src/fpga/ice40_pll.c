#include "fpga/ice40_pll.h"

/* The family's limits, as Project IceStorm's icepll applies them. */
enum { MIN_VCO_MHZ = 533, MAX_VCO_MHZ = 1066, MIN_OUTPUT_MHZ = 16 };
enum { MAX_DIVR = 15, MAX_DIVF = 127, MIN_DIVQ = 1, MAX_DIVQ = 6 };

static int compare_mhz(Arena *arena, Rat hertz, int64_t mhz) {
    return rat_compare(hertz, rat_int(arena, mhz * 1000000));
}

static bool is_within(Arena *arena, Rat hertz, int64_t least_mhz, int64_t most_mhz) {
    return compare_mhz(arena, hertz, least_mhz) >= 0 && compare_mhz(arena, hertz, most_mhz) <= 0;
}

/* The loop filter's setting depends on the frequency at the phase detector. */
static unsigned filter_range(Arena *arena, Rat detector) {
    static const int64_t steps_mhz[] = {17, 26, 44, 66, 101};
    unsigned range = 1;
    for (size_t i = 0; i < COUNT_OF(steps_mhz); i++)
        range += compare_mhz(arena, detector, steps_mhz[i]) >= 0;
    return range;
}

static bool is_nearer(Arena *arena, Rat candidate, Rat best, Rat wanted) {
    return !best || rat_compare(rat_abs(arena, rat_sub(arena, candidate, wanted)),
                                rat_abs(arena, rat_sub(arena, best, wanted))) < 0;
}

bool ice40_needs_pll(Rat input, Rat wanted) {
    return rat_compare(input, wanted) != 0;
}

Ice40Pll ice40_nearest_pll(Arena *arena, Rat input, Rat wanted) {
    Ice40Pll best = {0};
    if (!is_within(arena, input, PLL_MIN_INPUT_MHZ, PLL_MAX_INPUT_MHZ))
        return best;
    for (unsigned divr = 0; divr <= MAX_DIVR; divr++) {
        Rat detector = rat_div(arena, input, rat_int(arena, divr + 1));
        for (unsigned divf = 0; divf <= MAX_DIVF; divf++) {
            Rat vco = rat_scale(arena, detector, divf + 1);
            if (compare_mhz(arena, detector, PLL_MIN_INPUT_MHZ) < 0 ||
                !is_within(arena, vco, MIN_VCO_MHZ, MAX_VCO_MHZ))
                continue;
            for (unsigned divq = MIN_DIVQ; divq <= MAX_DIVQ; divq++) {
                Rat output = rat_div(arena, vco, rat_int(arena, INT64_C(1) << divq));
                if (is_within(arena, output, MIN_OUTPUT_MHZ, PLL_MAX_OUTPUT_MHZ) &&
                    is_nearer(arena, output, best.output, wanted))
                    best = (Ice40Pll){divr, divf, divq, filter_range(arena, detector), output};
            }
        }
    }
    return best;
}
