/*
 * Makes the two kinds of figure that come from a design: an excerpt of a mode, and a broken rule.
 *
 * The modules of this folder work in this order. excerpt.h chooses the part of a mode to show, and
 * fold.h chooses the strips of time (axis.h) that stand for it. replay.h plays those strips into a
 * figure (figure.h), and marks.h adds the rules' measurements. layout.h then gives everything a
 * position, and svg.h writes the result. dump.h and wavedrom.h export an excerpt without making a
 * figure.
 */
#ifndef CCDTC_DIAGRAM_DRAW_H
#define CCDTC_DIAGRAM_DRAW_H

#include "diagram/excerpt.h"
#include "diagram/figure.h"

enum { DEFAULT_MAX_CHANGES = 10000000 };

/* Which times and pins of an excerpt to show. */
typedef struct View {
    bool has_window; /* if false, the whole excerpt is shown, folded if the format allows */
    Window window;   /* in the scenario's ticks, and within the excerpt */
    PinList pins;    /* if this is empty, the format's default pins are shown */
    int64_t max_changes;
} View;

/* One strip that covers the view's window, or the whole excerpt if there is no window. */
Strips view_strip(Arena *arena, const Excerpt *excerpt, const View *view);

/* Reports an error and returns false if the strips hold more than `view->max_changes` changes. */
bool view_allows(Diagnostics *diags, const Excerpt *excerpt, const View *view,
                 const Strips *strips);

/*
 * Returns NULL, after an error, if view_allows() refuses the figure. Rules that the frame breaks
 * outside the figure are named at its foot.
 */
Figure *draw_excerpt(Diagnostics *diags, const Outcomes *outcomes, const Excerpt *excerpt,
                     const View *view);

/* Draws the prover's witness. Returns NULL unless the rule fails in the frame and has a witness. */
Figure *draw_failure(Arena *arena, const Outcomes *outcomes, size_t frame, size_t rule);

#endif
