/*
 * Times the excursions of a rating whose pins have ramps.
 *
 * An excursion is a stay in the states whose levels are beyond the lasting range, timed between the
 * middles of its edges, plus a lead before it and a lag after it. Take `SUB <= 15 V`, and a pulse
 * from 10 V to 40 V whose ramps take 6 us. Each ramp is above 15 V for 2 us on the far side of its
 * middle, so the lead and the lag are both 2 us. With `SUB <= 35 V` they would both be -2 us.
 *
 * With one pin, each kind of edge has its own lead or lag, and the result is exact. With more, the
 * greatest lead and the greatest lag are added to the longest stay, which is safe.
 */
#ifndef CCDTC_PROVE_RAMP_EXCURSION_H
#define CCDTC_PROVE_RAMP_EXCURSION_H

#include "prove/excursion.h"
#include "prove/overlaps.h"

/* `own` are the overlaps whose anchors the frame sends. */
void check_ramp_excursions(Arena *arena, SensorModel *model, size_t frame, Overlaps own,
                           bool is_corner);

/* The longest excursion that can start in the frame, under its own bounds. */
Stay longest_ramp_excursion(Arena *arena, SensorModel *model, size_t frame, Overlaps own);

#endif
