#include "sensor/sensor.h"

#include "base/minmax.h"
#include "base/text.h"
#include "sensor/chart.h"
#include "sensor/diagnosis.h"

struct Sensor {
    Arena *arena;
    const Structure *structure;
    SensorOptions options;
    Picture scene;
    Window window;   /* see sensor_keep() */
    bool is_keeping; /* the window has begun */
    bool has_frame;  /* the frame that `one_frame` asks for has begun */

    ConditionTable table;
    ConditionMask holding; /* the conditions that hold now */
    ConditionMask shutter, drain, transfers[2], fast_dump;
    ConditionMask line_rate; /* the conditions that change at most a few times in a line */

    ChargeArray *array;
    PhaseTracker vertical;
    HorizontalRegister horizontal;
    Grabber grabber;
    ChargeLosses losses;

    double smear; /* the share of the light that falls on the vertical registers */
    int64_t now;

    /* Exposures are timed by the light clock, which runs only while the shutter is open. */
    int64_t light_clock;
    int64_t exposure_start[2]; /* its reading as the even and the odd rows began to expose */
    int64_t last_shift;        /* its reading at the last vertical shift */
    bool is_exposing; /* a full-frame array has had light that is not yet added to its rows */

    bool was_exposed;      /* at any time */
    bool was_read;         /* a line with active samples has come since the last exposure */
    int64_t exposure;      /* the length of the last exposure */
    int64_t exposure_read; /* the length of the last exposure that was read out */
};

const char *sensor_unsupported_reason(Arena *arena, const Design *design) {
    const Structure *structure = design->structure;
    if (!structure)
        return "the description has no 'structure' section";
    const char *too_large = size_limit_error(arena, structure->columns.size, structure->rows.size);
    return too_large ? format(arena, "the sensor is too large to image: %s", too_large) : NULL;
}

static void add_light_conditions(Sensor *sensor) {
    const Photodiodes *photodiodes = sensor->structure->photodiodes;
    sensor->shutter = condition_bit(&sensor->table, sensor->structure->shutter);
    sensor->smear = photodiodes ? rat_to_double(photodiodes->smear) : 1;
    if (!photodiodes)
        return;
    sensor->drain = condition_bit(&sensor->table, photodiodes->drain);
    for (size_t i = 0; i < COUNT_OF(sensor->transfers); i++)
        sensor->transfers[i] = condition_bit(&sensor->table, photodiodes->transfer[i]);
}

Sensor *sensor_new(Arena *arena, const Design *design, SensorOptions options) {
    const Structure *structure = design->structure;
    Sensor *sensor = NEW(arena, Sensor);
    *sensor = (Sensor){arena, structure, options, .table = {.arena = arena}};
    sensor_keep(sensor, (Window){-1, MAX_TIME});

    size_t width = (size_t)structure->columns.active;
    size_t height = (size_t)structure->rows.active;
    sensor->scene = options.scene ? picture_resized(arena, options.scene, width, height)
                                  : chart_of(arena, width, height);
    sensor->array = array_new(arena, structure, &sensor->scene);

    ConditionTable *table = &sensor->table;
    add_light_conditions(sensor);
    if (structure->vertical)
        sensor->vertical = phases_new(table, structure->vertical);
    sensor->fast_dump = condition_bit(table, structure->fast_dump);
    sensor->grabber = grabber_new(table, structure, options.is_raw);
    sensor->horizontal = horizontal_new(table, structure, sensor->grabber.line, &sensor->losses);
    sensor->line_rate = sensor->shutter | sensor->drain | sensor->transfers[0] |
                        sensor->transfers[1] | sensor->vertical.watched | sensor->grabber.line;
    return sensor;
}

void sensor_keep(Sensor *sensor, Window window) {
    sensor->window = window;
}

static void start_keeping(Sensor *sensor) {
    sensor->is_keeping = true;
    grabber_clear(&sensor->grabber);
    sensor->losses = (ChargeLosses){0};
    sensor->vertical.ambiguous_moves = 0;
    for (size_t i = 0; i < END_COUNT; i++)
        sensor->horizontal.halves[i].phases.ambiguous_moves = 0;
}

/* Light */

