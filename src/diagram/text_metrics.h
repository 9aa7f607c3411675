/*
 * Estimates how wide a text is in a figure. No font is read, so the estimates err on the wide side.
 */
#ifndef CCDTC_DIAGRAM_TEXT_METRICS_H
#define CCDTC_DIAGRAM_TEXT_METRICS_H

#include "base/text.h"

/* The three named fonts have the same character widths. */
#define FIGURE_FONTS "Helvetica, Arial, 'Liberation Sans', sans-serif"

/* Font sizes in pixels. Titles and the names of pins are bold. */
enum { SMALL_FONT_SIZE = 10, LABEL_FONT_SIZE = 11, NAME_FONT_SIZE = 12, TITLE_FONT_SIZE = 15 };

/* In pixels, like each `room` below. */
int estimated_width(const char *text, int size);

/* The text, cut short with "..." if it is wider than `room`. */
const char *truncate_to_width(Arena *arena, const char *text, int size, int room);

/* Lines no wider than `room`, broken at spaces where possible. A NULL text gives no lines. */
typedef VEC(const char *) TextLines;
TextLines wrap_to_width(Arena *arena, const char *text, int size, int room);

#endif
