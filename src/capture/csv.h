/*
 * Reads a logic analyser's CSV, which has a column for each channel, and a row for each change or
 * for each sample.
 *
 * There is no standard, so the header has to be found among title lines and comments. It is the
 * first line that names a time column, such as "Time [s]", or else the line before the first row of
 * numbers. That line also decides the separator. sigrok may name its channels only in a comment.
 *
 * Times become integers without passing through floating point. With "Time [s]", for example, the
 * unit is a picosecond: the cell 1.5e-6 becomes 1500000, less the time of the first row.
 */
#ifndef CCDTC_CAPTURE_CSV_H
#define CCDTC_CAPTURE_CSV_H

#include "capture/capture.h"

/* Reads up to the first row of values. False after an error. */
bool csv_read_header(Capture *capture, Rat time_unit);

#endif
