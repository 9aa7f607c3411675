/* Which bits of a capture show which pin. */
#ifndef CCDTC_CAPTURE_CHANNEL_MAP_H
#define CCDTC_CAPTURE_CHANNEL_MAP_H

#include "capture/capture.h"
#include "tree/design.h"

/* One bit of a port. */
typedef struct Lead {
    size_t slot; /* in the sampler */
    bool is_inverted;
} Lead;

/* A whole port, from its highest bit down. */
typedef struct Feed {
    const char *text; /* as --map would name it */
    VEC(Lead) leads;
} Feed;

/*
 * None for what was not captured. Several where the name recurs further down in one hierarchy, as
 * a port does: that is ambiguous only if they ever differ.
 */
typedef VEC(Feed) Feeds;

typedef struct ChannelMap {
    const Design *design;
    Feeds *pins; /* for each pin */
    size_t slot_count;
    bool is_at_sensor; /* past the drivers, so a pin shows its level's number and not its code */

    /* Each may be missing. `running` comes only in ccdtc's own dumps: see trace/vcd.h. */
    Feeds reset, busy, running;
} ChannelMap;

typedef struct ChannelMapOptions {
    const char *const *maps; /* "PIN=[!]path[bit]", with commas between the bits of a wider port */
    size_t map_count;
    const char *scope; /* names are matched only within it; may be NULL */
    bool is_at_sensor;
} ChannelMapOptions;

/* Adds the taps to the capture's variables. NULL after an error. */
ChannelMap *channel_map_new(Capture *capture, const Design *design, ChannelMapOptions options);

/* "tb.clk, tb.rst and 40 more": the channels that show no pin, or "" if all do. */
const char *spare_channels_text(const Capture *capture);

#endif
