/* Sorts the steps that play patterns into voices. */
#ifndef CCDTC_SYNTH_VOICES_H
#define CCDTC_SYNTH_VOICES_H

#include "synth/control.h"

/* What a voice plays in some of the modes: NULL where its steps are plain holds. */
typedef struct Tune {
    Modes modes;
    const Pattern *pattern;
} Tune;

/* Steps that play the same pattern in any one mode, such as all the runs of pixels. */
typedef struct Voice {
    const char *name;
    VEC(Tune) tunes;
    VEC(const Step *) steps;
    Modes modes;
    Flow arrival; /* into any of its steps */
    int earliest; /* clock of the frame */
} Voice;
typedef VEC(Voice) Voices;

Voices voices_of(const Control *control);

#endif
