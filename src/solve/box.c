/*
 * Every constraint is a row, which is a polynomial that must not be negative. So is the demand for
 * a value above the best one known, and so is each comparison of the guard that a branch assumes.
 *
 * To bound a row on a box, it is expanded about the box's lowest corner: each unknown becomes its
 * low end plus an offset, and the products are multiplied out. No offset is negative, so the row is
 * at most its constant plus its positive terms at the greatest offsets. For example, with `rows`
 * from 3 and `width` from 0, rows * width - 3 * width becomes the single term rows' * width', which
 * shows that it grows with both. For such a row the bound is exact.
 *
 * A branch repeats these steps:
 *
 *   - If a row has a min or a max, it splits on which operand that is, and puts the operand in.
 *   - It ends if the bound of some row is negative.
 *   - It cuts off those values of each unknown at which the bound would be negative.
 *   - It splits on the guard's next comparison, until the guard is sure to hold.
 *   - It fixes an unknown at one end if no row could gain from moving it towards the other.
 *   - If the lowest corner meets every row, that corner is a solution. Otherwise the branch splits
 *     the range of an unknown that can raise a row which the corner fails.
 */
#include "solve/box.h"

#include <assert.h>
#include <string.h>

#include "base/minmax.h"

enum { MAX_DEPTH = 1000, MAX_NARROWINGS = 4, SUBSTITUTION_COST = 10 };

/* A product of offsets. The terms form a tree, in which a child has one factor more. */
typedef struct OffsetTerm {
    Variable last_factor;
    struct OffsetTerm *parent, *first_child, *sibling;
    int64_t coefficient; /* in the row that was expanded last */
    bool is_listed;
} OffsetTerm;

/* How a row, or all rows, can change as one unknown grows. */
typedef struct Trend {
    bool rises, falls;
} Trend;

/* What one unknown does to the row that was expanded last. */
typedef struct Influence {
    int64_t gain;   /* the most that the positive terms with this unknown can add */
    int64_t linear; /* the coefficient of its offset alone */
    Trend trend;
} Influence;

/* The operand that a min or a max is equal to, in a branch. */
typedef struct ChosenOperand {
    Variable extreme;
    Poly operand;
    const struct ChosenOperand *older;
} ChosenOperand;

typedef struct BoxBranch {
    Interval *box;
    Poly *rows; /* without those that are sure to hold */
    size_t row_count, depth;
    const Guard *guard;
    Poly objective;
    const ChosenOperand *chosen;
} BoxBranch;

/* The unknown to split, and the least value of the upper part. */
typedef struct BoxSplit {
    size_t unknown;
    int64_t at;
} BoxSplit;

typedef struct BoxSearch {
    Arena *arena;
    Algebra *algebra;
    const Problem *problem;
    size_t unknowns;
    int64_t budget;
    bool is_abandoned;
    int64_t *best, best_value;

    /* The row that was expanded last. The root's coefficient is its value at the lowest corner. */
    OffsetTerm root;
    VEC(OffsetTerm *) terms;
    Influence *influences;
    Interval range; /* INT64_MAX and -INT64_MAX stand for anything beyond */

    /* What the rows of the current branch have shown. */
    Trend *trends;
    bool corner_fails;
    BoxSplit split;
} BoxSearch;

static int64_t span_of(Interval range) {
    return range.high - range.low;
}

/* These two take no negative numbers, and stop at INT64_MAX. */
static int64_t capped_add(int64_t a, int64_t b) {
    return a > INT64_MAX - b ? INT64_MAX : a + b;
}

static int64_t capped_mul(int64_t a, int64_t b) {
    int64_t product;
    return __builtin_mul_overflow(a, b, &product) ? INT64_MAX : product;
}

static OffsetTerm *times_offset(BoxSearch *search, OffsetTerm *term, Variable factor) {
    OffsetTerm *child = term->first_child;
    while (child && child->last_factor != factor)
        child = child->sibling;
    if (!child) {
        child = NEW(search->arena, OffsetTerm);
        *child = (OffsetTerm){factor, term, .sibling = term->first_child};
        term->first_child = child;
    }
    return child;
}

