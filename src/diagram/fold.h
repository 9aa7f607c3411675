/*
 * Folds an excerpt so that it fits on a page: chooses the strips of time to show, and the brackets
 * that name them. The work does not grow with the loops' counts.
 */
#ifndef CCDTC_DIAGRAM_FOLD_H
#define CCDTC_DIAGRAM_FOLD_H

#include "diagram/excerpt.h"
#include "diagram/figure.h"

typedef struct Folding {
    Strips strips; /* from the excerpt's start to its end */
    Brackets brackets;
    size_t pieces; /* how many holds and bands are shown, which tells how wide to draw */
} Folding;

/*
 * Folds for a drawing. Each loop shows only its first iterations. If there is no room for so much
 * detail, the inner loops are left unfolded and become bands. A band or a hold that would crowd out
 * the rest is shortened by a break.
 */
Folding fold_for_drawing(Arena *arena, const Excerpt *excerpt);

/* Folds every loop and shortens no hold. Returns false if that leaves over `max_pieces` pieces. */
bool fold_in_detail(Arena *arena, const Excerpt *excerpt, size_t max_pieces, Folding *folding);

#endif
