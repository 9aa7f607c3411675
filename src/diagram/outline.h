/*
 * Folds a passage so that it fits a page: which strips of it are shown, and what they are called.
 * The work does not grow with the loops' counts.
 */
#ifndef CCDTC_DIAGRAM_OUTLINE_H
#define CCDTC_DIAGRAM_OUTLINE_H

#include "diagram/excerpt.h"
#include "diagram/figure.h"

typedef struct Outline {
    Strips strips; /* from the passage's start to its end */
    Brackets brackets;
    size_t pieces; /* the holds and unfolded loops that it shows: a measure of the room it needs */
} Outline;

/*
 * For a drawing. Loops show their first round or two; where there is no room for such detail, the
 * inner ones run on as bands. A band or hold that would crowd out the rest gets a break.
 */
Outline outline_to_draw(Arena *arena, const Excerpt *excerpt);

/* With every loop folded and no hold cut. False if that takes more than `most` pieces. */
bool outline_in_detail(Arena *arena, const Excerpt *excerpt, size_t most, Outline *outline);

#endif
