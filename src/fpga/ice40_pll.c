#include "fpga/ice40_pll.h"

/* The family's limits, as Project IceStorm's icepll applies them. */
enum { MIN_VCO_MHZ = 533, MAX_VCO_MHZ = 1066, MIN_OUTPUT_MHZ = 16, MAX_OUTPUT_MHZ = 275 };
enum { MAX_DIVR = 15, MAX_DIVF = 127, MIN_DIVQ = 1, MAX_DIVQ = 6 };

typedef struct FrequencyRange {
    Rat least, most;
} FrequencyRange;

/* The nominal frequencies that stay within these limits over the tolerance. */
static FrequencyRange range_of(Arena *arena, int64_t least_mhz, int64_t most_mhz, Rat tolerance) {
    Rat one = rat_int(arena, 1);
    return (FrequencyRange){
        rat_div(arena, rat_int(arena, least_mhz * 1000000), rat_sub(arena, one, tolerance)),
        rat_div(arena, rat_int(arena, most_mhz * 1000000), rat_add(arena, one, tolerance))};
}

static bool is_within(Rat hertz, FrequencyRange range) {
    return rat_compare(hertz, range.least) >= 0 && rat_compare(hertz, range.most) <= 0;
}

/* The loop filter's setting depends on the frequency at the phase detector. */
static unsigned filter_range(Arena *arena, Rat detector) {
    static const int64_t steps_mhz[] = {17, 26, 44, 66, 101};
    unsigned range = 1;
    for (size_t i = 0; i < COUNT_OF(steps_mhz); i++)
        range += rat_compare(detector, rat_int(arena, steps_mhz[i] * 1000000)) >= 0;
    return range;
}

Ice40Plls ice40_pll_settings(Arena *arena, Rat input, Rat tolerance) {
    tolerance = tolerance ? tolerance : rat_int(arena, 0);
    FrequencyRange inputs = range_of(arena, PLL_MIN_INPUT_MHZ, PLL_MAX_INPUT_MHZ, tolerance);
    FrequencyRange vcos = range_of(arena, MIN_VCO_MHZ, MAX_VCO_MHZ, tolerance);
    FrequencyRange outputs = range_of(arena, MIN_OUTPUT_MHZ, MAX_OUTPUT_MHZ, tolerance);
    Ice40Plls settings = {0};
    for (unsigned divr = 0; divr <= MAX_DIVR; divr++) {
        Rat detector = rat_div(arena, input, rat_int(arena, divr + 1));
        if (!is_within(detector, inputs))
            break;
        unsigned filter = filter_range(arena, detector);
        for (unsigned divf = 0; divf <= MAX_DIVF; divf++) {
            Rat vco = rat_scale(arena, detector, divf + 1);
            for (unsigned divq = MIN_DIVQ; divq <= MAX_DIVQ && is_within(vco, vcos); divq++) {
                Rat output = rat_div(arena, vco, rat_int(arena, INT64_C(1) << divq));
                if (is_within(output, outputs))
                    PUSH(arena, &settings, (Ice40Pll){divr, divf, divq, filter, output});
            }
        }
    }
    return settings;
}
