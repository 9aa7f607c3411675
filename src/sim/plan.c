#include "sim/plan.h"

#include <inttypes.h>
#include <stdlib.h>

#include "sim/driver.h"
#include "sim/requests.h"

/* The usual budget, in ticks. Verilator gets through some millions a second. */
#define LONGEST_WHOLE_FRAME INT64_C(1000000000)
#define LONGEST_GLIMPSE INT64_C(20000000) /* of a frame that cannot be finished */
#define BUDGET_AFTER_FRAMES INT64_C(250000000)
#define NO_BOUND (INT64_C(1) << 60)

/* Enough of each, where frames are so short that ticks set no limit. */
enum { TIMINGS_OF_A_MODE = 24, RESETS = 12, RANDOM_FRAMES = 300 };

/* A mode, or idle, that can be asked for. */
typedef struct Choice {
    const Frame *frame;
    const Request *usual, *quickest;
    int64_t quickest_ticks;
    Requests extremes;
} Choice;

typedef struct Planner {
    Arena *arena;
    const Design *design;
    PlanOptions options;
    Random random;
    Driver *driver;
    Plan *plan;
    Trial *trial;
    int64_t end, trial_end; /* the ticks at which the budget and the trial's share run out */
    int64_t kept_back;      /* from the modes' frames, for the later trials */
    int64_t restart;        /* what a reset costs */
    bool *stuck;            /* for each frame: it did not end when it was given the time to */
    Choice idle;
    VEC(Choice) modes;
} Planner;

static int64_t ticks_until(const Planner *planner, int64_t end) {
    return more(0, fewer(end, driver_bound(planner->driver)) - driver_horizon(planner->driver));
}

/* What is left of the trial's share, after the reset that may have to come first. */
static int64_t share_left(const Planner *planner) {
    int64_t restart = driver_previous(planner->driver) ? 0 : planner->restart;
    return ticks_until(planner, planner->trial_end - restart);
}

/* The trial may use one part in `parts` of the ticks that are left. */
static void begin_trial(Planner *planner, const char *name, int64_t parts) {
    Trial *trial = NEW(planner->arena, Trial);
    trial->name = name;
    trial->start = driver_horizon(planner->driver);
    planner->trial = trial;
    planner->trial_end = trial->start + ticks_until(planner, planner->end) / parts;
    PUSH(planner->arena, &planner->plan->trials, trial);
}

static void end_trial(Planner *planner, bool is_empty, const char *summary) {
    planner->trial->end = driver_horizon(planner->driver);
    planner->trial->is_empty = is_empty;
    planner->trial->summary = is_empty ? "not run" : summary;
}

PRINTF_LIKE(2, 3) static void note(Planner *planner, const char *pattern, ...) {
    va_list args;
    va_start(args, pattern);
    const char *text = vformat(planner->arena, pattern, args);
    va_end(args);
    PUSH(planner->arena, &planner->trial->notes, text);
}

static void note_unfinished(Planner *planner, const char *what, Ran ran, int64_t length) {
    if (ran.whole)
        return;
    if (!ran.ticks)
        note(planner, "%s was not entered", what);
    else if (ran.ticks >= length)
        note(planner, "%s was shortened to %" PRId64 " ticks, as it waited long for its inputs",
             what, ran.ticks);
    else
        note(planner, "%s was shortened to the first %" PRId64 " of its %" PRId64 " ticks (%s)",
             what, ran.ticks, length, design_time_text(planner->arena, planner->design, length));
}

static void note_left_out(Planner *planner, size_t done, size_t all) {
    if (done < all)
        note(planner, "%zu of the %zu were left out: too few ticks", all - done, all);
}

static const char *counted(const Planner *planner, size_t count, const char *noun) {
    return plural(planner->arena, (long long)count, noun);
}

/* Inputs that change at random, and often enough that a frame with an `until` goes on. */
static int64_t random_wander(Planner *planner, int64_t length) {
    return 1 + random_scale(&planner->random, more(16, length / 256));
}

