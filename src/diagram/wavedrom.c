#include "diagram/wavedrom.h"

#include <jansson.h>

#include "diagram/outline.h"
#include "diagram/replay.h"

enum {
    MAX_STEPS = 2000,
    LONGEST_HOLD = 32, /* cycles; a longer one is drawn as one cycle and a gap */
};

/* One state for some time, or with no state, a gap. */
typedef struct Step {
    const State *state;
    int64_t ticks;
    const char *label; /* of a gap */
} Step;

typedef struct Steps {
    Arena *arena;
    const Strips *strips;
    size_t strip;
    Change last;
    VEC(Step) list;
} Steps;

/* The last state has held up to `time`. */
static void hold_until(Steps *steps, int64_t time) {
    for (; steps->strip < steps->strips->count; steps->strip++) {
        const Strip *strip = &steps->strips->items[steps->strip];
        int64_t from = steps->last.time > strip->from ? steps->last.time : strip->from;
        int64_t to = time < strip->to ? time : strip->to;
        if (from < to)
            PUSH(steps->arena, &steps->list, (Step){steps->last.state, to - from, NULL});
        if (time < strip->to)
            return;
        if (steps->strip + 1 < steps->strips->count)
            PUSH(steps->arena, &steps->list, (Step){.label = strip[1].before.label});
    }
}

static void steps_begin(void *context, int64_t time, const State *state, StreamOrigin origin) {
    (void)origin;
    ((Steps *)context)->last = (Change){time, state};
}

static bool steps_change(void *context, const Change *changes, size_t count) {
    Steps *steps = context;
    for (size_t i = 0; i < count; i++) {
        hold_until(steps, changes[i].time);
        steps->last = changes[i];
    }
    return steps->list.count <= MAX_STEPS;
}

static void steps_end(void *context, int64_t time) {
    hold_until(context, time);
}

static int64_t cycle_ticks(const Steps *steps) {
    int64_t divisor = 0;
    for (size_t i = 0; i < steps->list.count; i++) {
        for (int64_t other = steps->list.items[i].ticks; other;) {
            int64_t rest = divisor % other;
            divisor = other;
            other = rest;
        }
    }
    return divisor ? divisor : 1;
}

/* What follows a step's first character. A gap is three cycles wide, to give its label room. */
static const char *tail_of(Arena *arena, const Step *step, int64_t cycle) {
    if (!step->state || step->ticks / cycle > LONGEST_HOLD)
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

/* Two levels are drawn as high and low. More are named, as the values of a bus. */
static json_t *pin_json(const Excerpt *excerpt, const Steps *steps, int64_t cycle, size_t index) {
    const Pin *pin = &excerpt->design->pins.items[index];
    const Rat *voltages = excerpt->frame->voltages[index];
    Level high = pin->is_signal || rat_compare(voltages[1], voltages[0]) >= 0;
    Text wave = text_new(steps->arena);
    json_t *data = json_array();
    Level shown = LEVEL_UNKNOWN;
    for (size_t i = 0; i < steps->list.count; i++) {
        const Step *step = &steps->list.items[i];
        Level level = step->state ? step->state->levels[index] : shown;
        if (level == shown) {
            text_add(&wave, ".");
        } else if (pin->level_count == 2) {
            text_add(&wave, level == high ? "h" : "l");
        } else {
            text_printf(&wave, "%d", 2 + level % 8);
            json_array_append_new(data, json_string(pin->level_names[level]));
        }
        text_add(&wave, tail_of(steps->arena, step, cycle));
        shown = level;
    }
    return lane_json(pin->name, &wave, data);
}

static void add_gap_lane(json_t *lanes, const Design *design, const Steps *steps, int64_t cycle) {
    Text wave = text_new(steps->arena);
    json_t *data = json_array();
    bool is_blank = false;
    for (size_t i = 0; i < steps->list.count; i++) {
        const Step *step = &steps->list.items[i];
        const char *tail = tail_of(steps->arena, step, cycle);
        if (*tail == '|') {
            text_add(&wave, "=..");
            json_array_append_new(
                data, json_string(step->state ? design_time_text(steps->arena, design, step->ticks)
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

static const char *steps_text(const Excerpt *excerpt, const View *view, const Steps *steps) {
    Arena *arena = steps->arena;
    const Design *design = excerpt->design;
    int64_t cycle = cycle_ticks(steps);
    json_t *lanes = json_array();
    const PinList *asked = &view->pins;
    for (size_t i = 0; i < (asked->count ? asked->count : design->pins.count); i++) {
        const Pin *pin = &design->pins.items[i];
        if (asked->count || !pin->is_signal || !pin->is_internal)
            json_array_append_new(
                lanes, pin_json(excerpt, steps, cycle, asked->count ? asked->items[i] : i));
    }
    add_gap_lane(lanes, design, steps, cycle);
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
    Outline outline = {.strips = view_strip(arena, excerpt, view)};
    if (view->has_window || outline_in_detail(arena, excerpt, MAX_STEPS, &outline)) {
        Steps steps = {arena, .strips = &outline.strips};
        replay(arena, excerpt->design, &excerpt->scenario, &outline.strips,
               (Sink){&steps, steps_begin, steps_change, steps_end});
        if (steps.list.count <= MAX_STEPS)
            return steps_text(excerpt, view, &steps);
    }
    diag_help(diag_error(diags, NOWHERE, "this is too long for WaveDrom: more than %d changes%s",
                         MAX_STEPS, view->has_window ? "" : ", even with its loops folded"),
              "choose less with --from and --to, --scale or --wave");
    return NULL;
}
