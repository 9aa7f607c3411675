/* The horizontal register, whole or in two halves, with the outputs at its ends. */
#ifndef CCDTC_SENSOR_HORIZONTAL_H
#define CCDTC_SENSOR_HORIZONTAL_H

#include "sensor/array.h"
#include "sensor/output.h"
#include "sensor/phases.h"

/*
 * One half of the register, or all of a register that is not split. The cells are a ring buffer, so
 * a step moves only an index.
 */
typedef struct RegisterHalf {
    PhaseTracker phases;
    ConditionMask dump;
    RegisterEnd forwards;
    Packet *cells;
    size_t length;
    size_t nearest; /* the index of the cell that is at the near end */
} RegisterHalf;

typedef struct HorizontalRegister {
    ConditionMask watched; /* nothing happens unless one of these changes */
    ConditionMask moving;  /* the watched conditions that move or drain the cells */
    const Structure *structure;
    ChargeLosses *losses;
    size_t half_count, output_count;
    RegisterHalf halves[END_COUNT];
    SensorOutput outputs[END_COUNT];
    LoadedRows load;
    bool has_moved; /* the cells have moved, or been drained, since the last row came */
} HorizontalRegister;

/* All of `line` holds while the grabber takes a line. */
HorizontalRegister horizontal_new(ConditionTable *table, const Structure *structure,
                                  ConditionMask line, ChargeLosses *losses);

void horizontal_start(HorizontalRegister *horizontal, ConditionMask holding);
void horizontal_follow(HorizontalRegister *horizontal, const MaskTransition *transition);

/* Adds a row to the charge in the register. A half that is being dumped loses it at once. */
void horizontal_load(HorizontalRegister *horizontal, const ChargeRow *row, ConditionMask holding);

/* How many of the scene's pixels the register holds. */
int64_t horizontal_pixels(const HorizontalRegister *horizontal);

#endif