/* Runs a frame with noise on every port that it does not read. */
static Ran run_noisily(Planner *planner, const Request *request, int64_t limit) {
    Manner manner = {.noisy = !planner->options.frames_only};
    if (manner.noisy && !request_waits(planner->arena, planner->design, request))
        manner.wander = random_wander(planner, request_ticks(planner->design, request));
    return driver_run(planner->driver, request, manner, limit);
}

static void try_startup(Planner *planner) {
    const Frame *startup = &planner->design->frames.items[STARTUP_FRAME];
    begin_trial(planner, "startup and idle", 16);
    Ran ran = driver_start(planner->driver);
    if (startup->body->max_ticks)
        note_unfinished(planner, "startup", ran, startup->body->max_ticks);
    planner->restart = driver_horizon(planner->driver);
    planner->trial_end += planner->restart;

    const Choice *idle = &planner->idle;
    size_t idles = 0;
    for (; idles < 3 && ran.whole; idles++) {
        int64_t limit = fewer(share_left(planner), LONGEST_WHOLE_FRAME);
        if (idles && idle->quickest_ticks > limit)
            break;
        ran = run_noisily(planner, idle->usual, limit);
        note_unfinished(planner, "idle", ran, idle->quickest_ticks);
    }
    end_trial(planner, false,
              format(planner->arena, "reset, startup, %s", counted(planner, idles, "idle")));
}

static const Choice *quickest_mode(const Planner *planner) {
    const Choice *best = NULL;
    for (size_t i = 0; i < planner->modes.count; i++)
        if (!best || planner->modes.items[i].quickest_ticks < best->quickest_ticks)
            best = &planner->modes.items[i];
    return best;
}

/* Each refusal is followed by what must keep `error` high, and if there is time, clear it. */
static void try_refusals(Planner *planner) {
    Requests requests = refused_requests(planner->arena, planner->design);
    if (!requests.count)
        return;
    begin_trial(planner, "refused requests", 8);
    const Choice *valid = quickest_mode(planner);
    size_t done = 0;
    while (done < requests.count && share_left(planner)) {
        int64_t each =
            fewer(share_left(planner) / (int64_t)(requests.count - done), LONGEST_GLIMPSE);
        if (!run_noisily(planner, requests.items[done], each).ticks)
            break;
        done++;
        int64_t spare = each - 2 * planner->idle.quickest_ticks;
        if (spare > 0 && done % 2)
            run_noisily(planner, planner->idle.usual, spare);
        if (valid && valid->quickest_ticks < spare)
            run_noisily(planner, valid->quickest, spare);
    }
    note_left_out(planner, done, requests.count);
    end_trial(planner, !done, counted(planner, done, "request"));
}

static bool is_at_defaults(const Design *design, const Request *request) {
    for (size_t i = 0; i < design->params.count; i++)
        if (request->params[i] != design->params.items[i].default_value)
            return false;
    return true;
}

/* A mode's share of a bounded run leaves the later ones enough to be entered. */
static int64_t frame_allowance(const Planner *planner, size_t modes_left) {
    if (!planner->options.bound)
        return LONGEST_WHOLE_FRAME;
    int64_t ticks = share_left(planner) - planner->kept_back;
    return more(0, ticks - (int64_t)(modes_left - 1) * planner->restart) / (int64_t)modes_left;
}

