/*
 * A chord is the vector between two vertices of the polytope, and a few chords approximate its
 * shape. They define an inner product in which a direction is short if the chords extend little
 * along it. The LLL algorithm (Lenstra, Lenstra and Lovasz) finds a basis of the integer lattice
 * that is short in that sense. Linear programs then measure the real width along each direction of
 * the basis. A width that is far greater than expected gives a new chord, and the steps are
 * repeated until no such width is left.
 *
 * Every step keeps the basis a basis of the same lattice. So a poor approximation can make the
 * search slow, but cannot make it wrong.
 */
#include "solve/lattice.h"

/* The power of ten that keeps a direction across a flat polytope from having no length at all. */
enum { FLATNESS = -40, STEP_COST = 500 };

typedef struct Lattice {
    Arena *arena;
    size_t size;
    Rat **basis;
    VEC(Rat *) chords;
    Rat **mu;   /* the Gram-Schmidt coefficients of the basis */
    Rat *norms; /* the squared lengths of its orthogonal parts */
    int64_t *budget;
} Lattice;

static Rat **identity(Arena *arena, size_t size) {
    Rat **rows = NEW_ARRAY(arena, Rat *, size);
    for (size_t i = 0; i < size; i++) {
        rows[i] = NEW_ARRAY(arena, Rat, size);
        for (size_t j = 0; j < size; j++)
            rows[i][j] = rat_int(arena, i == j);
    }
    return rows;
}

static Rat add_product(Arena *arena, Rat total, Rat a, Rat b) {
    return rat_sign(a) && rat_sign(b) ? rat_add(arena, total, rat_mul(arena, a, b)) : total;
}

static Rat dot(const Lattice *lattice, const Rat *a, const Rat *b) {
    Rat total = rat_int(lattice->arena, 0);
    for (size_t i = 0; i < lattice->size; i++)
        total = add_product(lattice->arena, total, a[i], b[i]);
    *lattice->budget -= (int64_t)(10 * lattice->size);
    return total;
}

static Rat inner_product(const Lattice *lattice, const Rat *a, const Rat *b) {
    Arena *arena = lattice->arena;
    Rat total = rat_mul(arena, rat_power_of_ten(arena, FLATNESS), dot(lattice, a, b));
    for (size_t i = 0; i < lattice->chords.count; i++) {
        const Rat *chord = lattice->chords.items[i];
        total = add_product(arena, total, dot(lattice, a, chord), dot(lattice, b, chord));
    }
    return total;
}

static void orthogonalise(Lattice *lattice) {
    Arena *arena = lattice->arena;
    for (size_t i = 0; i < lattice->size && *lattice->budget >= 0; i++) {
        for (size_t j = 0; j <= i; j++) {
            Rat part = inner_product(lattice, lattice->basis[i], lattice->basis[j]);
            for (size_t k = 0; k < j; k++)
                part = add_product(arena, part, rat_neg(arena, lattice->norms[k]),
                                   rat_mul(arena, lattice->mu[i][k], lattice->mu[j][k]));
            if (j < i)
                lattice->mu[i][j] = rat_div(arena, part, lattice->norms[j]);
            else
                lattice->norms[i] = part;
        }
    }
}

/* Takes from direction i the multiple of the earlier direction j that leaves it shortest. */
static void shorten(Lattice *lattice, size_t i, size_t j) {
    Arena *arena = lattice->arena;
    Rat factor = rat_neg(arena, rat_nearest(arena, lattice->mu[i][j]));
    for (size_t k = 0; k < lattice->size; k++)
        lattice->basis[i][k] =
            add_product(arena, lattice->basis[i][k], factor, lattice->basis[j][k]);
    for (size_t k = 0; k <= j; k++)
        lattice->mu[i][k] = add_product(arena, lattice->mu[i][k], factor, lattice->mu[j][k]);
}

