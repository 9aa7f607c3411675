#include "diagram/wavedrom.h"

#include <jansson.h>

#include "base/minmax.h"
#include "diagram/fold.h"
#include "diagram/replay.h"

enum {
    MAX_STEPS = 2000,
    MAX_HOLD_CYCLES = 32, /* in cycles; a longer hold is drawn as one cycle and a gap */
};

/* One state of the pins that lasts for some ticks. If `state` is NULL, the step is a gap. */
typedef struct Step {
    const State *state;
    int64_t ticks;
    const char *label; /* of a gap */
} Step;

typedef struct StepRecorder {
    Arena *arena;
    const Strips *strips;
    size_t strip;
    Change last;
    VEC(Step) steps;
} StepRecorder;

/* Records that the last state has held up to `time`, with a gap for each break on the way. */
static void hold_until(StepRecorder *recorder, int64_t time) {
    for (; recorder->strip < recorder->strips->count; recorder->strip++) {
        const Strip *strip = &recorder->strips->items[recorder->strip];
        int64_t from = MAX_OF(recorder->last.time, strip->from);
        int64_t to = MIN_OF(time, strip->to);
        if (from < to)
            PUSH(recorder->arena, &recorder->steps, (Step){recorder->last.state, to - from, NULL});
        if (time < strip->to)
            return;
        if (recorder->strip + 1 < recorder->strips->count)
            PUSH(recorder->arena, &recorder->steps, (Step){.label = strip[1].before.label});
    }
}

static void recorder_begin(void *context, int64_t time, const State *state, StreamOrigin origin) {
    (void)origin;
    ((StepRecorder *)context)->last = (Change){time, state};
}

static bool recorder_changes(void *context, const Change *changes, size_t count) {
    StepRecorder *recorder = context;
    for (size_t i = 0; i < count; i++) {
        hold_until(recorder, changes[i].time);
        recorder->last = changes[i];
    }
    return recorder->steps.count <= MAX_STEPS;
}

static void recorder_end(void *context, int64_t time) {
    hold_until(context, time);
}

/* The greatest common divisor of the steps' lengths. */
static int64_t cycle_ticks(const StepRecorder *recorder) {
    int64_t divisor = 0;
    for (size_t i = 0; i < recorder->steps.count; i++) {
        for (int64_t other = recorder->steps.items[i].ticks; other;) {
            int64_t rest = divisor % other;
            divisor = other;
            other = rest;
        }
    }
    return divisor ? divisor : 1;
}

/*
 * What follows the first character of a step in a lane: a "." for each further cycle, or "|." for a
 * gap. A gap is three cycles wide, to give its label room.
 */
static const char *tail_of(Arena *arena, const Step *step, int64_t cycle) {
    if (!step->state || step->ticks / cycle > MAX_HOLD_CYCLES)
        return "|.";
    return format(arena, "%.*s", (int)(step->ticks / cycle - 1),
                  "................................");
}

static json_t *lane_json(const char *name, const Text *wave, json_t *data) {
    json_t *lane = json_pack("{ssss}", "name", name, "wave", wave->data);
    if (json_array_size(data))
        json_object_set(lane, "data", data);
    json_decref(data);
    return lane;
}

/* A pin with two levels is drawn high or low. One with more is drawn as a bus of level names. */
static json_t *pin_json(const Excerpt *excerpt, const StepRecorder *recorder, int64_t cycle,
                        size_t index) {
    const Pin *pin = &excerpt->design->pins.items[index];
    const Rat *voltages = excerpt->frame->voltages[index];
    Level high = pin->is_signal || rat_compare(voltages[1], voltages[0]) >= 0;
    Text wave = text_new(recorder->arena);
    json_t *data = json_array();
    Level shown = LEVEL_UNKNOWN;
    for (size_t i = 0; i < recorder->steps.count; i++) {
        const Step *step = &recorder->steps.items[i];
        Level level = step->state ? step->state->levels[index] : shown;
        if (level == shown) {
            text_add(&wave, ".");
        } else if (pin->level_count == 2) {
            text_add(&wave, level == high ? "h" : "l");
        } else {
            text_printf(&wave, "%d", 2 + level % 8);
            json_array_append_new(data, json_string(pin->level_names[level]));
        }
        text_add(&wave, tail_of(recorder->arena, step, cycle));
        shown = level;
    }
    return lane_json(pin->name, &wave, data);
}

static void add_gap_lane(json_t *lanes, const Design *design, const StepRecorder *recorder,
                         int64_t cycle) {
    Text wave = text_new(recorder->arena);
    json_t *data = json_array();
    bool is_blank = false;
    for (size_t i = 0; i < recorder->steps.count; i++) {
        const Step *step = &recorder->steps.items[i];
        const char *tail = tail_of(recorder->arena, step, cycle);
        if (*tail == '|') {
            text_add(&wave, "=..");
            json_array_append_new(
                data,
                json_string(step->state ? design_time_text(recorder->arena, design, step->ticks)
                                        : step->label));
        } else {
            text_printf(&wave, "%s%s", is_blank ? "." : "z", tail);
        }
        is_blank = *tail != '|';
    }
    if (json_array_size(data))
        json_array_append_new(lanes, lane_json("(gaps)", &wave, data));
    else
        json_decref(data);
}

static const char *document_text(const Excerpt *excerpt, const View *view,
                                 const StepRecorder *recorder) {
    Arena *arena = recorder->arena;
    const Design *design = excerpt->design;
    int64_t cycle = cycle_ticks(recorder);
    json_t *lanes = json_array();
    PinList pins = pins_or_all(arena, design, view->pins);
    for (size_t i = 0; i < pins.count; i++) {
        const Pin *pin = &design->pins.items[pins.items[i]];
        if (view->pins.count || !pin->is_signal || !pin->is_internal)
            json_array_append_new(lanes, pin_json(excerpt, recorder, cycle, pins.items[i]));
    }
    add_gap_lane(lanes, design, recorder, cycle);
    const char *foot = format(arena, "One cycle is %s (%s)", design_time_text(arena, design, cycle),
                              plural(arena, cycle, "tick"));
    json_t *root = json_pack("{sos{ss}s{ss}}", "signal", lanes, "head", "text",
                             excerpt_title(arena, excerpt), "foot", "text", foot);
    size_t length = json_dumpb(root, NULL, 0, JSON_INDENT(2));
    char *text = arena_alloc(arena, length + 2, 1);
    json_dumpb(root, text, length, JSON_INDENT(2));
    json_decref(root);
    text[length] = '\n';
    return text;
}

const char *wavedrom_text(Diagnostics *diags, const Excerpt *excerpt, const View *view) {
    Arena *arena = diags->arena;
    Folding folding = {.strips = view_strip(arena, excerpt, view)};
    if (view->has_window || fold_in_detail(arena, excerpt, MAX_STEPS, &folding)) {
        StepRecorder recorder = {arena, .strips = &folding.strips};
        replay(arena, excerpt->design, &excerpt->scenario, &folding.strips,
               (Sink){&recorder, recorder_begin, recorder_changes, recorder_end});
        if (recorder.steps.count <= MAX_STEPS)
            return document_text(excerpt, view, &recorder);
    }
    diag_help(diag_error(diags, NOWHERE,
                         "%s%s is too long for WaveDrom: it has more than %d changes%s",
                         view->has_window ? "this window of " : "", excerpt_noun(arena, excerpt),
                         MAX_STEPS, view->has_window ? "" : ", even with its loops folded"),
              "choose a shorter part with --from and --to, --scale or --wave");
    return NULL;
}