static void add_to_term(BoxSearch *search, OffsetTerm *term, int64_t amount) {
    if (__builtin_add_overflow(term->coefficient, amount, &term->coefficient) ||
        term->coefficient == INT64_MIN)
        search->is_abandoned = true;
    if (!term->is_listed && term->parent) {
        term->is_listed = true;
        PUSH(search->arena, &search->terms, term);
    }
}

/* Adds `amount` times `term` times the monomial's factors from `next` on. */
static void multiply_out(BoxSearch *search, const Interval *box, const Monomial *monomial,
                         size_t next, OffsetTerm *term, int64_t amount) {
    for (; next < MAX_DEGREE && monomial->factors[next] != NO_VARIABLE; next++) {
        Variable factor = monomial->factors[next];
        assert(factor < search->unknowns);
        if (--search->budget < 0) {
            search->is_abandoned = true;
            return;
        }
        if (span_of(box[factor]))
            multiply_out(search, box, monomial, next + 1, times_offset(search, term, factor),
                         amount);
        if (__builtin_mul_overflow(amount, box[factor].low, &amount))
            search->is_abandoned = true;
        if (!amount)
            return;
    }
    add_to_term(search, term, amount);
}

/* Notes what a term does for each of its factors, and returns its greatest magnitude. */
static int64_t note_term(BoxSearch *search, const Interval *box, const OffsetTerm *term) {
    bool is_positive = term->coefficient > 0;
    int64_t size = is_positive ? term->coefficient : -term->coefficient;
    for (const OffsetTerm *part = term; part->parent; part = part->parent)
        size = capped_mul(size, span_of(box[part->last_factor]));
    Variable previous = NO_VARIABLE;
    for (const OffsetTerm *part = term; part->parent; part = part->parent) {
        Influence *influence = &search->influences[part->last_factor];
        *(is_positive ? &influence->trend.rises : &influence->trend.falls) = true;
        if (is_positive && part->last_factor != previous)
            influence->gain = capped_add(influence->gain, size);
        previous = part->last_factor;
    }
    if (term->parent == &search->root)
        search->influences[term->last_factor].linear = term->coefficient;
    return size;
}

/* Returns false if the search has to be abandoned. */
static bool expand(BoxSearch *search, const Interval *box, Poly row) {
    for (size_t i = 0; i < search->terms.count; i++) {
        search->terms.items[i]->coefficient = 0;
        search->terms.items[i]->is_listed = false;
    }
    search->terms.count = 0;
    search->root.coefficient = row.constant;
    search->budget -= (int64_t)search->unknowns;
    for (size_t i = 0; row.varying && i < row.varying->count; i++)
        multiply_out(search, box, &row.varying->items[i], 0, &search->root,
                     row.varying->items[i].coefficient);
    if (search->is_abandoned)
        return false;

    memset(search->influences, 0, search->unknowns * sizeof *search->influences);
    int64_t gain = 0, loss = 0, corner = search->root.coefficient;
    for (size_t i = 0; i < search->terms.count; i++) {
        const OffsetTerm *term = search->terms.items[i];
        int64_t *total = term->coefficient > 0 ? &gain : &loss;
        if (term->coefficient)
            *total = capped_add(*total, note_term(search, box, term));
    }
    if (gain == INT64_MAX || __builtin_add_overflow(corner, gain, &search->range.high))
        search->range.high = INT64_MAX;
    if (loss == INT64_MAX || __builtin_sub_overflow(corner, loss, &search->range.low))
        search->range.low = -INT64_MAX;
    return true;
}

/*
 * Along one unknown's offset, the expanded row stays below a straight line, which starts at the
 * row's bound without that unknown's gain. This cuts off the part where the line is negative.
 */
