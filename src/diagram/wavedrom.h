/* Writes an excerpt as WaveJSON, the input of WaveDrom. */
#ifndef CCDTC_DIAGRAM_WAVEDROM_H
#define CCDTC_DIAGRAM_WAVEDROM_H

#include "diagram/draw.h"

/*
 * WaveDrom draws whole cycles, and one cycle is made the longest time that divides every hold. Long
 * holds become gaps, and so do folded loops unless the view has a window. An extra lane at the
 * bottom says what each gap stands for. Reports an error and returns NULL if the excerpt is still
 * too long.
 */
const char *wavedrom_text(Diagnostics *diags, const Excerpt *excerpt, const View *view);

#endif
