/*
 * Aligns two blocks as `diff` would. Parts that pair up become one, with a variant for each way in
 * which they differ, and the others stay in their own modes. Any alignment is correct; a good one
 * is small.
 */
#include "synth/merge.h"

#include "base/minmax.h"

/* Past so many pairs, only parts at the same place are compared. */
enum { MAX_PAIRS = 1 << 20 };

static bool same_variant(const Variant *a, const Variant *b) {
    return a->ticks == b->ticks && a->pattern == b->pattern &&
           predicate_equal(a->predicate, b->predicate) &&
           (!a->count || param_expr_equal(a->count, b->count));
}

/* The first part in which time passes, however deep. */
static const Part *first_timed(const Part *part) {
    for (size_t i = 0; i < part->body.count; i++) {
        const Part *inner = part->body.items[i];
        const Part *found =
            inner->kind == PART_STEP || inner->kind == PART_CALL ? inner : first_timed(inner);
        if (found)
            return found;
    }
    return NULL;
}

static unsigned gain(const Part *a, const Part *b);

static bool alike_inside(const Part *a, const Part *b) {
    if (span_equal(a->span, b->span))
        return true;
    const Part *first = first_timed(a), *second = first_timed(b);
    return first && second && gain(first, second);
}

/* About how many cells it saves to pair two parts; 0 if they must not be. */
static unsigned gain(const Part *a, const Part *b) {
    if (a->kind != b->kind)
        return 0;
    switch (a->kind) {
    case PART_SET:
        return a->pin == b->pin && a->level == b->level;
    case PART_STEP:
        if (same_variant(&a->variants.items[0], &b->variants.items[0]))
            return span_equal(a->span, b->span) ? 3 : 2;
        return a->is_long && b->is_long && span_equal(a->span, b->span) ? 3 : 0;
    case PART_CALL:
        return a->routine == b->routine ? 3 : 0;
    case PART_UNTIL:
        if (a->input != b->input || a->wanted != b->wanted)
            return 0;
        return alike_inside(a, b) ? 6 : 0;
    default:
        return alike_inside(a, b) ? 6 : 0;
    }
}

static void add_variant(Arena *arena, Part *part, const Variant *variant) {
    for (size_t i = 0; i < part->variants.count; i++) {
        Variant *known = &part->variants.items[i];
        if (same_variant(known, variant)) {
            known->modes = modes_union(known->modes, variant->modes);
            return;
        }
    }
    PUSH(arena, &part->variants, *variant);
}

static void absorb(Arena *arena, Part *part, const Part *added) {
    part->modes = modes_union(part->modes, added->modes);
    part->shortest = MIN_OF(part->shortest, added->shortest);
    part->shortest_body = MIN_OF(part->shortest_body, added->shortest_body);
    part->nests_until |= added->nests_until;
    part->offset = MIN_OF(part->offset, added->offset);
    for (size_t i = 0; i < added->variants.count; i++)
        add_variant(arena, part, &added->variants.items[i]);
    merge_block(arena, &part->body, &added->body);
    merge_block(arena, &part->otherwise, &added->otherwise);
}

/* Entry [i][j] is the most that can be gained from part i of `a` and part j of `b` onwards. */
static const unsigned *best_gains(Arena *scratch, const Block *a, const Block *b) {
    size_t row = b->count + 1;
    unsigned *best = NEW_ARRAY(scratch, unsigned, (a->count + 1) * row);
    for (size_t i = a->count; i--;)
        for (size_t j = b->count; j--;) {
            unsigned *here = &best[i * row + j];
            *here =
                MAX_OF(MAX_OF(here[1], here[row]), here[row + 1] + gain(a->items[i], b->items[j]));
        }
    return best;
}

void merge_block(Arena *arena, Block *shared, const Block *added) {
    if (!shared->count || !added->count) {
        *shared = added->count ? *added : *shared;
        return;
    }
    Arena *scratch = arena_new();
    const unsigned *best =
        shared->count * added->count <= MAX_PAIRS ? best_gains(scratch, shared, added) : NULL;
    size_t row = added->count + 1, i = 0, j = 0;
    Block merged = {0};
    while (i < shared->count && j < added->count) {
        const unsigned *here = best ? &best[i * row + j] : NULL;
        unsigned paired = gain(shared->items[i], added->items[j]);
        if (paired && (!here || *here == here[row + 1] + paired)) {
            absorb(arena, shared->items[i], added->items[j++]);
            PUSH(arena, &merged, shared->items[i++]);
        } else if (here ? *here == here[row] : i <= j) {
            PUSH(arena, &merged, shared->items[i++]);
        } else {
            PUSH(arena, &merged, added->items[j++]);
        }
    }
    while (i < shared->count)
        PUSH(arena, &merged, shared->items[i++]);
    while (j < added->count)
        PUSH(arena, &merged, added->items[j++]);
    *shared = merged;
    arena_free(scratch);
}
