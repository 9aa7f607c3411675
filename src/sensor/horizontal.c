#include "sensor/horizontal.h"

#include <string.h>

#include "base/minmax.h"

HorizontalRegister horizontal_new(ConditionTable *table, const Structure *structure,
                                  ConditionMask line, ChargeLosses *losses) {
    HorizontalRegister horizontal = {.structure = structure,
                                     .losses = losses,
                                     .half_count = structure->horizontal_count,
                                     .output_count = structure->amplifier_count};
    for (size_t i = 0; i < horizontal.half_count; i++) {
        const Horizontal *described = &structure->horizontals[i];
        RegisterHalf *half = &horizontal.halves[i];
        half->phases = phases_new(table, &described->clocking);
        half->dump = condition_bit(table, described->dump);
        half->forwards = described->forwards;
        half->length = (size_t)described->cells;
        half->cells = NEW_ARRAY(table->arena, Packet, half->length);
        horizontal.moving |= half->phases.watched | half->dump;
    }
    horizontal.watched = horizontal.moving;
    for (size_t i = 0; i < horizontal.output_count; i++) {
        horizontal.outputs[i] = output_new(table, &structure->amplifiers[i], line, losses);
        horizontal.watched |= horizontal.outputs[i].watched;
    }
    return horizontal;
}

void horizontal_start(HorizontalRegister *horizontal, ConditionMask holding) {
    for (size_t i = 0; i < horizontal->half_count; i++)
        phases_start(&horizontal->halves[i].phases, holding);
}

static Packet *cell_at(const RegisterHalf *half, size_t position) {
    size_t index = half->nearest + position;
    return &half->cells[index < half->length ? index : index - half->length];
}

static Packet *end_cell(const RegisterHalf *half, RegisterEnd end) {
    return cell_at(half, end == END_NEAR ? 0 : half->length - 1);
}

/*
 * Moves every packet one cell towards an end. Returns the cell that has wrapped to the other end.
 * That cell still holds the packet that is leaving, and the caller empties it.
 */
static Packet *rotate_ring(RegisterHalf *half, RegisterEnd end) {
    size_t was_nearest = half->nearest;
    if (end == END_NEAR)
        half->nearest = was_nearest + 1 < half->length ? was_nearest + 1 : 0;
    else
        half->nearest = (was_nearest ? was_nearest : half->length) - 1;
    return &half->cells[end == END_NEAR ? was_nearest : half->nearest];
}

static void leave_register(HorizontalRegister *horizontal, RegisterEnd end, const Packet *packet) {
    if (end < horizontal->output_count)
        output_receive(&horizontal->outputs[end], packet);
    else
        horizontal->losses->spilled += packet->pixels;
}

static int64_t pixels_in(const RegisterHalf *half) {
    int64_t pixels = 0;
    for (size_t i = 0; i < half->length; i++)
        pixels += half->cells[i].pixels;
    return pixels;
}

static void dump_half(HorizontalRegister *horizontal, const RegisterHalf *half) {
    horizontal->losses->skipped += pixels_in(half);
    memset(half->cells, 0, half->length * sizeof *half->cells);
    horizontal->has_moved = true;
}

/* Returns whether a packet went towards the other half, and then gives it in `crossing`. */
static bool clock_half(HorizontalRegister *horizontal, size_t index,
                       const MaskTransition *transition, Packet *crossing) {
    RegisterHalf *half = &horizontal->halves[index];
    if (rises(transition, half->dump))
        dump_half(horizontal, half);
    int step =
        changes(transition, half->phases.watched) ? phases_follow(&half->phases, transition) : 0;
    if (!step)
        return false;
    horizontal->has_moved = true;
    RegisterEnd end = (step > 0) == (half->forwards == END_NEAR) ? END_NEAR : END_FAR;
    Packet *leaving = rotate_ring(half, end);
    bool crosses = index != (end == END_NEAR ? 0 : horizontal->half_count - 1);
    if (crosses)
        *crossing = *leaving;
    else
        leave_register(horizontal, end, leaving);
    *leaving = (Packet){0};
    return crosses;
}

/* Both halves move before either takes the packet that has left the other. */
static void clock_halves(HorizontalRegister *horizontal, const MaskTransition *transition) {
    Packet crossing[END_COUNT];
    bool crosses[END_COUNT] = {false, false};
    for (size_t i = 0; i < horizontal->half_count; i++)
        crosses[i] = clock_half(horizontal, i, transition, &crossing[i]);
    if (crosses[END_NEAR])
        packet_add(end_cell(&horizontal->halves[END_FAR], END_NEAR), &crossing[END_NEAR]);
    if (crosses[END_FAR])
        packet_add(end_cell(&horizontal->halves[END_NEAR], END_FAR), &crossing[END_FAR]);
}

void horizontal_follow(HorizontalRegister *horizontal, const MaskTransition *transition) {
    if (changes(transition, horizontal->moving))
        clock_halves(horizontal, transition);
    for (size_t i = 0; i < horizontal->output_count; i++)
        if (output_is_busy(&horizontal->outputs[i]))
            output_follow(&horizontal->outputs[i], transition);
}

static void count_row(HorizontalRegister *horizontal, const ChargeRow *row) {
    LoadedRows *load = &horizontal->load;
    if (horizontal->has_moved)
        *load = (LoadedRows){0};
    horizontal->has_moved = false;
    load->rows++;
    if (!row->exposures)
        return;
    if (!load->has_scene || row->source < load->first_row)
        load->first_row = row->source;
    if (!load->has_scene || row->source > load->last_row)
        load->last_row = row->source;
    load->has_scene = true;
    load->is_stale |= row->exposures > 1;
}

/* `start` is the column of the half's first cell. */
static void load_half(const RegisterHalf *half, int64_t start, const Regions *columns,
                      const ChargeRow *row) {
    int64_t first = MAX_OF(start, columns->first_active);
    int64_t end = MIN_OF(start + (int64_t)half->length, columns->first_active + columns->active);
    for (int64_t column = first; column < end; column++) {
        uint16_t x = (uint16_t)(column - columns->first_active);
        packet_add(cell_at(half, (size_t)(column - start)),
                   &(Packet){row->charge[x], row->exposures, x, x});
    }
}

void horizontal_load(HorizontalRegister *horizontal, const ChargeRow *row, ConditionMask holding) {
    count_row(horizontal, row);
    int64_t start = 0;
    for (size_t i = 0; i < horizontal->half_count; i++) {
        const RegisterHalf *half = &horizontal->halves[i];
        if (row->charge)
            load_half(half, start, &horizontal->structure->columns, row);
        if (holding & half->dump)
            dump_half(horizontal, half);
        start += (int64_t)half->length;
    }
}

int64_t horizontal_pixels(const HorizontalRegister *horizontal) {
    int64_t pixels = 0;
    for (size_t i = 0; i < horizontal->half_count; i++)
        pixels += pixels_in(&horizontal->halves[i]);
    return pixels;
}
