/* Figures of a design: of a passage, and of a rule's failure. */
#ifndef CCDTC_DIAGRAM_DRAW_H
#define CCDTC_DIAGRAM_DRAW_H

#include "diagram/excerpt.h"
#include "diagram/figure.h"

enum { DEFAULT_MAX_CHANGES = 10000000 };

/* What to show of a passage. */
typedef struct View {
    bool has_window; /* otherwise the whole passage, folded where the format allows it */
    Window window;   /* in the scenario's ticks, and within the passage */
    PinList pins;    /* none for the usual ones */
    int64_t max_changes;
} View;

/* The window, or else the whole passage. */
Strips view_strip(Arena *arena, const Excerpt *excerpt, const View *view);

/* False, with an error, if the strips hold more changes than the view allows. */
bool view_allows(Diagnostics *diags, const Excerpt *excerpt, const View *view,
                 const Strips *strips);

/* NULL after such an error. Rules that are broken elsewhere in the frame are named at the foot. */
Figure *draw_excerpt(Diagnostics *diags, const Outcomes *outcomes, const Excerpt *excerpt,
                     const View *view);

/* Around the witness of the rule in that frame. NULL unless it fails there and has one. */
Figure *draw_failure(Arena *arena, const Outcomes *outcomes, size_t frame, size_t rule);

#endif
