/* Plays only the strips of a scenario that a diagram shows. */
#ifndef CCDTC_DIAGRAM_REPLAY_H
#define CCDTC_DIAGRAM_REPLAY_H

#include "diagram/axis.h"
#include "trace/player.h"

/*
 * Gives the sink one stream for all the strips. All the changes that a break leaves out are
 * replaced by a single change, one tick before the next strip.
 */
void replay(Arena *arena, const Design *design, const Scenario *scenario, const Strips *strips,
            Sink sink);

typedef struct ChangeCount {
    int64_t all;
    int64_t of_pins; /* the changes that involve one of the given pins */
} ChangeCount;

/* Counts the changes that replay() would give. Counting stops soon after `all` exceeds `limit`. */
ChangeCount replay_count(const Design *design, const Scenario *scenario, const Strips *strips,
                         PinSet pins, int64_t limit);

/* Whether replay() would give more than `limit` changes. */
bool replay_exceeds(const Design *design, const Scenario *scenario, const Strips *strips,
                    int64_t limit);

#endif