static void run_light_clock(Sensor *sensor, int64_t time) {
    int64_t lit = sensor->holding & sensor->shutter ? time - sensor->now : 0;
    sensor->now = time;
    sensor->light_clock += lit;
    if (sensor->options.scene_time > 0)
        array_add_light(sensor->array, sensor->smear * (double)lit / sensor->options.scene_time);
}

/* What a read-out leaves behind is counted when the next exposure arrives, or else at the end. */
static void count_unread(Sensor *sensor) {
    if (!sensor->was_read)
        return;
    sensor->was_read = false;
    int64_t rows = array_scene_rows(sensor->array);
    int64_t pixels = horizontal_pixels(&sensor->horizontal);
    ChargeLosses *losses = &sensor->losses;
    losses->unread_rows = MAX_OF(losses->unread_rows, rows);
    losses->unread = MAX_OF(losses->unread, pixels);
}

static void end_exposure(Sensor *sensor, int64_t exposure) {
    bool was_read = sensor->was_read;
    count_unread(sensor);
    if (sensor->options.one_frame && !(sensor->holding & sensor->grabber.second_field)) {
        if (sensor->has_frame && was_read)
            sensor->window.to = sensor->now;
        else if (sensor->now < sensor->window.to)
            start_keeping(sensor);
        sensor->has_frame = true;
    }
    sensor->was_exposed = true;
    sensor->exposure = exposure;
}

/* With a `scene_time`, array_add_light() has already added the charge, so the gain here is 0. */
static void expose_full_frame(Sensor *sensor, int64_t since) {
    end_exposure(sensor, sensor->light_clock - since);
    array_expose(sensor->array, 0, 1, sensor->options.scene_time > 0 ? 0 : 1);
    sensor->is_exposing = false;
}

/* An exposure ends as the shutter closes, or as a frame begins with it still open. */
static void follow_shutter(Sensor *sensor, const MaskTransition *transition) {
    ConditionMask frame = sensor->grabber.frame;
    if (sensor->is_exposing && falls(transition, sensor->shutter))
        expose_full_frame(sensor, sensor->exposure_start[0]);
    else if (sensor->is_exposing && rises(transition, frame))
        expose_full_frame(sensor, sensor->last_shift);
    if (rises(transition, sensor->shutter) ||
        (falls(transition, frame) && transition->after & sensor->shutter)) {
        sensor->is_exposing = true;
        sensor->exposure_start[0] = sensor->light_clock;
    }
}

static void empty_photodiodes(Sensor *sensor, size_t parity, const MaskTransition *transition) {
    int64_t exposure = transition->before & sensor->drain
                           ? 0
                           : sensor->light_clock - sensor->exposure_start[parity];
    double scene_time = sensor->options.scene_time;
    end_exposure(sensor, exposure);
    array_expose(sensor->array, parity, 2,
                 scene_time > 0 ? (double)exposure / scene_time : exposure > 0);
    sensor->exposure_start[parity] = sensor->light_clock;
}

static void follow_photodiodes(Sensor *sensor, const MaskTransition *transition) {
    for (size_t parity = 0; parity < COUNT_OF(sensor->transfers); parity++) {
        if (falls(transition, sensor->transfers[parity]))
            empty_photodiodes(sensor, parity, transition);
        if (falls(transition, sensor->drain))
            sensor->exposure_start[parity] = sensor->light_clock;
    }
    if (!sensor->structure->vertical && falls(transition, sensor->transfers[0]))
        horizontal_load(&sensor->horizontal, array_shift(sensor->array, true), transition->after);
}

/* Rows and lines */

static void shift_rows(Sensor *sensor, bool forwards, const MaskTransition *transition) {
    const ChargeRow *row = array_shift(sensor->array, forwards);
    sensor->last_shift = sensor->light_clock;
    if (!forwards) {
        sensor->losses.spilled_rows += row->exposures;
    } else if (transition->before & sensor->fast_dump) {
        sensor->losses.dumped_rows++;
        sensor->losses.dumped_scene_rows += row->exposures;
    } else {
        horizontal_load(&sensor->horizontal, row, transition->before);
    }
}

