/* Maximal taps, jumping ahead, and the search for a cheap way to recognise one value. */
#include "synth/lfsr.h"

#include <assert.h>

#include "synth/netlist.h"

/* A longer run is not searched: all of the bits are compared. */
enum { MAX_SEARCH_LENGTH = 1 << 15 };

uint64_t lfsr_taps(unsigned width) {
    /* For each width, the taps beside the top bit, counted from 1. */
    static const unsigned char others[MAX_LFSR_WIDTH + 1][3] = {
        [2] = {1},           [3] = {2},           [4] = {3},           [5] = {3},
        [6] = {5},           [7] = {6},           [8] = {7, 6, 1},     [9] = {5},
        [10] = {7},          [11] = {9},          [12] = {11, 10, 4},  [13] = {12, 11, 8},
        [14] = {13, 12, 2},  [15] = {14},         [16] = {15, 13, 4},  [17] = {14},
        [18] = {11},         [19] = {18, 17, 14}, [20] = {17},         [21] = {19},
        [22] = {21},         [23] = {18},         [24] = {23, 22, 17}, [25] = {22},
        [26] = {25, 24, 20}, [27] = {26, 25, 22}, [28] = {25},         [29] = {27},
        [30] = {29, 28, 7},  [31] = {28},         [32] = {31, 30, 10}, [33] = {20},
        [34] = {33, 32, 7},  [35] = {33},         [36] = {25},         [37] = {36, 35, 28},
        [38] = {37, 35, 25}, [39] = {35},         [40] = {39, 38, 5},  [41] = {38},
        [42] = {41, 40, 13}, [43] = {42, 41, 31}, [44] = {43, 41, 6},  [45] = {44, 42, 41},
        [46] = {45, 43, 37}, [47] = {42},         [48] = {47, 45, 20}, [49] = {40},
        [50] = {49, 48, 34}, [51] = {50, 49, 23}, [52] = {49},         [53] = {52, 51, 47},
        [54] = {53, 52, 37}, [55] = {31},         [56] = {55, 54, 14}, [57] = {50},
        [58] = {39},         [59] = {58, 57, 35}, [60] = {59},         [61] = {60, 59, 56},
    };
    assert(width >= MIN_LFSR_WIDTH && width <= MAX_LFSR_WIDTH);
    uint64_t taps = UINT64_C(1) << (width - 1);
    for (size_t i = 0; i < COUNT_OF(others[width]) && others[width][i]; i++)
        taps |= UINT64_C(1) << (others[width][i] - 1);
    return taps;
}

static uint64_t shift(uint64_t value, uint64_t taps, uint64_t mask) {
    return (value << 1 | !__builtin_parityll(value & taps)) & mask;
}

uint64_t lfsr_next(unsigned width, uint64_t value) {
    return shift(value, lfsr_taps(width), low_bits(width));
}

/* `columns[i]` is what a linear map makes of bit i. */
static uint64_t apply(const uint64_t *columns, uint64_t vector) {
    uint64_t image = 0;
    for (; vector; vector &= vector - 1)
        image ^= columns[__builtin_ctzll(vector)];
    return image;
}

/* On the inverted value a tick is a linear map, which is raised to a power by squaring. */
uint64_t lfsr_value(unsigned width, uint64_t ticks) {
    uint64_t mask = low_bits(width);
    uint64_t power[MAX_LFSR_WIDTH] = {0}, square[MAX_LFSR_WIDTH] = {0};
    for (unsigned i = 0; i < width; i++)
        power[i] = lfsr_next(width, mask ^ UINT64_C(1) << i) ^ mask;
    uint64_t inverted = mask;
    for (; ticks; ticks >>= 1) {
        if (ticks & 1)
            inverted = apply(power, inverted);
        for (unsigned i = 0; i < width; i++)
            square[i] = apply(power, power[i]);
        for (unsigned i = 0; i < width; i++)
            power[i] = square[i];
    }
    return inverted ^ mask;
}

static uint64_t commonest_bit(const uint64_t *words, size_t count, unsigned width) {
    /* A sample is enough to choose well. */
    enum { SAMPLE = 1024 };
    size_t counts[MAX_LFSR_WIDTH] = {0};
    for (size_t i = 0; i < count; i += count / SAMPLE + 1)
        for (uint64_t word = words[i]; word; word &= word - 1)
            counts[__builtin_ctzll(word)]++;
    unsigned best = 0;
    for (unsigned bit = 1; bit < width; bit++)
        if (counts[bit] > counts[best])
            best = bit;
    return UINT64_C(1) << best;
}

/* Greedy: takes the bit that rules out most of the other values, until none is left. */
uint64_t lfsr_distinguishing_bits(unsigned width, uint64_t tick, uint64_t length) {
    uint64_t mask = low_bits(width), taps = lfsr_taps(width);
    assert(tick < length && length <= mask);
    if (length > MAX_SEARCH_LENGTH)
        return mask;
    Arena *scratch = arena_new();
    uint64_t *differences = NEW_ARRAY(scratch, uint64_t, length);
    uint64_t wanted = lfsr_value(width, tick), value = 0, chosen = 0;
    size_t count = 0;
    for (uint64_t i = 0; i < length; i++, value = shift(value, taps, mask))
        if (i != tick)
            differences[count++] = value ^ wanted;
    while (count) {
        chosen |= commonest_bit(differences, count, width);
        size_t left = 0;
        for (size_t i = 0; i < count; i++) {
            differences[left] = differences[i];
            left += !(differences[i] & chosen);
        }
        count = left;
    }
    arena_free(scratch);
    return chosen;
}
