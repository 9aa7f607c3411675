/*
 * The rows are kept in a ring buffer, so a shift only moves the index of the bottom row.
 *
 * Light that falls on moving rows (smear) is harder. Each row collects the light of every position
 * that it goes through, and adding that to the whole array at each shift would make a frame's work
 * grow with the square of its height. So consecutive shifts are gathered into a sweep, and the
 * sweep's light is shared equally among its positions. A row that has gone through positions 10 to
 * 19 then gains a tenth of that light times the sum of the scene's rows at those positions. That
 * sum is the difference of two prefix sums down the scene's columns, so the whole sweep is added
 * with one visit to each row.
 *
 * The time for which the rows rest between two shifts is a dwell. Equal shares are exact if all the
 * dwells are equal. A dwell that is much longer than the others, as an exposure is, therefore ends
 * the sweep and is added by itself. A sweep also ends after 1/SWEEPS_IN_ARRAY of the array's
 * height, which limits the error where the rate of shifts varies.
 */
#include "sensor/array.h"

#include <string.h>

#include "base/minmax.h"

enum { SWEEPS_IN_ARRAY = 16 };

/*
 * One row of the ring. Most rows only ever hold one row of the scene, so that row is just noted in
 * `pending`, and the slot needs no memory of its own.
 */
typedef struct Slot {
    ChargeRow row; /* its `charge` is `store`, once that is in use */
    float *store;
    const uint16_t *pending; /* a row of the scene, to be added `gain` times; or NULL */
    float gain;
} Slot;

struct ChargeArray {
    Arena *arena;
    const Picture *scene;
    size_t height, first_active;
    Slot *slots;
    size_t bottom;    /* the slot that is next to the horizontal register */
    Slot shifted_out; /* the row that left the array last */

    uint32_t *prefix_sums; /* row n is the sum of the scene's first n rows; made on demand */
    double dwell_light;    /* the light since the last shift */
    double longest_dwell;  /* the most light of one dwell since the last array_flush_light() */
    double sweep_light;    /* the light of the current sweep */
    size_t sweep_shifts;
};

ChargeArray *array_new(Arena *arena, const Structure *structure, const Picture *scene) {
    ChargeArray *array = NEW(arena, ChargeArray);
    *array = (ChargeArray){.arena = arena,
                           .scene = scene,
                           .height = (size_t)structure->rows.size,
                           .first_active = (size_t)structure->rows.first_active};
    array->slots = NEW_ARRAY(arena, Slot, array->height);
    return array;
}

static Slot *slot_at(const ChargeArray *array, size_t position) {
    return &array->slots[(array->bottom + position) % array->height];
}

/* Puts all of the slot's charge into its own memory, so that more can be added. */
static float *store_of(const ChargeArray *array, Slot *slot) {
    size_t width = array->scene->width;
    if (!slot->store)
        slot->store = NEW_ARRAY(array->arena, float, width);
    else if (!slot->row.charge)
        memset(slot->store, 0, width * sizeof *slot->store);
    float gain = slot->gain;
    for (size_t x = 0; slot->pending && x < width; x++)
        slot->store[x] += gain * (float)slot->pending[x];
    slot->pending = NULL;
    slot->row.charge = slot->store;
    return slot->store;
}

static void add_scene_row(const ChargeArray *array, size_t source, double gain) {
    Slot *slot = slot_at(array, array->first_active + source);
    const uint16_t *pixels = picture_row(array->scene, source);
    if (slot->pending && slot->pending != pixels)
        store_of(array, slot);
    slot->gain = (slot->pending ? slot->gain : 0) + (float)gain;
    slot->pending = pixels;
}

void array_expose(ChargeArray *array, size_t first, size_t stride, double gain) {
    for (size_t source = 0; source < array->scene->height; source++) {
        size_t position = array->first_active + source;
        if (position % stride != first)
            continue;
        add_scene_row(array, source, gain);
        slot_at(array, position)->row.exposures++;
        slot_at(array, position)->row.source = (uint16_t)source;
    }
}

void array_add_light(ChargeArray *array, double gain) {
    array->dwell_light += gain;
}

/* The sum of the scene over the positions below this one. */
static const uint32_t *sums_below(ChargeArray *array, size_t position) {
    const Picture *scene = array->scene;
    if (!array->prefix_sums) {
        array->prefix_sums = NEW_ARRAY(array->arena, uint32_t, (scene->height + 1) * scene->width);
        for (size_t i = 0; i < scene->height * scene->width; i++)
            array->prefix_sums[i + scene->width] = array->prefix_sums[i] + scene->pixels[i];
    }
    size_t rows = position > array->first_active ? position - array->first_active : 0;
    return array->prefix_sums + MIN_OF(rows, scene->height) * scene->width;
}

/* Adds the sweep's light to a row that has come through the positions from `lowest` upwards. */
static void add_sweep(ChargeArray *array, Slot *slot, size_t lowest) {
    const uint32_t *from = sums_below(array, lowest);
    const uint32_t *to = sums_below(array, lowest + array->sweep_shifts);
    float gain = (float)(array->sweep_light / (double)array->sweep_shifts);
    float *charge = store_of(array, slot);
    for (size_t x = 0; x < array->scene->width; x++)
        charge[x] += gain * (float)(to[x] - from[x]);
}

static void end_sweep(ChargeArray *array) {
    for (size_t i = 0; i < array->height && array->sweep_shifts; i++)
        add_sweep(array, slot_at(array, i), i + 1);
    array->sweep_light = 0;
    array->sweep_shifts = 0;
}

static void end_dwell(ChargeArray *array) {
    end_sweep(array);
    for (size_t source = 0; source < array->scene->height && array->dwell_light > 0; source++)
        add_scene_row(array, source, array->dwell_light);
    array->dwell_light = 0;
}

void array_flush_light(ChargeArray *array) {
    end_dwell(array);
    array->longest_dwell = 0;
}

/* Deals with the light of the dwell that is ending: adds it by itself, or to the sweep. */
static void extend_sweep(ChargeArray *array) {
    if (array->dwell_light > 2 * array->longest_dwell) {
        array->longest_dwell = array->dwell_light;
        end_dwell(array);
    } else if (array->sweep_shifts > array->height / SWEEPS_IN_ARRAY) {
        end_sweep(array);
    }
    array->sweep_light += array->dwell_light;
    array->sweep_shifts += array->sweep_light > 0;
    array->dwell_light = 0;
}

const ChargeRow *array_shift(ChargeArray *array, bool forwards) {
    if (forwards)
        extend_sweep(array);
    Slot *leaving = slot_at(array, forwards ? 0 : array->height - 1);
    if (forwards && array->sweep_shifts)
        add_sweep(array, leaving, 0);

    /* The empty row that comes in takes over whichever store is no longer needed. */
    float *spare = array->shifted_out.store;
    array->shifted_out = *leaving;
    if (leaving->store) {
        *leaving = (Slot){.store = spare};
    } else {
        *leaving = (Slot){0};
        array->shifted_out.store = spare;
    }
    if (array->shifted_out.pending)
        store_of(array, &array->shifted_out);
    array->bottom = (array->bottom + (forwards ? 1 : array->height - 1)) % array->height;
    return &array->shifted_out.row;
}

int64_t array_scene_rows(const ChargeArray *array) {
    int64_t count = 0;
    for (size_t i = 0; i < array->height; i++)
        count += array->slots[i].row.exposures;
    return count;
}
