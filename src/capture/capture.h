/*
 * A recorded waveform, read once from start to end: a VCD, or a logic analyser's CSV.
 *
 *     Capture *capture = capture_open(diags, file, path, NULL);     the header: channels and units
 *     ChannelMap *hookup = channel_map_new(capture, design, options);        which channels show
 * which pin capture_play(capture, sampler_new(capture, hookup, ...));     the rest, as a stream
 *     capture_close(capture);
 *
 * What cannot be read is an error at its line, and ends the reading. Nothing is guessed.
 */
#ifndef CCDTC_CAPTURE_CAPTURE_H
#define CCDTC_CAPTURE_CAPTURE_H

#include "capture/lines.h"

enum { MAX_CHANNELS = 1 << 20, MAX_CHANNEL_WIDTH = 1 << 20, MAX_NAME_LENGTH = 4096 };

/* A bit, counted from the right of a value, and where the sampler keeps it. */
typedef struct Tap {
    size_t bit, slot;
} Tap;

/* What takes values. Several channels of a VCD may share one. */
typedef struct Variable {
    size_t width; /* 0 for a CSV's column, whose numbers are as wide as they need to be */
    VEC(Tap) taps;
} Variable;

typedef struct Channel {
    const char *path; /* with its scopes and without its indexes: "tb.dut.V2" */
    bool has_indexes;
    int64_t left, right; /* the indexes of its two ends */
    Variable *variable;
} Channel;

typedef struct Sampler Sampler;

typedef struct Capture {
    Arena *arena;
    Lines lines;
    VEC(Channel) channels;

    Rat unit;          /* of the stream's times, in seconds */
    Rat epoch;         /* the time, as the file gives it, that the stream calls 0 */
    Rat sample_period; /* NULL where the file states none */
    bool is_own;       /* written by ccdtc */

    /* The reader of the format. */
    void *reader;
    void (*read_body)(struct Capture *capture, Sampler *sampler);
} Capture;

/*
 * Reads the header, telling the format by its content. NULL after an error. `time_unit` is NULL, or
 * the seconds that 1 in the file's times, or else one row, stands for.
 */
Capture *capture_open(Diagnostics *diags, FILE *file, const char *path, Rat time_unit);

/* Gives the sampler's sink one whole stream, or none. False after an error. */
bool capture_play(Capture *capture, Sampler *sampler);

/* Leaves the file open. */
void capture_close(Capture *capture);

/* For the readers. A name may end in its indexes: "V2[1:0]". False after an error at `place`. */
bool capture_add_channel(Capture *capture, Slice place, const char *name, Variable *variable);

/* Splits "V2[1:0]" or "V2[1]" into the path and the indexes; any other name is all path. */
Channel channel_named(Arena *arena, const char *name);

/* With its indexes. */
const char *channel_text(Arena *arena, const Channel *channel);

#endif
