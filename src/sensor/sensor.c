#include "sensor/sensor.h"

#include "base/text.h"
#include "sensor/account.h"
#include "sensor/chart.h"

struct Sensor {
    Arena *arena;
    const Structure *structure;
    SensorOptions options;
    Picture scene;
    Window window;
    bool is_keeping;
    bool has_frame; /* the one that `one_frame` asks for has begun */

    Senses senses;
    Sense holding;
    Sense shutter, drain, transfers[2], fast_dump;
    Sense seldom; /* all that may change without a pixel being clocked */

    Array *array;
    Phases vertical;
    Serial serial;
    Grabber grabber;
    Losses losses;

    /* Exposures are timed by a clock that runs only while the shutter is open. */
    double leak; /* the share of the light that falls on the vertical registers */
    int64_t now, light;
    int64_t began[2]; /* the exposure of the even rows, and of the odd ones */
    int64_t last_shift;
    bool is_exposing; /* a full-frame array has had light that is not laid in yet */

    bool was_exposed, was_read; /* ever; and since the last exposure */
    int64_t exposure, exposure_read;
};

const char *sensor_unsupported_reason(Arena *arena, const Design *design) {
    const Structure *structure = design->structure;
    if (!structure)
        return "the description has no 'structure' section";
    const char *excess = size_excess(arena, structure->columns.size, structure->rows.size);
    return excess ? format(arena, "the sensor is too large to image: %s", excess) : NULL;
}

static void add_light_senses(Sensor *sensor) {
    const Photodiodes *photodiodes = sensor->structure->photodiodes;
    sensor->shutter = sense_add(&sensor->senses, sensor->structure->shutter);
    sensor->leak = photodiodes ? rat_to_double(photodiodes->smear) : 1;
    if (!photodiodes)
        return;
    sensor->drain = sense_add(&sensor->senses, photodiodes->drain);
    for (size_t i = 0; i < COUNT_OF(sensor->transfers); i++)
        sensor->transfers[i] = sense_add(&sensor->senses, photodiodes->transfer[i]);
}

Sensor *sensor_new(Arena *arena, const Design *design, SensorOptions options) {
    const Structure *structure = design->structure;
    Sensor *sensor = NEW(arena, Sensor);
    *sensor = (Sensor){arena, structure, options, .senses = {.arena = arena}};
    sensor_keep(sensor, (Window){-1, MAX_TIME});

    size_t width = (size_t)structure->columns.active;
    size_t height = (size_t)structure->rows.active;
    sensor->scene = options.scene ? picture_resized(arena, options.scene, width, height)
                                  : chart_of(arena, width, height);
    sensor->array = array_new(arena, structure, &sensor->scene);

    Senses *senses = &sensor->senses;
    add_light_senses(sensor);
    if (structure->vertical)
        sensor->vertical = phases_new(senses, structure->vertical);
    sensor->fast_dump = sense_add(senses, structure->fast_dump);
    sensor->grabber = grabber_new(senses, structure, options.is_raw);
    sensor->serial = serial_new(senses, structure, sensor->grabber.line, &sensor->losses);
    sensor->seldom = sensor->shutter | sensor->drain | sensor->transfers[0] | sensor->transfers[1] |
                     sensor->vertical.watched | sensor->grabber.line;
    return sensor;
}

void sensor_keep(Sensor *sensor, Window window) {
    sensor->window = window;
}

static void start_keeping(Sensor *sensor) {
    sensor->is_keeping = true;
    grabber_clear(&sensor->grabber);
    sensor->losses = (Losses){0};
    sensor->vertical.confusions = 0;
    for (size_t i = 0; i < END_COUNT; i++)
        sensor->serial.halves[i].phases.confusions = 0;
}

/* ---- Light ---- */

static void run_light_clock(Sensor *sensor, int64_t time) {
    int64_t lit = sensor->holding & sensor->shutter ? time - sensor->now : 0;
    sensor->now = time;
    sensor->light += lit;
    if (sensor->options.scene_time > 0)
        array_shine(sensor->array, sensor->leak * (double)lit / sensor->options.scene_time);
}