static void try_whole_frame(Planner *planner, const Choice *mode, size_t modes_left) {
    Arena *arena = planner->arena;
    const Design *design = planner->design;
    begin_trial(planner, format(arena, "mode %s", mode->frame->name), 1);
    int64_t limit = frame_allowance(planner, modes_left);
    const Request *request = mode->usual;
    int64_t length = request_ticks(design, request);
    if (length > limit && mode->quickest_ticks < length) {
        note(planner, "a frame at the defaults is too long, with %" PRId64 " ticks: ran %s", length,
             request_text(arena, design, mode->quickest));
        request = mode->quickest;
        length = mode->quickest_ticks;
    } else if (!is_at_defaults(design, request)) {
        note(planner, "the defaults would be refused: ran %s",
             request_text(arena, design, request));
    }
    if (length > limit && !planner->options.bound)
        limit = LONGEST_GLIMPSE;

    for (int64_t i = 0; i < planner->options.warm_up; i++)
        run_noisily(planner, request, limit);
    Ran ran = run_noisily(planner, request, limit);
    note_unfinished(planner, "the frame", ran, length);
    PUSH(arena, &planner->plan->modes,
         (ModeCoverage){mode->frame, ran.ticks, ran.whole, is_at_defaults(design, request),
                        ran.start});
    end_trial(planner, !ran.ticks, ran.whole ? "a whole frame" : "the start of a frame");
}

typedef struct Extreme {
    const Request *request;
    int64_t ticks;
    size_t order;
} Extreme;

