/* Sums and comparisons of the params, in pieces short enough for one clock. */
#ifndef CCDTC_SYNTH_ARITHMETIC_H
#define CCDTC_SYNTH_ARITHMETIC_H

#include "synth/modes.h"
#include "synth/pipeline.h"
#include "tree/design.h"

/* How many bits go into each piece of a sum or a counter, between which the carry is registered. */
unsigned carry_piece(unsigned width);

/* One copy of the mode and the params. What is made of them gets its time from `pipeline`. */
typedef struct ParamNets {
    const Design *design;
    const char *prefix; /* of the names of the logic: "held_" or "" */
    Pipeline pipeline;
    Net *mode;
    Net **params;
} ParamNets;

/* An unsigned number, with the name that labels the logic that is made of it. */
typedef struct NetWord {
    Net *net;
    const char *name;
    unsigned low;  /* the bit of the named number at which it starts */
    bool is_slice; /* it is only some of the bits of the named number */
} NetWord;

/* The widths may differ. */
Net *words_equal(Netlist *list, NetWord a, NetWord b);
Net *word_at_least(Netlist *list, NetWord a, NetWord b);
Net *word_reaches(Netlist *list, NetWord a, uint64_t bound);

/* An expression with a min or a max in it, as the min or max of two simpler expressions. */
typedef struct MinMaxSplit {
    bool is_min;
    const ParamExpr *sides[2];
} MinMaxSplit;

/* False if the expression is linear. If it is too large to split, the netlist is marked as full. */
bool split_min_max(Netlist *list, const Design *design, const ParamExpr *expr, MinMaxSplit *split);

/* Whether the expression is at least `bound`. */
const Predicate *expr_at_least(Arena *arena, const ParamExpr *expr, int64_t bound);

/* The low bits of a linear expression. */
NetWord expr_word(ParamNets *nets, const ParamExpr *expr, unsigned width);

/* Whether a predicate holds, and whether every param is within its range. */
Net *predicate_net(ParamNets *nets, const Predicate *predicate);
Net *params_in_range(ParamNets *nets);

#endif