static bool narrow(const BoxSearch *search, Interval *box) {
    bool has_changed = false;
    for (size_t i = 0; i < search->unknowns && search->range.high != INT64_MAX; i++) {
        const Influence *influence = &search->influences[i];
        if (!influence->gain && !influence->linear)
            continue;
        int64_t span = span_of(box[i]), start = search->range.high - influence->gain;
        int64_t slope = influence->gain / span + MIN_OF(influence->linear, 0);
        if (start < 0 && slope > 0) {
            box[i].low += MIN_OF((-start - 1) / slope + 1, span);
            has_changed = true;
        } else if (slope < 0 && start / -slope < span) {
            box[i].high = box[i].low + MAX_OF(start / -slope, 0);
            has_changed = true;
        }
    }
    return has_changed;
}

/*
 * For an expanded row that the lowest corner fails, takes the unknown that can raise it most. The
 * upper part starts where that unknown alone would mend the row, which keeps solutions small, but
 * at no less than twice its low end, so that a long range does not take many steps.
 */
static BoxSplit split_for(const BoxSearch *search, const Interval *box, bool halves) {
    size_t best = 0;
    for (size_t i = 1; i < search->unknowns; i++) {
        int64_t gain = search->influences[i].gain, most = search->influences[best].gain;
        if (gain > most || (gain == most && span_of(box[i]) < span_of(box[best])))
            best = i;
    }
    int64_t linear = search->influences[best].linear, half = (span_of(box[best]) + 1) / 2;
    int64_t needed = linear > 0 ? (-search->root.coefficient - 1) / linear + 1 : 1;
    int64_t offset = halves ? half : MIN_OF(MAX_OF(needed, box[best].low), half);
    return (BoxSplit){best, box[best].low + offset};
}

static void note_trends(BoxSearch *search) {
    for (size_t i = 0; i < search->unknowns; i++) {
        search->trends[i].rises |= search->influences[i].trend.rises;
        search->trends[i].falls |= search->influences[i].trend.falls;
    }
}

/* The objective, less the least value that would be an improvement. */
static Poly objective_row(BoxSearch *search, Poly row) {
    if (search->best && (__builtin_sub_overflow(row.constant, search->best_value, &row.constant) ||
                         __builtin_sub_overflow(row.constant, 1, &row.constant)))
        search->is_abandoned = true;
    return row;
}

typedef enum Inspection { BOX_EMPTY, BOX_NARROWED, BOX_UNCHANGED } Inspection;

/* Goes through the rows once. The trends and the split are valid only for an unchanged box. */
static Inspection inspect(BoxSearch *search, BoxBranch *branch, bool may_narrow) {
    Inspection result = BOX_UNCHANGED;
    memset(search->trends, 0, search->unknowns * sizeof *search->trends);
    search->corner_fails = false;
    for (size_t i = branch->row_count + (search->best != NULL); i--;) {
        bool is_objective = search->best && !i;
        Poly *row = is_objective ? NULL : &branch->rows[i - (search->best != NULL)];
        if (!expand(search, branch->box, row ? *row : objective_row(search, branch->objective)) ||
            search->range.high < 0)
            return BOX_EMPTY;
        if (row && search->range.low >= 0) {
            *row = branch->rows[--branch->row_count];
            continue;
        }
        note_trends(search);
        if (search->root.coefficient < 0 && !search->corner_fails) {
            search->corner_fails = true;
            search->split = split_for(search, branch->box, is_objective);
        }
        if (may_narrow && narrow(search, branch->box))
            result = BOX_NARROWED;
    }
    return result;
}

/* Returns false if the branch has no solution that is worth finding. */
static bool narrow_branch(BoxSearch *search, BoxBranch *branch) {
    Inspection result = BOX_NARROWED;
    for (size_t i = 0; result == BOX_NARROWED; i++)
        result = inspect(search, branch, i < MAX_NARROWINGS);
    return result == BOX_UNCHANGED;
}

static int64_t usual_value(const BoxSearch *search, size_t unknown, Interval range) {
    bool is_param = unknown < search->algebra->design->params.count;
    int64_t usual = is_param ? search->algebra->defaults[unknown] : 0;
    return MIN_OF(MAX_OF(usual, range.low), range.high);
}

