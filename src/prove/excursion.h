/* Checks the length of each excursion: a time for which a rule holds only through its `except`. */
#ifndef CCDTC_PROVE_EXCURSION_H
#define CCDTC_PROVE_EXCURSION_H

#include "prove/offset.h"

/* `bounds` and `fits` have an entry for each frame, which is NULL where the rule does not apply. */
void check_excursions(const ProofContext *proof, const RuleBounds *const *bounds,
                      const BoundFit *const *fits, bool is_corner);

/* The excursions that start in one frame, and what to do with them. */
typedef struct ExcursionCheck {
    size_t frame;
    const RuleBounds *bounds;
    Rat added; /* the seconds by which ramps lengthen each, or NULL */
    bool is_corner;
    bool only_times; /* nothing is judged; `bounds` may then be NULL, and `frame` ANY_FRAME */
} ExcursionCheck;

/* A time at the sensor. `seconds` is NULL if there is none, or if it has no limit. */
typedef struct Stay {
    Rat seconds;
    bool is_endless;
} Stay;

Stay stay_longer(Stay a, Stay b);

/* Judges the longest of some excursions, to which the delays add `offset`, and returns its time. */
Stay judge_excursion(const ProofContext *proof, const ExcursionCheck *check, SearchResult longest,
                     DelayOffset offset);

/* The same for each time for which a condition holds at the sensor, in all regions of the delays.
 */
Stay judge_stays(const ProofContext *proof, const ExcursionCheck *check, const Condition *within);

/* The shortest such time in any frame. */
Stay shortest_stay(const ProofContext *proof, const Condition *within);

#endif