/* What a read-out leaves behind is counted when the next exposure arrives, or else at the end. */
static void count_unread(Sensor *sensor) {
    if (!sensor->was_read)
        return;
    sensor->was_read = false;
    int64_t rows = array_scene_rows(sensor->array);
    int64_t pixels = serial_pixels(&sensor->serial);
    Losses *losses = &sensor->losses;
    losses->unread_rows = rows > losses->unread_rows ? rows : losses->unread_rows;
    losses->unread = pixels > losses->unread ? pixels : losses->unread;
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

/* Where the light is integrated, it is in the array already. */
static void expose_full_frame(Sensor *sensor, int64_t since) {
    end_exposure(sensor, sensor->light - since);
    array_expose(sensor->array, 0, 1, sensor->options.scene_time > 0 ? 0 : 1);
    sensor->is_exposing = false;
}

/* An exposure ends as the shutter closes, or as a frame begins with it still open. */
static void follow_shutter(Sensor *sensor, const Moment *moment) {
    Sense frame = sensor->grabber.frame;
    if (sensor->is_exposing && falls(moment, sensor->shutter))
        expose_full_frame(sensor, sensor->began[0]);
    else if (sensor->is_exposing && rises(moment, frame))
        expose_full_frame(sensor, sensor->last_shift);
    if (rises(moment, sensor->shutter) ||
        (falls(moment, frame) && moment->after & sensor->shutter)) {
        sensor->is_exposing = true;
        sensor->began[0] = sensor->light;
    }
}

static void empty_photodiodes(Sensor *sensor, size_t parity, const Moment *moment) {
    int64_t exposure = moment->before & sensor->drain ? 0 : sensor->light - sensor->began[parity];
    double scene_time = sensor->options.scene_time;
    end_exposure(sensor, exposure);
    array_expose(sensor->array, parity, 2,
                 scene_time > 0 ? (double)exposure / scene_time : exposure > 0);
    sensor->began[parity] = sensor->light;
}

static void follow_photodiodes(Sensor *sensor, const Moment *moment) {
    for (size_t parity = 0; parity < COUNT_OF(sensor->transfers); parity++) {
        if (falls(moment, sensor->transfers[parity]))
            empty_photodiodes(sensor, parity, moment);
        if (falls(moment, sensor->drain))
            sensor->began[parity] = sensor->light;
    }
    if (!sensor->structure->vertical && falls(moment, sensor->transfers[0]))
        serial_load(&sensor->serial, array_shift(sensor->array, true), moment->after);
}

/* ---- Rows and lines ---- */

static void shift_rows(Sensor *sensor, bool forwards, const Moment *moment) {
    const Row *row = array_shift(sensor->array, forwards);
    sensor->last_shift = sensor->light;
    if (!forwards) {
        sensor->losses.spilled_rows += row->exposures;
    } else if (moment->before & sensor->fast_dump) {
        sensor->losses.dumped_rows++;
        sensor->losses.dumped_scene_rows += row->exposures;
    } else {
        serial_load(&sensor->serial, row, moment->before);
    }
}

static void end_line(Sensor *sensor) {
    if (grabber_end_line(&sensor->grabber)) {
        sensor->was_read = true;
        sensor->exposure_read = sensor->exposure;
    }
}

static void follow_seldom(Sensor *sensor, int64_t time, const Moment *moment) {
    run_light_clock(sensor, time);
    if (falls(moment, sensor->grabber.line))
        end_line(sensor);
    if (changes(moment, sensor->shutter | sensor->grabber.frame))
        array_settle(sensor->array);
    if (sensor->structure->photodiodes)
        follow_photodiodes(sensor, moment);
    else
        follow_shutter(sensor, moment);
    int step =
        changes(moment, sensor->vertical.watched) ? phases_follow(&sensor->vertical, moment) : 0;
    if (step)
        shift_rows(sensor, step > 0, moment);
}

/* ---- The sink ---- */

/* Charge outlasts a reset of the sequencer, and a gap in a capture. */
static void on_begin(void *context, int64_t time, const State *state, StreamOrigin origin) {
    (void)origin;
    Sensor *sensor = context;
    if (time > sensor->window.to)
        return;
    run_light_clock(sensor, time);
    end_line(sensor);
    sensor->holding = senses_in(&sensor->senses, state);
    sensor->is_exposing = sensor->holding & sensor->shutter;
    phases_start(&sensor->vertical, sensor->holding);
    serial_start(&sensor->serial, sensor->holding);
}

static bool on_changes(void *context, const Change *list, size_t count) {
    Sensor *sensor = context;
    for (const Change *change = list; change < list + count; change++) {
        if (change->time > sensor->window.to || sensor->grabber.is_full)
            break;
        if (!sensor->is_keeping && change->time > sensor->window.from)
            start_keeping(sensor);
        const Moment *moment =
            &(Moment){sensor->holding, senses_in(&sensor->senses, change->state)};
        if (rises(moment, sensor->grabber.strobes))
            grabber_sample(&sensor->grabber, &sensor->serial, moment);
        if (changes(moment, sensor->serial.watched))
            serial_follow(&sensor->serial, moment);
        if (changes(moment, sensor->seldom))
            follow_seldom(sensor, change->time, moment);
        sensor->holding = moment->after;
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
    for (size_t i = 0; i < sensor->senses.conditions.count; i++)
        pins = pinset_union(pins, sensor->senses.conditions.items[i]->pins);
    return pins;
}

Sink sensor_sink(Sensor *sensor) {
    return (Sink){sensor, on_begin, on_changes, on_end};
}

static const char *absence_of(Arena *arena, const Grabber *grabber) {
    if (grabber->is_full)
        return format(arena, "the picture would pass the limit of %d pixels a side or %d in all",
                      MAX_SIDE, MAX_PIXELS);
    if (!grabber->samples)
        return "it reads nothing out: no sample is taken within a valid line";
    return grabber->lines.count ? NULL : "none of its samples is marked as active";
}

Readout sensor_readout(Sensor *sensor) {
    Readout readout = {.absence = absence_of(sensor->arena, &sensor->grabber),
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
    Books books = {&sensor->serial, &sensor->grabber, &sensor->vertical, sensor->was_exposed};
    account_for(sensor->arena, &books, &readout);
    return readout;
}