/* Exchanges direction i with the one before, whose orthogonal part then has the given norm. */
static void exchange(Lattice *lattice, size_t i, Rat norm) {
    Arena *arena = lattice->arena;
    Rat **mu = lattice->mu;
    Rat *direction = lattice->basis[i];
    lattice->basis[i] = lattice->basis[i - 1];
    lattice->basis[i - 1] = direction;
    for (size_t k = 0; k + 1 < i; k++) {
        Rat coefficient = mu[i][k];
        mu[i][k] = mu[i - 1][k];
        mu[i - 1][k] = coefficient;
    }
    Rat old = mu[i][i - 1];
    Rat ratio = rat_div(arena, lattice->norms[i - 1], norm);
    mu[i][i - 1] = rat_mul(arena, old, ratio);
    lattice->norms[i] = rat_mul(arena, lattice->norms[i], ratio);
    lattice->norms[i - 1] = norm;
    for (size_t k = i + 1; k < lattice->size; k++) {
        Rat later = mu[k][i];
        mu[k][i] = add_product(arena, mu[k][i - 1], rat_neg(arena, old), later);
        mu[k][i - 1] = add_product(arena, later, mu[i][i - 1], mu[k][i]);
    }
}

static void reduce(Lattice *lattice) {
    Arena *arena = lattice->arena;
    orthogonalise(lattice);
    for (size_t i = 1; i < lattice->size && *lattice->budget >= 0;) {
        *lattice->budget -= (int64_t)(STEP_COST * lattice->size);
        for (size_t j = i; j--;)
            shorten(lattice, i, j);
        Rat mu = lattice->mu[i][i - 1];
        Rat before = lattice->norms[i - 1];
        Rat after = add_product(arena, lattice->norms[i], rat_mul(arena, mu, mu), before);
        if (rat_compare(rat_scale(arena, after, 4), rat_scale(arena, before, 3)) >= 0) {
            i++;
        } else {
            exchange(lattice, i, after);
            i -= i > 1;
        }
    }
}

static Linear form_of(const Lattice *lattice, const Rat *direction, const size_t *columns) {
    LinearTerm *terms = NEW_ARRAY(lattice->arena, LinearTerm, lattice->size);
    size_t count = 0;
    for (size_t i = 0; i < lattice->size; i++)
        if (rat_sign(direction[i]))
            terms[count++] = (LinearTerm){columns[i], direction[i]};
    return (Linear){rat_int(lattice->arena, 0), count, terms};
}

/* Measures a direction, and keeps the chord if it is far longer than the others let expect. */
static bool measure(Lattice *lattice, const Polytope *polytope, const size_t *columns,
                    const Rat *direction, LatticeDirection *result) {
    Arena *arena = lattice->arena;
    Linear form = form_of(lattice, direction, columns);
    const Rat *top = simplex_maximise(arena, polytope, form, lattice->budget);
    const Rat *bottom =
        simplex_maximise(arena, polytope, linear_negate(arena, form), lattice->budget);
    if (!top || !bottom)
        return false;
    *result = (LatticeDirection){
        form, {linear_value(arena, form, bottom), linear_value(arena, form, top)}};

    Rat width = rat_sub(arena, result->range.high, result->range.low);
    Rat expected = inner_product(lattice, direction, direction);
    if (rat_compare(rat_mul(arena, width, width), rat_scale(arena, expected, 4)) > 0) {
        Rat *chord = NEW_ARRAY(arena, Rat, lattice->size);
        for (size_t i = 0; i < lattice->size; i++)
            chord[i] = rat_sub(arena, top[columns[i]], bottom[columns[i]]);
        PUSH(arena, &lattice->chords, chord);
    }
    return true;
}

const LatticeDirection *lattice_directions(Arena *arena, const Polytope *polytope,
                                           const size_t *columns, size_t count, int64_t *budget) {
    Lattice lattice = {.arena = arena,
                       .size = count,
                       .basis = identity(arena, count),
                       .mu = identity(arena, count),
                       .norms = NEW_ARRAY(arena, Rat, count)};
    lattice.budget = budget;
    LatticeDirection *directions = NEW_ARRAY(arena, LatticeDirection, count);
    for (;;) {
        size_t known = lattice.chords.count;
        for (size_t i = 0; i < count; i++)
            if (!measure(&lattice, polytope, columns, lattice.basis[i], &directions[i]))
                return NULL;
        if (lattice.chords.count == known)
            return directions;
        reduce(&lattice);
    }
}
