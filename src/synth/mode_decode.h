/* Logic that tells from the bits of the mode's number which mode it is. */
#ifndef CCDTC_SYNTH_MODE_DECODE_H
#define CCDTC_SYNTH_MODE_DECODE_H

#include "synth/arithmetic.h"

/* High in the modes `in`, low in the rest of `known`, and either for any other number. */
Net *decode_mode_among(ParamNets *nets, Modes in, Modes known);

/* High in the modes `in`, and low for any other number. */
Net *decode_mode_exactly(ParamNets *nets, Modes in);

#endif
