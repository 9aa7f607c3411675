/* When each pin takes each level. */
#ifndef CCDTC_SYNTH_SETTINGS_H
#define CCDTC_SYNTH_SETTINGS_H

#include "synth/control.h"

/* Of the settings of a pin that show in the same tick, the one of the highest rank was made last.
 */
typedef enum Rank {
    RANK_PATTERN_END,
    RANK_BETWEEN_STEPS,
    RANK_FRAME_START,
    RANK_PATTERN,
    RANK_COUNT,
} Rank;

/* A pin takes a level in the ticks in which `when` is high. */
typedef struct Setting {
    Level level;
    Rank rank;
    Lanes when;
} Setting;
typedef VEC(Setting) Settings;

/* One list for each pin. Registers that lag the steps are stamped in `pipeline`. */
const Settings *settings_collect(Control *control, Pipeline *pipeline);

#endif
