/*
 * Edges on their way through the drivers.
 *
 * An edge is held back until no later one can overtake it, and is then handed to the watch, in the
 * order of arrival at the sensor. So the watch runs a few ticks behind the ports, and a measurement
 * is a number of ticks plus the time between the moments at its two ends.
 */
#ifndef CCDTC_PROVE_TRANSIT_H
#define CCDTC_PROVE_TRANSIT_H

#include "prove/delays.h"

enum { MAX_PARCELS = 96 };

/* A new level for a pin, or the on-chip ties of another frame. */
typedef struct Parcel {
    Moment moment;
    uint16_t sender; /* 1 + the frame that sent it; 0 for the one that is running */
    uint16_t pin;    /* MAX_PINS for ties */
    uint16_t value;  /* the level, or the frame */
} Parcel;

/* Where a measurement has been so far. */
typedef struct Marks {
    Moment lead, start, end;
} Marks;

/* The part of a watch's state that only delays need. It has no padding before `parcels` ends. */
typedef struct Flight {
    uint64_t sent, sensed; /* packed levels: at the ports in the last tick, and at the sensor */
    uint16_t ties_sent, ties_sensed; /* the frames whose on-chip ties these are */
    Marks marks;
    uint16_t owner; /* the `sender` of the edge at which the measurement started */
    uint16_t count;
    Parcel parcels[MAX_PARCELS];
} Flight;

/* Flights are known by number. */
typedef struct Transit {
    Arena *arena;
    Delays *delays;
    VEC(const Flight *) flights;
    Map numbers;
} Transit;

/* Flight 0 is all zeros. */
Transit *transit_new(Arena *arena, Delays *delays);

uint32_t transit_keep(Transit *transit, const Flight *flight);
void transit_load(const Transit *transit, uint32_t number, Flight *flight);

/* Only its first `count` parcels exist. */
const Flight *transit_peek(const Transit *transit, uint32_t number);

/* DelayGroups count from 0 here. */
void flight_send(const Transit *transit, Flight *flight, size_t lane, size_t pin, size_t value);

/* The ticks until a parcel is due: 0 if one is, INT64_MAX if there is none. */
int64_t flight_quiet(const Transit *transit, const Flight *flight);

/* Moves the parcels that arrive first, all in one instant, to `arrived`. The newest comes last. */
size_t flight_take(const Transit *transit, Flight *flight, Parcel *arrived);

#endif
