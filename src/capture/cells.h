/* Splits one line of a CSV into cells. */
#ifndef CCDTC_CAPTURE_CELLS_H
#define CCDTC_CAPTURE_CELLS_H

#include "capture/lines.h"

typedef VEC(Slice) CsvCells;

/* Overwrites `cells`. A cell loses its quotes and outer spaces. Empty last cells are dropped. */
void cells_split(Arena *arena, Slice line, char separator, CsvCells *cells);

#endif