static int by_length(const void *left, const void *right) {
    const Extreme *a = left;
    const Extreme *b = right;
    if (a->ticks != b->ticks)
        return a->ticks < b->ticks ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

/* The shortest run whole while there are ticks for that; each of the rest gets a glimpse. */
static void try_extremes(Planner *planner) {
    VEC(Extreme) all = {0};
    for (size_t i = 0; i < planner->modes.count; i++) {
        const Requests *extremes = &planner->modes.items[i].extremes;
        for (size_t j = 0; j < extremes->count; j++) {
            const Request *request = extremes->items[j];
            Extreme extreme = {request, request_ticks(planner->design, request), all.count};
            PUSH(planner->arena, &all, extreme);
        }
    }
    if (!all.count)
        return;
    qsort(all.items, all.count, sizeof *all.items, by_length);

    begin_trial(planner, "param extremes", 2);
    int64_t glimpse = fewer(share_left(planner) / 4 / (int64_t)all.count, LONGEST_GLIMPSE);
    size_t done = 0;
    size_t whole = 0;
    for (; done < all.count && share_left(planner); done++) {
        const Extreme *extreme = &all.items[done];
        int64_t spare = share_left(planner) - glimpse * (int64_t)(all.count - done - 1);
        Ran ran = run_noisily(planner, extreme->request, extreme->ticks <= spare ? spare : glimpse);
        if (!ran.ticks)
            break;
        note_unfinished(planner, request_text(planner->arena, planner->design, extreme->request),
                        ran, extreme->ticks);
        whole += ran.whole;
    }
    note_left_out(planner, done, all.count);
    end_trial(planner, !done,
              format(planner->arena, "%s, %zu whole", counted(planner, done, "frame"), whole));
}

/* The shortest request that makes a frame come to an `until`, or NULL. */
static const Request *waiting_request(const Planner *planner, const Choice *choice) {
    const Request *best = NULL;
    for (size_t i = 0; i <= choice->extremes.count; i++) {
        const Request *request = i ? choice->extremes.items[i - 1] : choice->quickest;
        if (request_waits(planner->arena, planner->design, request) &&
            (!best ||
             request_ticks(planner->design, request) < request_ticks(planner->design, best)))
            best = request;
    }
    return best;
}

/* The modes, and then idle. */
static const Choice *choice_at(const Planner *planner, size_t index) {
    return index < planner->modes.count ? &planner->modes.items[index] : &planner->idle;
}

static void try_input_timings(Planner *planner) {
    Requests requests = {0};
    for (size_t i = 0; i <= planner->modes.count; i++) {
        const Request *request = waiting_request(planner, choice_at(planner, i));
        if (request)
            PUSH(planner->arena, &requests, request);
    }
    if (!requests.count)
        return;

    begin_trial(planner, "input timings", 3);
    size_t frames = 0;
    size_t whole = 0;
    for (size_t i = 0; i < requests.count; i++) {
        int64_t later =
            share_left(planner) / (int64_t)(requests.count - i) * (int64_t)(requests.count - i - 1);
        int64_t length = request_ticks(planner->design, requests.items[i]);
        for (int64_t left = TIMINGS_OF_A_MODE; left && share_left(planner) > later; left--) {
            int64_t spare = share_left(planner) - later;
            bool finish = length < spare / 2;
            int64_t limit = finish ? spare : spare / left;
            Manner manner = {true, random_wander(planner, fewer(length, limit))};
            Ran ran = driver_run(planner->driver, requests.items[i], manner, limit);
            frames += ran.ticks > 0;
            whole += ran.whole;
        }
    }
    if (whole < frames)
        note(planner, "%zu of the frames were shortened", frames - whole);
    end_trial(planner, !frames, counted(planner, frames, "frame"));
}

/* A frame that has not yet followed `first`: one that can be finished, if there is such. */
static const Choice *new_successor(const Planner *planner, const Frame *first) {
    const Choice *best = NULL;
    for (size_t i = 0; i <= planner->modes.count; i++) {
        const Choice *second = choice_at(planner, i);
        if (!driver_has_joined(planner->driver, first, second->frame) &&
            (!best || second->quickest_ticks < best->quickest_ticks))
            best = second;
    }
    return best;
}

/* The shortest frame that something has yet to follow. */
static const Choice *new_predecessor(const Planner *planner) {
    const Choice *best = NULL;
    for (size_t i = 0; i <= planner->modes.count; i++) {
        const Choice *first = choice_at(planner, i);
        if ((!best || first->quickest_ticks < best->quickest_ticks) &&
            !planner->stuck[first->frame->index] && new_successor(planner, first->frame))
            best = first;
    }
    return best;
}

static void try_mode_changes(Planner *planner) {
    size_t choices = planner->modes.count + 1;
    begin_trial(planner, "mode changes", 2);
    int64_t glimpse = share_left(planner) / 16 / (int64_t)(choices * choices);
    while (share_left(planner)) {
        const Frame *previous = driver_previous(planner->driver);
        const Choice *first = new_predecessor(planner);
        const Choice *next = previous ? new_successor(planner, previous) : NULL;
        if (!first || (!next && first->quickest_ticks > share_left(planner)))
            break;
        bool finish = !next || (next->quickest_ticks <= share_left(planner) &&
                                new_successor(planner, next->frame) &&
                                next->quickest_ticks / 2 <= first->quickest_ticks + glimpse);
        const Choice *choice = next ? next : first;
        Ran ran = run_noisily(planner, choice->quickest, finish ? share_left(planner) : glimpse);
        if (finish && !ran.whole)
            planner->stuck[choice->frame->index] = true;
    }

    size_t joined = 0;
    for (size_t i = 0; i < choices * choices; i++) {
        const Frame *first = choice_at(planner, i / choices)->frame;
        const Frame *second = choice_at(planner, i % choices)->frame;
        if (driver_has_joined(planner->driver, first, second))
            joined++;
        else
            note(planner, "%s straight after %s was left out", second->name, first->name);
    }
    end_trial(planner, !joined,
              format(planner->arena, "%zu of %zu pairs of frames", joined, choices * choices));
}

static void try_resets(Planner *planner) {
    begin_trial(planner, "reset in mid-frame", 4);
    size_t done = 0;
    for (size_t i = 0; i < RESETS && share_left(planner); i++) {
        const Choice *choice =
            choice_at(planner, planner->modes.count ? i % planner->modes.count : 0);
        const Request *request = i % 3 == 2 ? choice->usual : choice->quickest;
        int64_t reach = fewer(request_ticks(planner->design, request),
                              share_left(planner) / (int64_t)(RESETS - i) + 1);
        int64_t ticks = random_scale(&planner->random, reach) - 1;
        done += driver_interrupt(planner->driver, request, ticks, reach - 1 - ticks);
    }
    end_trial(planner, !done, counted(planner, done, "reset"));
}

static const Request *any_request(Planner *planner) {
    if (!planner->modes.count || random_one_in(&planner->random, 3))
        return wild_request(planner->arena, planner->design, &planner->random);
    const Choice *mode = choice_at(planner, random_index(&planner->random, planner->modes.count));
    return random_request(planner->arena, planner->design, mode->quickest, &planner->random);
}

static void try_random_frames(Planner *planner) {
    begin_trial(planner, "random requests", 1);
    int64_t longest = share_left(planner) / 4;
    int64_t glimpse = share_left(planner) / RANDOM_FRAMES;
    size_t frames = 0;
    size_t whole = 0;
    for (size_t i = 0; i < RANDOM_FRAMES && share_left(planner); i++) {
        const Request *request = any_request(planner);
        int64_t length = request_ticks(planner->design, request);
        int64_t limit = length <= longest ? longest : glimpse;
        Manner manner = {!random_one_in(&planner->random, 4),
                         random_wander(planner, fewer(length, limit))};
        Ran ran = driver_run(planner->driver, request, manner, fewer(limit, share_left(planner)));
        frames += ran.ticks > 0;
        whole += ran.whole;
    }
    end_trial(planner, !frames,
              format(planner->arena, "%s, %zu whole", counted(planner, frames, "frame"), whole));
}

static void add_choice(Planner *planner, const Frame *mode) {
    Arena *arena = planner->arena;
    const Design *design = planner->design;
    Choice choice = {.frame = mode, .usual = usual_request(arena, design, mode)};
    if (!choice.usual) {
        begin_trial(planner, format(arena, "mode %s", mode->name), 1);
        note(planner, "no params were found that it accepts");
        end_trial(planner, true, NULL);
        PUSH(arena, &planner->plan->modes, (ModeCoverage){.mode = mode});
        return;
    }
    choice.quickest = quickest_request(arena, design, choice.usual);
    choice.quickest_ticks = request_ticks(design, choice.quickest);
    if (mode->body->uses_params || !planner->modes.count)
        choice.extremes = extreme_requests(arena, design, choice.usual);
    PUSH(arena, &planner->modes, choice);
}

const Plan *plan_of(Arena *arena, const Reference *reference, PlanOptions options) {
    const Design *design = reference->design;
    const Request *idle = idle_request(arena, design);
    if (!options.bound && design->frames.items[STARTUP_FRAME].body->max_ticks > LONGEST_WHOLE_FRAME)
        options.bound = LONGEST_GLIMPSE;
    Planner planner = {
        .arena = arena,
        .design = design,
        .options = options,
        .random = {(uint64_t)options.seed},
        .plan = NEW(arena, Plan),
        .stuck = NEW_ARRAY(arena, bool, design->frames.count),
        .end = options.bound ? options.bound : NO_BOUND,
        .idle = {&design->frames.items[IDLE_FRAME], idle, idle, request_ticks(design, idle), {0}},
    };
    planner.driver = driver_new(arena, reference, &planner.random, planner.end);

    try_startup(&planner);
    for (size_t i = FIRST_MODE_FRAME; i < design->frames.count; i++)
        add_choice(&planner, &design->frames.items[i]);
    planner.kept_back = options.frames_only ? 0 : ticks_until(&planner, planner.end) / 3;
    for (size_t i = 0; i < planner.modes.count; i++)
        try_whole_frame(&planner, &planner.modes.items[i], planner.modes.count - i);
    if (!options.frames_only) {
        if (!options.bound)
            planner.end = driver_horizon(planner.driver) + BUDGET_AFTER_FRAMES;
        try_refusals(&planner);
        try_extremes(&planner);
        try_input_timings(&planner);
        try_resets(&planner);
        try_mode_changes(&planner);
        try_random_frames(&planner);
    }
    planner.plan->stimulus = driver_finish(planner.driver, &planner.plan->ticks);
    planner.trial->end = planner.plan->ticks;
    return planner.plan;
}

const Trial *trial_at(const Plan *plan, int64_t tick) {
    size_t i = 0;
    while (i + 1 < plan->trials.count && tick >= plan->trials.items[i]->end)
        i++;
    return plan->trials.items[i];
}
