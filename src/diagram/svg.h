/* Writes a figure as SVG. */
#ifndef CCDTC_DIAGRAM_SVG_H
#define CCDTC_DIAGRAM_SVG_H

#include "base/text.h"
#include "diagram/figure.h"

/*
 * Writes one `svg` element. It has no ids, style sheets or links, so it can be a file by itself or
 * one of several in an HTML page.
 */
void svg_write(Text *out, const Figure *figure);

#endif
