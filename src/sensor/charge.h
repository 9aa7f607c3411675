/*
 * Charge on its way out of the sensor, and the counts of the charge that was lost.
 *
 * Beside its amount of charge, a packet carries the number of the scene's pixels that it is made
 * of. Each such pixel ends up either in the picture or in one of the counts of losses. Faults are
 * therefore found even where the scene is black.
 */
#ifndef CCDTC_SENSOR_CHARGE_H
#define CCDTC_SENSOR_CHARGE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct Packet {
    float charge;
    uint32_t pixels;
    uint16_t first_column, last_column; /* in the scene; valid only if `pixels` is above 0 */
} Packet;

static inline void packet_add(Packet *sum, const Packet *more) {
    if (more->pixels && (!sum->pixels || more->first_column < sum->first_column))
        sum->first_column = more->first_column;
    if (more->pixels && (!sum->pixels || more->last_column > sum->last_column))
        sum->last_column = more->last_column;
    sum->charge += more->charge;
    sum->pixels += more->pixels;
}

/* What one stage of an output holds: the summing well, the sense node or a track-and-hold. */
typedef struct Video {
    Packet packet;
    uint32_t unsampled; /* how many of its pixels no sample has taken and no later stage holds */
    uint32_t cells;     /* how many of the register's cells it is the sum of */
    uint32_t resets;    /* how many resets came before it, which tells one video from the next */
    bool is_mixed;      /* charge from several columns had already merged in the register */
    bool is_in_line;    /* it arrived while the grabber's line was valid */
} Video;

/* The rows that have entered the horizontal register since it last moved. */
typedef struct LoadedRows {
    uint32_t rows;
    bool has_scene; /* one of them held a row of the scene */
    bool is_stale;  /* one of them held rows of the scene from more than one exposure */
    uint16_t first_row, last_row; /* in the scene; valid only if `has_scene` */
} LoadedRows;

/* The charge that did not reach the picture. Each count is of the scene's pixels, or of rows. */
typedef struct ChargeLosses {
    int64_t dumped_rows, dumped_scene_rows;
    int64_t skipped;               /* cleared between lines, as windows and flushes do */
    int64_t unsampled;             /* came and went within a line, with no sample */
    int64_t unmarked;              /* sampled, but not as active pixels */
    int64_t spilled_rows, spilled; /* clocked off an edge that has no output */
    int64_t unread_rows, unread;   /* left in the array, and in the horizontal register */
} ChargeLosses;

#endif
