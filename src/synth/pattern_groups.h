/* Sorts the states that play patterns into groups. */
#ifndef CCDTC_SYNTH_PATTERN_GROUPS_H
#define CCDTC_SYNTH_PATTERN_GROUPS_H

#include "synth/control.h"

/* What a group plays in some of the modes: NULL where its states are plain holds. */
typedef struct GroupVariant {
    Modes modes;
    const Pattern *pattern;
} GroupVariant;

/* States that play the same pattern in any one mode, such as all the runs of pixels. */
typedef struct PatternGroup {
    const char *name;  /* that of its first pattern, with _etc if it has others */
    const char *place; /* what labels call the entry into any of its states */
    VEC(GroupVariant) variants;
    VEC(const FsmState *) states;
    Modes modes;
    Transition arrival; /* into any of its states */
    int earliest;       /* clock of the frame */
} PatternGroup;
typedef VEC(PatternGroup) PatternGroups;

PatternGroups pattern_groups_of(const Controller *control);

#endif