/*
 * Fixes each unknown whose best value is plain, and says whether there was one. An unknown that
 * matters to nothing gets its default. Only the objective sends one to its high end, since a
 * solution with small numbers makes the better witness.
 */
static bool fix_unknowns(BoxSearch *search, Interval *box, Poly objective) {
    if (!expand(search, box, search->problem->accept_any ? poly_constant(0) : objective))
        return false;
    note_trends(search);
    bool has_changed = false;
    for (size_t i = 0; i < search->unknowns; i++) {
        Trend trend = search->trends[i];
        if (!span_of(box[i]) || (trend.rises && (trend.falls || !search->influences[i].gain)))
            continue;
        box[i].low = box[i].high = trend.rises   ? box[i].high
                                   : trend.falls ? box[i].low
                                                 : usual_value(search, i, box[i]);
        has_changed = has_changed || trend.rises || trend.falls;
    }
    return has_changed;
}

static void keep_corner(BoxSearch *search, const Interval *box, Poly objective) {
    if (!expand(search, box, objective))
        return;
    assert(!search->best || search->root.coefficient > search->best_value);
    if (!search->best)
        search->best = NEW_ARRAY(search->algebra->arena, int64_t, search->unknowns);
    for (size_t i = 0; i < search->unknowns; i++)
        search->best[i] = box[i].low;
    search->best_value = search->root.coefficient;
}

/* A branch that can be changed by itself, and has room for one more row. */
static BoxBranch copy_of(BoxSearch *search, BoxBranch branch) {
    Poly *rows = NEW_ARRAY(search->arena, Poly, branch.row_count + 1);
    for (size_t i = 0; i < branch.row_count; i++)
        rows[i] = branch.rows[i];
    branch.rows = rows;
    branch.box = arena_copy(search->arena, branch.box, search->unknowns, sizeof *branch.box);
    search->budget -= (int64_t)search->unknowns;
    if (++branch.depth > MAX_DEPTH || search->budget < 0)
        search->is_abandoned = true;
    return branch;
}

/* The branch for one result of the guard's first comparison. */
static BoxBranch guard_side(BoxSearch *search, BoxBranch branch, bool above) {
    const Guard *guard = branch.guard;
    branch.guard = above ? guard->above : guard->below;
    if (branch.guard == NEVER)
        return branch;
    branch = copy_of(search, branch);
    Variable first = guard->form->items[0].factors[0];
    if (guard->form->count > 1 || first >= FIRST_EXTREME) {
        Poly excess = {-guard->threshold, guard->form};
        branch.rows[branch.row_count++] =
            above ? excess : poly_sub(search->algebra, poly_constant(-1), excess);
        return branch;
    }
    Interval *range = &branch.box[first]; /* a form has no common factor, so this is the param */
    *range = above ? (Interval){MAX_OF(range->low, guard->threshold), range->high}
                   : (Interval){range->low, MIN_OF(range->high, guard->threshold - 1)};
    if (range->low > range->high)
        branch.guard = NEVER;
    return branch;
}

static bool is_finished(const BoxSearch *search) {
    const Problem *problem = search->problem;
    return search->is_abandoned || search->algebra->give_up_reason ||
           (search->best && (problem->accept_any || !problem->objective.varying));
}

static void explore(BoxSearch *search, BoxBranch branch);

/* Puts in the operands that are chosen, and returns a min or max that has none, or NO_VARIABLE. */
static Variable put_in_operands(BoxSearch *search, BoxBranch *branch) {
    for (size_t i = 0; i <= branch->row_count; i++) {
        Poly *poly = i < branch->row_count ? &branch->rows[i] : &branch->objective;
        while (poly->varying && poly_last_variable(*poly) >= FIRST_EXTREME) {
            const ChosenOperand *chosen = branch->chosen;
            while (chosen && chosen->extreme != poly_last_variable(*poly))
                chosen = chosen->older;
            if (!chosen)
                return poly_last_variable(*poly);
            search->budget -= (int64_t)poly->varying->count * SUBSTITUTION_COST;
            *poly = poly_substitute(search->algebra, *poly, chosen->extreme, chosen->operand);
        }
    }
    return NO_VARIABLE;
}

