/*
 * A min or a max is never computed: it moves outwards until it is an AND or an OR of comparisons.
 * That leaves linear sums, which are added in pieces with a register after each.
 */
#include "synth/arithmetic.h"

#include "base/minmax.h"
#include "synth/plan.h"

/* A carry into or out of a chain is slow, so one that has neither may be longer. */
enum { WHOLE_BITS = 11, PIECE_BITS = 8 };

unsigned carry_piece(unsigned width) {
    unsigned pieces = width <= WHOLE_BITS ? 1 : (width + PIECE_BITS - 1) / PIECE_BITS;
    return (width + pieces - 1) / pieces;
}

static bool is_constant(const Net *net) {
    return net->kind == NET_CONSTANT;
}

Net *words_equal(Netlist *list, Net *a, Net *b) {
    unsigned width = MAX_OF(a->width, b->width);
    unsigned piece = is_constant(b) ? ONE_LUT : ONE_LUT / 2;
    Nets pieces = {0};
    for (unsigned low = 0; low < width; low += piece) {
        unsigned bits = MIN_OF(piece, width - low);
        Net *first = net_slice(list, a, low, bits);
        PUSH(list->arena, &pieces, net_equal(list, first, net_slice(list, b, low, bits)));
    }
    return net_all(list, &pieces);
}

/* As a tree of small tables: a carry chain would need an inverter for each bit, and be slower. */
Net *word_at_least(Netlist *list, Net *a, Net *b) {
    unsigned width = MAX_OF(a->width, b->width);
    unsigned low = width <= 2 ? width : (width + 3) / 4 * 2;
    Net *a_low = net_slice(list, a, 0, low), *b_low = net_slice(list, b, 0, low);
    if (low == width)
        return net_at_least(list, a_low, b_low);
    Net *a_high = net_slice(list, a, low, width - low);
    Net *b_high = net_slice(list, b, low, width - low);
    Net *equal = words_equal(list, a_high, b_high);
    Net *rest = word_at_least(list, a_low, b_low);
    return net_choose(list, equal, rest, word_at_least(list, a_high, b_high));
}

Net *word_reaches(Netlist *list, Net *a, uint64_t bound) {
    if (!bound || bound > low_bits(a->width))
        return net_bool(list, !bound);
    if (a->width <= ONE_LUT)
        return net_at_least(list, a, net_constant(list, a->width, bound));
    unsigned seam = (a->width + 2 * ONE_LUT - 1) / (2 * ONE_LUT) * ONE_LUT;
    Net *high = net_slice(list, a, seam, a->width - seam);
    Net *reaches = word_reaches(list, high, bound >> seam);
    if (!(bound & low_bits(seam)))
        return reaches;
    Net *rest = word_reaches(list, net_slice(list, a, 0, seam), bound & low_bits(seam));
    Net *above = word_reaches(list, high, (bound >> seam) + 1);
    return net_or(list, above, net_and(list, reaches, rest));
}

bool split_extreme(Netlist *list, const Design *design, const ParamExpr *sum, Extreme *extreme) {
    const ParamTerm *term = sum->count ? &sum->terms[sum->count - 1] : NULL;
    if (!term || term->kind == TERM_PARAM)
        return false;
    ParamExpr rest = {.constant = sum->constant, .count = sum->count - 1, .terms = sum->terms};
    extreme->is_min = (term->kind == TERM_MIN) == (term->coefficient > 0);
    for (size_t i = 0; i < 2; i++) {
        const ParamExpr *side = param_expr_add(list->arena, design->params.items, &rest,
                                               term->coefficient, i ? term->right : term->left);
        list->work += 16 * sum->count;
        list->full |= !side;
        extreme->sides[i] = list->full ? param_expr_constant(list->arena, 0) : side;
    }
    return true;
}

const Predicate *sum_reaches(Arena *arena, const ParamExpr *sum, int64_t bound) {
    ParamExpr *less = arena_copy(arena, sum, 1, sizeof *sum);
    less->constant -= bound;
    less->low -= bound;
    less->high -= bound;
    return predicate_not_negative(arena, less);
}

static Timed piece_of(Values *values, Net *word, unsigned low, unsigned width) {
    Net *slice = net_slice(values->pipeline.list, word, low, width);
    return pipeline_cut(&values->pipeline, slice, TWO_LUT_LEVELS);
}

/* Such a bit is stored inverted: with a table of its own, its register can sit in the chain. */
static bool ends_in_carry(Netlist *list, Net *a, Net *b) {
    return a->width > 2 && !net_is(a, 0) && !net_is(b, 0) &&
           net_is(net_slice(list, a, a->width - 1, 1), 0) &&
           net_is(net_slice(list, b, b->width - 1, 1), 0);
}

static Net *with_top_bit(Netlist *list, Net *word, Net *bit) {
    return net_concat(list, net_slice(list, word, 0, word->width - 1), bit);
}