static void end_line(Sensor *sensor) {
    if (grabber_end_line(&sensor->grabber)) {
        sensor->was_read = true;
        sensor->exposure_read = sensor->exposure;
    }
}

static void follow_line_rate(Sensor *sensor, int64_t time, const MaskTransition *transition) {
    run_light_clock(sensor, time);
    if (falls(transition, sensor->grabber.line))
        end_line(sensor);
    if (changes(transition, sensor->shutter | sensor->grabber.frame))
        array_flush_light(sensor->array);
    if (sensor->structure->photodiodes)
        follow_photodiodes(sensor, transition);
    else
        follow_shutter(sensor, transition);
    int step = changes(transition, sensor->vertical.watched)
                   ? phases_follow(&sensor->vertical, transition)
                   : 0;
    if (step)
        shift_rows(sensor, step > 0, transition);
}

/* The sink */

/* Charge outlasts a reset of the sequencer, and a gap in a capture. */
static void on_begin(void *context, int64_t time, const State *state, StreamOrigin origin) {
    (void)origin;
    Sensor *sensor = context;
    if (time > sensor->window.to)
        return;
    run_light_clock(sensor, time);
    end_line(sensor);
    sensor->holding = conditions_in(&sensor->table, state);
    sensor->is_exposing = sensor->holding & sensor->shutter;
    phases_start(&sensor->vertical, sensor->holding);
    horizontal_start(&sensor->horizontal, sensor->holding);
}

static bool on_changes(void *context, const Change *list, size_t count) {
    Sensor *sensor = context;
    for (const Change *change = list; change < list + count; change++) {
        if (change->time > sensor->window.to || sensor->grabber.is_full)
            break;
        if (!sensor->is_keeping && change->time > sensor->window.from)
            start_keeping(sensor);
        const MaskTransition *transition =
            &(MaskTransition){sensor->holding, conditions_in(&sensor->table, change->state)};
        if (rises(transition, sensor->grabber.strobes))
            grabber_sample(&sensor->grabber, &sensor->horizontal, transition);
        if (changes(transition, sensor->horizontal.watched))
            horizontal_follow(&sensor->horizontal, transition);
        if (changes(transition, sensor->line_rate))
            follow_line_rate(sensor, change->time, transition);
        sensor->holding = transition->after;
    }
    return true;
}

static void on_end(void *context, int64_t time) {
    (void)time;
    Sensor *sensor = context;
    if (!sensor->is_keeping)
        start_keeping(sensor);
    end_line(sensor);
    count_unread(sensor);
}

PinSet sensor_pins(const Sensor *sensor) {
    PinSet pins = {0};
    for (size_t i = 0; i < sensor->table.conditions.count; i++)
        pins = pinset_union(pins, sensor->table.conditions.items[i]->pins);
    return pins;
}

Sink sensor_sink(Sensor *sensor) {
    return (Sink){sensor, on_begin, on_changes, on_end};
}

static const char *no_picture_reason(Arena *arena, const Grabber *grabber) {
    if (grabber->is_full)
        return format(arena, "the picture would exceed the limit of %d pixels a side or %d in all",
                      MAX_SIDE, MAX_PIXELS);
    if (!grabber->samples)
        return "it reads nothing out: no sample is taken within a valid line";
    return grabber->lines.count ? NULL : "none of its samples is marked as active";
}

Readout sensor_readout(Sensor *sensor) {
    Readout readout = {.absence = no_picture_reason(sensor->arena, &sensor->grabber),
                       .exposure = sensor->exposure_read};
    if (readout.absence)
        return readout;
    readout.picture = grabber_picture(&sensor->grabber);

    const Picture *given = sensor->options.scene;
    if (given && given->pixels != sensor->scene.pixels) {
        const char *fact =
            format(sensor->arena, "scene: stretched from %zu x %zu to the active %zu x %zu",
                   given->width, given->height, sensor->scene.width, sensor->scene.height);
        PUSH(sensor->arena, &readout.facts, fact);
    }
    DiagnosisInputs inputs = {&sensor->horizontal, &sensor->grabber, &sensor->vertical,
                              sensor->was_exposed};
    diagnose_readout(sensor->arena, &inputs, &readout);
    return readout;
}
