/*
 * The dual simplex method, on an integer tableau with one common denominator.
 *
 * A row's slack is how far the current point is inside that row. As many slacks as there are
 * columns are 0, or "tight", and they define the point. The tableau gives every other slack, and
 * the objective, as a constant plus multiples of the tight ones.
 *
 * Every column has limits, so the method can start at the corner of their box that is best for the
 * objective, and needs no first phase. That corner may violate some rows. Each pivot makes a
 * violated row tight, in exchange for the tight row whose release costs the objective least. The
 * point is optimal as soon as it violates no row. If no release can mend a violated row, the
 * polytope is empty. Ties are broken by Bland's rule, which rules out cycling.
 */
#include "solve/simplex.h"

#include <assert.h>

/* What a call costs apart from its pivots, in updates of one cell. */
enum { CALL_COST = 2000 };

Linear linear_constant(Rat constant) {
    return (Linear){.constant = constant};
}

Linear linear_column(Arena *arena, size_t column) {
    LinearTerm term = {column, rat_int(arena, 1)};
    return (Linear){rat_int(arena, 0), 1, arena_copy(arena, &term, 1, sizeof term)};
}

Linear linear_add(Arena *arena, Linear a, Rat factor, Linear b) {
    LinearTerm *terms = NEW_ARRAY(arena, LinearTerm, a.count + b.count);
    for (size_t i = 0; i < a.count; i++)
        terms[i] = a.terms[i];
    for (size_t i = 0; i < b.count; i++)
        terms[a.count + i] =
            (LinearTerm){b.terms[i].column, rat_mul(arena, factor, b.terms[i].weight)};
    Rat constant = rat_sign(b.constant)
                       ? rat_add(arena, a.constant, rat_mul(arena, factor, b.constant))
                       : a.constant;
    return (Linear){constant, a.count + b.count, terms};
}

Linear linear_negate(Arena *arena, Linear a) {
    return linear_add(arena, linear_constant(rat_int(arena, 0)), rat_int(arena, -1), a);
}

Rat linear_value(Arena *arena, Linear a, const Rat *point) {
    mpq_t total, part;
    mpq_inits(total, part, NULL);
    mpq_set(total, a.constant);
    for (size_t i = 0; i < a.count; i++) {
        mpq_mul(part, a.terms[i].weight, point[a.terms[i].column]);
        mpq_add(total, total, part);
    }
    Rat value = rat_keep(arena, total);
    mpq_clears(total, part, NULL);
    return value;
}

/*
 * Rows 2i and 2i + 1 are the distances of column i from its low and its high limit. The polytope's
 * rows follow, and the objective comes last. The last cell of a row is its constant.
 */
typedef struct Tableau {
    size_t width, objective;
    mpz_t *cells;
    size_t *tight; /* for each cell of a row, the row whose slack it multiplies */
    mpz_t denominator, left, right;
} Tableau;

static mpz_ptr cell(const Tableau *tableau, size_t row, size_t column) {
    return tableau->cells[row * (tableau->width + 1) + column];
}

static void load_row(Tableau *tableau, size_t row, Linear linear) {
    assert(rat_is_integer(linear.constant));
    mpz_set(cell(tableau, row, tableau->width), mpq_numref(linear.constant));
    for (size_t i = 0; i < linear.count; i++) {
        assert(rat_is_integer(linear.terms[i].weight));
        mpz_ptr target = cell(tableau, row, linear.terms[i].column);
        mpz_add(target, target, mpq_numref(linear.terms[i].weight));
    }
}

/* Measures a column from the limit that the objective prefers. */
static void start_column(Tableau *tableau, size_t column, RatRange limits) {
    assert(rat_is_integer(limits.low) && rat_is_integer(limits.high));
    mpz_set_si(cell(tableau, 2 * column, column), 1);
    mpz_neg(cell(tableau, 2 * column, tableau->width), mpq_numref(limits.low));
    mpz_set_si(cell(tableau, 2 * column + 1, column), -1);
    mpz_set(cell(tableau, 2 * column + 1, tableau->width), mpq_numref(limits.high));

    bool from_high = mpz_sgn(cell(tableau, tableau->objective, column)) > 0;
    Rat start = from_high ? limits.high : limits.low;
    tableau->tight[column] = 2 * column + from_high;
    for (size_t row = 0; row <= tableau->objective; row++) {
        mpz_ptr weight = cell(tableau, row, column);
        if (!mpz_sgn(weight))
            continue;
        mpz_addmul(cell(tableau, row, tableau->width), weight, mpq_numref(start));
        if (from_high)
            mpz_neg(weight, weight);
    }
}

/* The first row that is negative; the objective's if there is none. */
static size_t violated_row(const Tableau *tableau) {
    size_t row = 0;
    while (row < tableau->objective && mpz_sgn(cell(tableau, row, tableau->width)) >= 0)
        row++;
    return row;
}

