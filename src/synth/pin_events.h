/* When each pin takes each level. */
#ifndef CCDTC_SYNTH_PIN_EVENTS_H
#define CCDTC_SYNTH_PIN_EVENTS_H

#include "synth/control.h"

/* Of the events of one pin that show in the same tick, the one with the highest rank wins. */
typedef enum PinEventRank {
    RANK_PATTERN_END,
    RANK_BETWEEN_STATES,
    RANK_FRAME_START,
    RANK_PATTERN,
    RANK_COUNT,
} PinEventRank;

/* A pin takes a level in the ticks in which `when` is high. */
typedef struct PinEvent {
    Level level;
    PinEventRank rank;
    Lanes when;
} PinEvent;
typedef VEC(PinEvent) PinEvents;

/* Adds what the SET ops do to `events`, which holds one list for each pin. */
void collect_set_events(Controller *control, PinEvents *events);

#endif
