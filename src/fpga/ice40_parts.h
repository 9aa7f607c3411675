/* What Lattice's data sheets and Project IceStorm say of each iCE40 part and package. */
#ifndef CCDTC_FPGA_ICE40_PARTS_H
#define CCDTC_FPGA_ICE40_PARTS_H

#include "base/text.h"

/* The PLL's errors, for outputs of up to `top_mhz` that the row before does not cover. */
typedef struct Ice40PllErrors {
    int top_mhz;
    int duty_percent;              /* how far the duty cycle can be from 50 % */
    int jitter_ps, jitter_percent; /* the period's, from peak to peak; one of the two is 0 */
} Ice40PllErrors;

typedef struct Ice40Series {
    const char *prefix; /* of its parts' names */
    const Ice40PllErrors *pll_errors;
    bool has_oscillator;

    /* The clocks, in MHz, that an ungeared sequencer and DDR outputs usually meet; for advice. */
    int core_mhz, ddr_mhz;
} Ice40Series;

/* Each member is a list for ice40_list_has(). */
typedef struct Ice40Package {
    const char *parts, *names; /* as nextpnr has them */
    const char *pll_pins;      /* for each PLL, the pin whose input path it takes */
    const char *configuration_pins, *open_drain_pins;
    const char *pins; /* every I/O pin */
} Ice40Package;

/* The parts' names, in lower case. Ends with NULL. */
extern const char *const ice40_parts[];

/* `part` is one of ice40_parts, here and below. */
const Ice40Series *ice40_series(const char *part);

/* NULL if the part does not come in that package, whose name may be in any case. */
const Ice40Package *ice40_package(Arena *arena, const char *part, const char *name);

/* The names of all the packages that the part comes in. */
Strings ice40_package_names(Arena *arena, const char *part);

/* How fast a pad can toggle, in MHz, at an I/O standard. NULL stands for 3.3 V. */
int ice40_output_mhz(const char *standard);
enum { ICE40_INPUT_MHZ = 250 };

/* A list is words with a space between them, where "A5-7" stands for "A5 A6 A7". */
Strings ice40_list_words(Arena *arena, const char *list);
bool ice40_list_has(Arena *arena, const char *list, const char *word);

#endif