/* Both have the width of the sum. */
static Net *add_words(Values *values, Net *a, Net *b, bool plus_one) {
    Pipeline *pipeline = &values->pipeline;
    Netlist *list = pipeline->list;
    if (!plus_one && (net_is(a, 0) || net_is(b, 0)))
        return net_is(a, 0) ? b : a;
    unsigned piece = carry_piece(a->width);
    Timed carry = {net_bool(list, plus_one), 0};
    Net *sum = a;
    for (unsigned low = 0; low < a->width; low += piece) {
        unsigned bits = MIN_OF(piece, a->width - low);
        unsigned width = bits + (low + bits < a->width);
        Timed terms[] = {piece_of(values, a, low, bits), piece_of(values, b, low, bits), carry};
        unsigned time = MAX_OF(MAX_OF(terms[0].time, terms[1].time), carry.time);
        Net *nets[COUNT_OF(terms)];
        for (size_t i = 0; i < COUNT_OF(terms); i++)
            nets[i] = pipeline_align(pipeline, terms[i], time);
        Net *first = net_slice(list, nets[0], 0, width);
        Net *second = net_slice(list, nets[1], 0, width);
        bool flips = low + bits == a->width && ends_in_carry(list, first, second);
        if (flips)
            first = with_top_bit(list, first, net_bool(list, true));
        Net *total = net_add(list, first, second, nets[2]);
        if (total->kind == NET_ADD || pipeline->streams) {
            total = net_delay(list, total, total->kind == NET_ADD ? "sum" : NULL);
            pipeline_stamp(pipeline, total, ++time);
        }
        if (flips)
            total = with_top_bit(list, total, net_not(list, net_slice(list, total, bits - 1, 1)));
        carry = (Timed){net_slice(list, total, bits, 1), time};
        total = net_slice(list, total, 0, bits);
        sum = low ? net_concat(list, sum, total) : total;
    }
    return sum;
}

static Net *add_all(Values *values, Net *const *words, size_t count, unsigned width) {
    if (count < 2)
        return count ? words[0] : net_constant(values->pipeline.list, width, 0);
    Net *first = add_all(values, words, count / 2, width);
    return add_words(values, first, add_all(values, words + count / 2, count - count / 2, width),
                     false);
}

/* The addends whose coefficients have this sign, without it, plus a constant. */
static Net *one_side(Values *values, const ParamExpr *sum, int sign, uint64_t constant,
                     unsigned width) {
    Netlist *list = values->pipeline.list;
    Nets words = {0};
    for (size_t i = 0; i < sum->count; i++) {
        int64_t factor = sum->terms[i].coefficient * sign;
        for (unsigned shift = 0; factor > 0 && shift < width; shift++, factor >>= 1) {
            if (!(factor & 1))
                continue;
            Net *word = net_slice(list, values->params[sum->terms[i].param], 0, width - shift);
            PUSH(list->arena, &words,
                 shift ? net_concat(list, net_constant(list, shift, 0), word) : word);
        }
    }
    if (constant & low_bits(width))
        PUSH(list->arena, &words, net_constant(list, width, constant));
    return add_all(values, words.items, words.count, width);
}

/* The most that those addends come to. */
static uint64_t side_reach(const Values *values, const ParamExpr *sum, int sign) {
    int64_t reach = 0;
    for (size_t i = 0; i < sum->count; i++) {
        const ParamTerm *term = &sum->terms[i];
        if (term->coefficient * sign > 0)
            reach += term->coefficient * sign * values->design->params.items[term->param].high;
    }
    return (uint64_t)reach;
}

/* A word's inverse in registers of its own: the inverters are too slow to go before a carry. */
static Net *inverted(Values *values, Net *word) {
    Pipeline *pipeline = &values->pipeline;
    Timed plain = pipeline_cut(pipeline, word, TWO_LUT_LEVELS);
    Net *inverse = net_not(pipeline->list, plain.net);
    if (inverse->kind == NET_CONSTANT)
        return inverse;
    inverse = net_register_of(pipeline->list, inverse, "inverse");
    pipeline_stamp(pipeline, inverse, plain.time + 1);
    return inverse;
}

/* k - x is ~(x + ~k), and y - x is y + ~x + 1. */
Net *values_word(Values *values, const ParamExpr *sum, unsigned width) {
    uint64_t constant = (uint64_t)sum->constant;
    if (!side_reach(values, sum, -1))
        return one_side(values, sum, 1, constant, width);
    if (!side_reach(values, sum, 1))
        return net_not(values->pipeline.list, one_side(values, sum, -1, ~constant, width));
    bool plus_one = sum->constant != -1;
    Net *taken = inverted(values, one_side(values, sum, -1, 0, width));
    return add_words(values, one_side(values, sum, 1, plus_one ? constant : 0, width), taken,
                     plus_one);
}

