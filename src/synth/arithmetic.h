/* Sums and comparisons of the params, in pieces short enough for one tick. */
#ifndef CCDTC_SYNTH_ARITHMETIC_H
#define CCDTC_SYNTH_ARITHMETIC_H

#include "synth/modes.h"
#include "synth/pipeline.h"
#include "tree/design.h"

/* How many bits go into each piece of a sum or a counter, between which the carry is registered. */
unsigned carry_piece(unsigned width);

/* One copy of the mode and the params. What is made of them gets its time from `pipeline`. */
typedef struct Values {
    const Design *design;
    Pipeline pipeline;
    Net *mode;
    Net **params;
} Values;

/* Unsigned, of any widths. */
Net *words_equal(Netlist *list, Net *a, Net *b);
Net *word_at_least(Netlist *list, Net *a, Net *b);
Net *word_reaches(Netlist *list, Net *a, uint64_t bound);

/* A sum with a min or a max in it, as the min or max of two simpler sums. */
typedef struct Extreme {
    bool is_min;
    const ParamExpr *sides[2];
} Extreme;

/* False if the sum is linear. If it is too large to split, the netlist is marked as full. */
bool split_extreme(Netlist *list, const Design *design, const ParamExpr *sum, Extreme *extreme);

/* Whether the sum is at least `bound`. */
const Predicate *sum_reaches(Arena *arena, const ParamExpr *sum, int64_t bound);

/* The low bits of a linear sum. */
Net *values_word(Values *values, const ParamExpr *sum, unsigned width);

Net *values_test(Values *values, const Predicate *predicate);
Net *values_in_range(Values *values);

/* High in the modes `in`, low in the rest of `known`, and either for any other number. */
Net *values_mode_among(Values *values, Modes in, Modes known);

/* High in the modes `in`, and low for any other number. */
Net *values_mode_in(Values *values, Modes in);

#endif
