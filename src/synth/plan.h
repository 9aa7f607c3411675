/*
 * The timing tree in the form that the circuit runs: blocks of parts.
 *
 * Time passes only in steps. A step lasts a constant time, in which it may play a short pattern
 * over and over, so a row of pixels is one step. All the modes share one plan, in which each
 * part says which modes run it and how it differs among them.
 */
#ifndef CCDTC_SYNTH_PLAN_H
#define CCDTC_SYNTH_PLAN_H

#include "base/diag.h"
#include "synth/modes.h"
#include "tree/design.h"

enum {
    MAX_PARTS = 50000,
    MAX_PERIOD = 32, /* of a pattern, in clocks */
    MAX_GEAR = 8,
    LONG_STEP = 4, /* a step of at least so many clocks is timed; a shorter one has no pattern */
    MAX_SLACK = 6,
    MARGIN = 20,   /* what steers a step stands still for so many of its last clocks, or for all */
    FAR = 1 << 10, /* times that only say how much slack there is stop at this */
};

/* `pin` takes `level` from tick `phase` of the period. The period itself means "after its end". */
typedef struct Stroke {
    uint16_t phase, pin, level;
} Stroke;

/* Equal patterns are the same object. */
typedef struct Pattern {
    const char *wave; /* the first in which it was found */
    unsigned period;
    VEC(Stroke) changes; /* by phase and pin, each pair at most once */
} Pattern;

typedef enum PartKind {
    PART_SET,
    PART_STEP,
    PART_LOOP,
    PART_CHOOSE,
    PART_UNTIL,
    PART_CALL
} PartKind;

/* What a step, a loop or a choice is in some of the modes. */
typedef struct Variant {
    Modes modes;
    int64_t ticks; /* a whole number of periods */
    const Pattern *pattern;
    const ParamExpr *count;
    const Predicate *predicate;
} Variant;

typedef struct Part Part;
typedef VEC(Part *) Block;

/* A wave that is built once, for all its calls. It takes at least one clock. */
typedef struct Routine {
    const char *name;
    Span span;
    Modes modes;
    Block body;
    Block calls;
    unsigned earliest; /* tick of the frame at which it can start */
    unsigned height;   /* how deeply loops nest in it */
    size_t visit;      /* scratch for walks */
} Routine;

struct Part {
    PartKind kind;
    size_t id; /* below Plan.part_count */
    Span span;
    const char *wave; /* the wave or frame in which it is written */
    Modes modes;
    VEC(Variant) variants;

    size_t pin; /* of a SET */
    Level level;
    size_t input; /* of an UNTIL */
    bool wanted, nests_until;
    bool is_long; /* of a step: in all of its modes or in none */
    Block body, otherwise;
    Routine *routine;

    /* The least of all its modes, in ticks and at most FAR. */
    unsigned shortest, shortest_body;
    unsigned offset;   /* from the start of its routine or frame */
    unsigned earliest; /* from the start of the frame */

    unsigned height; /* of a loop: how deeply loops nest in its body */
};

typedef struct Plan {
    unsigned gear;
    unsigned slack; /* the clocks of the shortest long step, at most MAX_SLACK */
    Block startup, idle, modes;
    Modes kept;
    Block steps, loops; /* all that can be reached, in the order of the description */
    size_t part_count;
} Plan;

/* NULL after a located error: more than MAX_PARTS, or a loop too brief for the gear. */
const Plan *plan_build(const Design *design, unsigned gear, Diagnostics *diags);

#endif
