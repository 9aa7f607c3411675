/* A passage as WaveJSON, the input of WaveDrom. */
#ifndef CCDTC_DIAGRAM_WAVEDROM_H
#define CCDTC_DIAGRAM_WAVEDROM_H

#include "diagram/draw.h"

/*
 * One cycle is the longest time that divides every hold. Without a window, loops are folded; long
 * holds always are. A last lane says what each gap stands for. NULL, with an error, if that is
 * still too long.
 */
const char *wavedrom_text(Diagnostics *diags, const Excerpt *excerpt, const View *view);

#endif
