/* Turns the bits that a reader sets into a stream of states, and notes where pins were unknown. */
#ifndef CCDTC_CAPTURE_SAMPLER_H
#define CCDTC_CAPTURE_SAMPLER_H

#include "capture/channel_map.h"
#include "trace/stream.h"

enum { MAX_CAPTURE_STATES = 1 << 17 };

typedef enum Bit { BIT_LOW, BIT_HIGH, BIT_UNKNOWN } Bit;

/* The stretches in which a captured pin was X or Z, or showed a code that means no level. */
typedef struct Blanks {
    int64_t count, first, total;
    int64_t since; /* of the one that is open, or -1 */
} Blanks;

struct Sampler {
    uint64_t *words; /* the Bit of each slot, in two bits */
    size_t word_count;
    bool is_dirty;
    int64_t time; /* of the bits that are being set */

    Capture *capture;
    const ChannelMap *channel_map;
    size_t frame; /* what runs where the capture does not say otherwise */
    Sink sink;
    States states;
    struct Meaning *meanings; /* a cache, by the hash of the words */
    uint64_t *keys;           /* the words of each */
    const State *state;       /* NULL until the stream has begun */
    bool has_blanks;
    size_t batched;
    Change batch[BATCH_SIZE];

    /* For the caller, after the end. */
    int64_t start;
    PinSet seen;    /* the pins that were known at some time */
    bool has_edges; /* some pin went from one known level to another */
    Blanks *blanks; /* for each pin */
};

/* The sink's requests to stop are not heeded: the whole capture is always read. */
Sampler *sampler_new(Capture *capture, const ChannelMap *channel_map, size_t frame, Sink sink);

static inline void sampler_set(Sampler *sampler, size_t slot, Bit bit) {
    uint64_t *word = &sampler->words[slot / 32];
    unsigned shift = slot % 32 * 2;
    *word = (*word & ~(UINT64_C(3) << shift)) | (uint64_t)bit << shift;
    sampler->is_dirty = true;
}

/* Passes on the bits as they stand. */
void sampler_settle(Sampler *sampler);

/* What is set from now on holds from `time`, which is not earlier than before. */
static inline void sampler_move(Sampler *sampler, int64_t time) {
    if (time != sampler->time && sampler->is_dirty)
        sampler_settle(sampler);
    sampler->time = time;
}

/* Ends the stream at the time last moved to. If no pin ever had a value, there is no stream. */
void sampler_end(Sampler *sampler);

#endif
