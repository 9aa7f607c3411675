/* Lists the changes of a straight block in order, keeping the last one of each pin and instant. */
#include "synth/pattern.h"

unsigned straight_ticks(const Block *block, unsigned gear) {
    int64_t ticks = 0;
    for (size_t i = 0; i < block->count; i++) {
        const Part *part = block->items[i];
        if (part->kind == PART_STEP)
            ticks += part->variants.items[0].ticks;
        if ((part->kind != PART_STEP && part->kind != PART_SET) ||
            ticks > (int64_t)MAX_PERIOD * gear)
            return 0;
    }
    return (unsigned)ticks;
}

/* Changes come in the order of their phases. */
static void add_change(Arena *arena, Pattern *pattern, unsigned phase, size_t pin, unsigned level) {
    Stroke change = {(uint16_t)phase, (uint16_t)pin, (uint16_t)level};
    size_t place = pattern->changes.count;
    for (; place; place--) {
        Stroke *before = &pattern->changes.items[place - 1];
        if (before->phase < phase || before->pin < pin)
            break;
        if (before->pin == pin) {
            *before = change;
            return;
        }
    }
    PUSH(arena, &pattern->changes, change);
    for (size_t i = pattern->changes.count - 1; i > place; i--)
        pattern->changes.items[i] = pattern->changes.items[i - 1];
    pattern->changes.items[place] = change;
}

static void add_step(Arena *arena, Pattern *pattern, const Variant *step) {
    const Pattern *inner = step->pattern;
    for (unsigned start = 0; inner && start < step->ticks; start += inner->period)
        for (size_t i = 0; i < inner->changes.count; i++) {
            Stroke change = inner->changes.items[i];
            add_change(arena, pattern, pattern->period + start + change.phase, change.pin,
                       change.level);
        }
    pattern->period += (unsigned)step->ticks;
}

const Pattern *pattern_of(Map *known, const Block *block, const char *wave) {
    Arena *arena = known->arena;
    Pattern *pattern = NEW(arena, Pattern);
    pattern->wave = wave;
    for (size_t i = 0; i < block->count; i++) {
        const Part *part = block->items[i];
        if (part->kind == PART_SET)
            add_change(arena, pattern, pattern->period, part->pin, part->level);
        else
            add_step(arena, pattern, &part->variants.items[0]);
    }

    /* The key is the changes, with the period after them. */
    PUSH(arena, &pattern->changes, (Stroke){.phase = (uint16_t)pattern->period});
    size_t size = pattern->changes.count-- * sizeof(Stroke);
    const Pattern *twin = map_get(known, pattern->changes.items, size);
    if (!twin)
        map_put(known, pattern->changes.items, size, pattern);
    return twin ? twin : pattern;
}

static const Stroke *first_change(const Pattern *pattern, size_t pin) {
    for (size_t i = 0; pattern && i < pattern->changes.count; i++)
        if (pattern->changes.items[i].pin == pin)
            return &pattern->changes.items[i];
    return NULL;
}

bool pattern_sets(const Pattern *pattern, size_t pin) {
    return first_change(pattern, pin) != NULL;
}

bool pattern_starts_with(const Pattern *pattern, size_t pin) {
    const Stroke *change = first_change(pattern, pin);
    return change && change->phase == 0;
}
