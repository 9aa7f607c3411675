/* Builds the ring, and gates its phases for each change of a pin. */
#include "synth/ring.h"

#include "base/minmax.h"
#include "synth/voices.h"

typedef struct Ring {
    Control *control;
    Netlist *list;
    Pipeline *pipeline;
    Voices voices;
    Net **playing; /* for each voice */
    unsigned lag;  /* behind the steps: a tick if choosing the pattern takes one */
    unsigned longest;
    Net *phases[MAX_PERIOD];
} Ring;

/* Asks of a pattern whether it goes on after `change.phase`, or whether it makes `change`. */
typedef struct Question {
    unsigned phase; /* in which it is asked */
    const Stroke *change;
} Question;

static Net *voice_register(Ring *ring, const Voice *voice) {
    Netlist *list = ring->list;
    if (voice->steps.count == 1)
        return voice->steps.items[0]->state;
    Net *playing = net_register(list, format(list->arena, "playing_%s", voice->name), 1, 0);
    flow_drive(ring->control->pace, playing, voice->arrival, flow_advance(list));
    return playing;
}

static bool says_yes(const Pattern *pattern, Question question) {
    if (!question.change)
        return pattern->period > question.phase + 1;
    bool at_end = question.change->phase > question.phase;
    for (size_t i = 0; i < pattern->changes.count; i++) {
        Stroke change = pattern->changes.items[i];
        if (change.phase == question.change->phase && change.pin == question.change->pin)
            return change.level == question.change->level &&
                   at_end == (change.phase == pattern->period);
    }
    return false;
}

/* The answer while this voice plays, or NULL if it never gets to the phase. */
static Net *ask_voice(Ring *ring, const Voice *voice, Question question) {
    Modes yes = {0}, possible = {0};
    for (size_t i = 0; i < voice->tunes.count; i++) {
        const Tune *tune = &voice->tunes.items[i];
        if (question.phase >= (tune->pattern ? tune->pattern->period : 1))
            continue;
        possible = modes_union(possible, tune->modes);
        if (tune->pattern && says_yes(tune->pattern, question))
            yes = modes_union(yes, tune->modes);
    }
    if (modes_empty(possible))
        return NULL;
    return request_mode(ring->control->request, yes, possible, voice->earliest);
}

/* The ring rests in phase 0. In any other some voice plays, and often it does not matter which. */
static Net *ask(Ring *ring, Question question) {
    Netlist *list = ring->list;
    Nets terms = {0};
    Net *common = NULL;
    bool all_agree = question.phase > 0;
    for (size_t i = 0; i < ring->voices.count; i++) {
        const Voice *voice = &ring->voices.items[i];
        Net *answer = ask_voice(ring, voice, question);
        if (!answer)
            continue;
        all_agree &= !common || common == answer;
        common = answer;
        PUSH(list->arena, &terms, net_and(list, ring->playing[i], answer));
    }
    Net *answer = all_agree && common ? common : net_any(list, &terms);
    if (ring->lag) {
        answer = net_delay(list, answer, answer->weight > 1 ? "plays" : NULL);
        pipeline_stamp(ring->pipeline, answer, ring->lag);
    }
    return answer;
}

static void build_phases(Ring *ring) {
    Netlist *list = ring->list;
    Net *home = ring->phases[0] = net_register(list, "phase_0", 1, 1);
    pipeline_stamp(ring->pipeline, home, ring->lag);
    Nets returns = {0};
    for (unsigned phase = 0; phase < ring->longest; phase++) {
        Net *goes_on = ask(ring, (Question){phase, NULL});
        if (phase + 1 < ring->longest) {
            Net *after = net_register(list, format(list->arena, "phase_%u", phase + 1), 1, 0);
            after->next = net_and(list, ring->phases[phase], goes_on);
            pipeline_stamp(ring->pipeline, after, ring->lag);
            ring->phases[phase + 1] = after;
        }
        PUSH(list->arena, &returns, net_and(list, ring->phases[phase], net_not(list, goes_on)));
    }
    home->next = net_any(list, &returns);
}

static void add_changes(Ring *ring, const Pattern *pattern, Settings *settings) {
    Netlist *list = ring->list;
    for (size_t i = 0; i < pattern->changes.count && !list->full; i++) {
        const Stroke *change = &pattern->changes.items[i];
        bool at_end = change->phase == pattern->period;
        unsigned phase = change->phase - (unsigned)at_end;
        Net *when = net_and(list, ring->phases[phase], ask(ring, (Question){phase, change}));
        if (at_end) {
            when = net_delay(list, when, format(list->arena, "after_%s", pattern->wave));
            pipeline_stamp(ring->pipeline, when, ring->lag);
        }
        PUSH(list->arena, &settings[change->pin],
             (Setting){(Level)change->level, at_end ? RANK_PATTERN_END : RANK_PATTERN, {{when}}});
    }
}

void ring_build(Control *control, Pipeline *pipeline, Settings *settings) {
    Netlist *list = control->pace->list;
    Ring ring = {control, list, pipeline, .voices = voices_of(control)};
    if (!ring.voices.count)
        return;
    ring.playing = NEW_ARRAY(list->arena, Net *, ring.voices.count);
    size_t tunes = 0;
    for (size_t i = 0; i < ring.voices.count; i++) {
        const Voice *voice = &ring.voices.items[i];
        ring.playing[i] = voice_register(&ring, voice);
        tunes += voice->tunes.count;
        for (size_t j = 0; j < voice->tunes.count; j++)
            if (voice->tunes.items[j].pattern)
                ring.longest = MAX_OF(ring.longest, voice->tunes.items[j].pattern->period);
    }
    ring.lag = tunes > 2;
    build_phases(&ring);
    for (size_t i = 0; i < ring.voices.count; i++)
        for (size_t j = 0; j < ring.voices.items[i].tunes.count; j++)
            if (ring.voices.items[i].tunes.items[j].pattern)
                add_changes(&ring, ring.voices.items[i].tunes.items[j].pattern, settings);
}
