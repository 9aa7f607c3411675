/*
 * A fast first attempt at a problem, by branch and bound on boxes in 64-bit integers.
 *
 * A box gives each unknown a range. Times and counts mostly grow with each param, so the corners of
 * a box usually tell all that matters, and no linear program is needed.
 */
#ifndef CCDTC_SOLVE_BOX_H
#define CCDTC_SOLVE_BOX_H

#include "solve/problem.h"

/*
 * The solution is uncertain if the work uses up `*budget`, or if a number overflows. Its point is
 * then the best that was found, if any.
 */
Solution box_maximise(Algebra *algebra, const Problem *problem, int64_t *budget);

#endif