static Net *whole_side(Values *values, const ParamExpr *sum, int sign, uint64_t constant) {
    return one_side(values, sum, sign, constant,
                    bits_for(side_reach(values, sum, sign) + constant));
}

static Net *not_negative(Values *values, const ParamExpr *sum) {
    Netlist *list = values->pipeline.list;
    if (sum->low >= 0 || sum->high < 0)
        return net_bool(list, sum->low >= 0);
    Extreme extreme;
    if (split_extreme(list, values->design, sum, &extreme)) {
        Net *first = not_negative(values, extreme.sides[0]);
        Net *second = not_negative(values, extreme.sides[1]);
        return extreme.is_min ? net_and(list, first, second) : net_or(list, first, second);
    }
    uint64_t given = sum->constant > 0 ? (uint64_t)sum->constant : 0;
    uint64_t owed = sum->constant < 0 ? (uint64_t)-sum->constant : 0;
    if (!side_reach(values, sum, -1))
        return word_reaches(list, whole_side(values, sum, 1, 0), owed);
    if (!side_reach(values, sum, 1))
        return net_not(list, word_reaches(list, whole_side(values, sum, -1, 0), given + 1));
    if (owed == 1) {
        Net *taken = whole_side(values, sum, -1, 0);
        return net_not(list, word_at_least(list, taken, whole_side(values, sum, 1, 0)));
    }
    Net *added = whole_side(values, sum, 1, given);
    return word_at_least(list, added, whole_side(values, sum, -1, owed));
}

Net *values_test(Values *values, const Predicate *predicate) {
    Netlist *list = values->pipeline.list;
    switch (list->full ? PREDICATE_FALSE : predicate->kind) {
    case PREDICATE_NOT_NEGATIVE:
        return not_negative(values, predicate->expr);
    case PREDICATE_NOT:
        return net_not(list, values_test(values, predicate->left));
    case PREDICATE_AND:
    case PREDICATE_OR: {
        Net *left = values_test(values, predicate->left);
        Net *right = values_test(values, predicate->right);
        return predicate->kind == PREDICATE_AND ? net_and(list, left, right)
                                                : net_or(list, left, right);
    }
    default:
        return net_bool(list, predicate->kind == PREDICATE_TRUE);
    }
}

Net *values_in_range(Values *values) {
    Netlist *list = values->pipeline.list;
    Nets checks = {0};
    for (size_t i = 0; i < values->design->params.count; i++) {
        const Param *param = &values->design->params.items[i];
        Net *above = word_reaches(list, values->params[i], (uint64_t)param->high + 1);
        PUSH(list->arena, &checks, net_not(list, above));
        PUSH(list->arena, &checks, word_reaches(list, values->params[i], (uint64_t)param->low));
    }
    return net_all(list, &checks);
}

static Modes modes_with_bit(const Design *design, unsigned bit) {
    Modes modes = {0};
    for (size_t i = FIRST_MODE_FRAME; i < design->frames.count; i++)
        if (design->frames.items[i].number >> bit & 1)
            modes = modes_union(modes, modes_of(i - FIRST_MODE_FRAME));
    return modes;
}

Net *values_mode_among(Values *values, Modes in, Modes known) {
    Netlist *list = values->pipeline.list;
    in = modes_common(in, known);
    Modes out = modes_without(known, in);
    if (modes_empty(in) || modes_empty(out))
        return net_bool(list, !modes_empty(in));

    /* Ask the bit that settles most sides of the question. */
    unsigned best = 0, best_score = 0;
    for (unsigned bit = 0; bit < values->mode->width; bit++) {
        Modes high = modes_with_bit(values->design, bit);
        if (!modes_meet(known, high) || modes_within(known, high))
            continue;
        unsigned score = 1U + (!modes_meet(in, high) || !modes_meet(out, high)) +
                         (modes_within(in, high) || modes_within(out, high));
        if (score > best_score) {
            best = bit;
            best_score = score;
        }
    }
    Modes high = modes_with_bit(values->design, best);
    Net *if_high = values_mode_among(values, in, modes_common(known, high));
    Net *if_low = values_mode_among(values, in, modes_without(known, high));
    return net_choose(list, net_slice(list, values->mode, best, 1), if_high, if_low);
}

/* Among the numbers that agree with `in` from bit `bits` up. */
static Net *low_bits_in(Values *values, Modes in, unsigned bits) {
    Netlist *list = values->pipeline.list;
    if (modes_empty(in) || !bits)
        return net_bool(list, !modes_empty(in));
    Modes high = modes_with_bit(values->design, bits - 1);
    Net *if_high = low_bits_in(values, modes_common(in, high), bits - 1);
    Net *if_low = low_bits_in(values, modes_without(in, high), bits - 1);
    return net_choose(list, net_slice(list, values->mode, bits - 1, 1), if_high, if_low);
}

Net *values_mode_in(Values *values, Modes in) {
    return low_bits_in(values, in, values->mode->width);
}