/* The column that mends the row at the least loss; `width` if none can. */
static size_t cheapest_column(Tableau *tableau, size_t row) {
    size_t best = tableau->width;
    for (size_t column = 0; column < tableau->width; column++) {
        if (mpz_sgn(cell(tableau, row, column)) <= 0)
            continue;
        if (best < tableau->width) {
            mpz_mul(tableau->left, cell(tableau, tableau->objective, column),
                    cell(tableau, row, best));
            mpz_mul(tableau->right, cell(tableau, tableau->objective, best),
                    cell(tableau, row, column));
            int order = mpz_cmp(tableau->left, tableau->right);
            if (order < 0 || (order == 0 && tableau->tight[column] > tableau->tight[best]))
                continue;
        }
        best = column;
    }
    return best;
}

static void pivot(Tableau *tableau, size_t pivot_row, size_t pivot_column) {
    mpz_ptr element = cell(tableau, pivot_row, pivot_column);
    assert(mpz_sgn(element) > 0); /* it becomes the denominator, so every sign keeps its meaning */
    bool same_scale = mpz_cmp(element, tableau->denominator) == 0;
    for (size_t row = 0; row <= tableau->objective; row++) {
        mpz_ptr weight = cell(tableau, row, pivot_column);
        if (row == pivot_row || (same_scale && !mpz_sgn(weight)))
            continue;
        for (size_t column = 0; column <= tableau->width; column++) {
            mpz_ptr target = cell(tableau, row, column);
            mpz_ptr source = cell(tableau, pivot_row, column);
            if (column == pivot_column || (!mpz_sgn(target) && !mpz_sgn(source)))
                continue;
            mpz_mul(tableau->left, target, element);
            mpz_submul(tableau->left, weight, source);
            mpz_divexact(target, tableau->left, tableau->denominator);
        }
    }
    mpz_set(tableau->denominator, element);
    for (size_t column = 0; column <= tableau->width; column++)
        if (column != pivot_column && mpz_sgn(cell(tableau, pivot_row, column)))
            mpz_set_si(cell(tableau, pivot_row, column), 0);
    tableau->tight[pivot_column] = pivot_row;
}

static bool reach_optimum(Tableau *tableau, int64_t *budget) {
    while (*budget >= 0) {
        size_t row = violated_row(tableau);
        if (row == tableau->objective)
            return true;
        size_t column = cheapest_column(tableau, row);
        if (column == tableau->width)
            return false;
        pivot(tableau, row, column);
        *budget -= (int64_t)(tableau->objective * tableau->width);
    }
    return false;
}

static const Rat *read_vertex(Arena *arena, const Tableau *tableau, const Polytope *polytope) {
    Rat *vertex = NEW_ARRAY(arena, Rat, tableau->width);
    mpq_t value;
    mpq_init(value);
    for (size_t column = 0; column < tableau->width; column++) {
        /* The proof of optimality: to move away from any tight row cannot raise the objective. */
        assert(mpz_sgn(cell(tableau, tableau->objective, column)) <= 0);
        mpq_set_num(value, cell(tableau, 2 * column, tableau->width));
        mpq_set_den(value, tableau->denominator);
        mpq_canonicalize(value);
        mpq_add(value, value, polytope->columns.items[column].low);
        vertex[column] = rat_keep(arena, value);
    }
    mpq_clear(value);
    return vertex;
}

const Rat *simplex_maximise(Arena *arena, const Polytope *polytope, Linear objective,
                            int64_t *budget) {
    size_t width = polytope->columns.count;
    Tableau tableau = {.width = width, .objective = 2 * width + polytope->rows.count};
    size_t cell_count = (tableau.objective + 1) * (width + 1);
    *budget -= CALL_COST + (int64_t)cell_count;
    if (*budget < 0)
        return NULL;

    Arena *scratch = arena_new();
    tableau.cells = NEW_ARRAY(scratch, mpz_t, cell_count);
    tableau.tight = NEW_ARRAY(scratch, size_t, width);
    for (size_t i = 0; i < cell_count; i++)
        mpz_init(tableau.cells[i]);
    mpz_inits(tableau.denominator, tableau.left, tableau.right, NULL);
    mpz_set_si(tableau.denominator, 1);

    for (size_t i = 0; i < polytope->rows.count; i++)
        load_row(&tableau, 2 * width + i, polytope->rows.items[i]);
    load_row(&tableau, tableau.objective, objective);
    for (size_t column = 0; column < width; column++)
        start_column(&tableau, column, polytope->columns.items[column]);
    const Rat *vertex =
        reach_optimum(&tableau, budget) ? read_vertex(arena, &tableau, polytope) : NULL;

    for (size_t i = 0; i < cell_count; i++)
        mpz_clear(tableau.cells[i]);
    mpz_clears(tableau.denominator, tableau.left, tableau.right, NULL);
    arena_free(scratch);
    return vertex;
}