static void split_min_max(BoxSearch *search, BoxBranch branch, Variable variable) {
    Extreme extreme = search->algebra->extremes.items[variable - FIRST_EXTREME];
    Poly operands[] = {extreme.left, extreme.right};
    for (size_t i = 0; i < 2; i++) {
        ChosenOperand chosen = {variable, operands[i], branch.chosen};
        BoxBranch side = copy_of(search, branch);
        side.chosen = &chosen;
        side.rows[side.row_count++] =
            poly_sub(search->algebra, operands[extreme.is_max ? i : 1 - i],
                     operands[extreme.is_max ? 1 - i : i]);
        explore(search, side);
    }
}

/*
 * The side that suits the objective comes first. If neither does, the side on which the defaults
 * lie comes first, so that a witness stays close to them.
 */
static void split_guard(BoxSearch *search, BoxBranch branch) {
    Algebra *algebra = search->algebra;
    const Monomial *first = &branch.guard->form->items[0]; /* its coefficient is positive */
    Trend trend = {0};
    if (first->factors[0] < FIRST_EXTREME && expand(search, branch.box, branch.objective))
        trend = search->influences[first->factors[0]].trend;
    bool above = trend.rises != trend.falls
                     ? trend.rises
                     : poly_value(algebra, (Poly){0, branch.guard->form}, algebra->defaults) >=
                           branch.guard->threshold;
    explore(search, guard_side(search, branch, above));
    explore(search, guard_side(search, branch, !above));
}

static void explore(BoxSearch *search, BoxBranch branch) {
    while (branch.guard->form && (branch.guard->below == NEVER || branch.guard->above == NEVER))
        branch = guard_side(search, branch, branch.guard->below == NEVER);
    if (branch.guard == NEVER || is_finished(search))
        return;
    Variable extreme = put_in_operands(search, &branch);
    if (extreme != NO_VARIABLE) {
        split_min_max(search, branch, extreme);
        return;
    }
    while (!is_finished(search) && narrow_branch(search, &branch)) {
        if (branch.guard->form) {
            split_guard(search, branch);
            return;
        }
        if (fix_unknowns(search, branch.box, branch.objective))
            continue;
        if (!search->corner_fails) {
            keep_corner(search, branch.box, branch.objective);
            continue;
        }
        BoxSplit split = search->split;
        BoxBranch upper = copy_of(search, branch);
        upper.box[split.unknown].low = split.at;
        explore(search, upper);
        branch.box[split.unknown].high = split.at - 1;
    }
}

Solution box_maximise(Algebra *algebra, const Problem *problem, int64_t *budget) {
    Arena *arena = arena_new();
    size_t unknowns = algebra->design->params.count + problem->extras.count;
    BoxSearch search = {arena,
                        algebra,
                        problem,
                        unknowns,
                        *budget,
                        .influences = NEW_ARRAY(arena, Influence, unknowns),
                        .trends = NEW_ARRAY(arena, Trend, unknowns)};
    Interval *box = NEW_ARRAY(arena, Interval, unknowns);
    for (size_t i = 0; i < unknowns; i++) {
        int64_t span;
        box[i] = problem_range(algebra, problem, i);
        search.is_abandoned |=
            __builtin_sub_overflow(box[i].high, box[i].low, &span) || span == INT64_MAX;
    }
    BoxBranch whole = {box, problem->not_negative.items, problem->not_negative.count,
                       .guard = problem->guard, .objective = problem->objective};
    explore(&search, copy_of(&search, whole));
    arena_free(arena);
    *budget = search.budget;
    return (Solution){search.best, search.best_value, search.is_abandoned};
}
