/*
 * A state joins the first group that shares a pattern with it and contradicts it in no mode. If
 * there is no such group, the state starts a new one.
 */
#include "synth/pattern_groups.h"

#include "base/minmax.h"

static bool fits(const PatternGroup *group, const Op *state) {
    bool shares = false;
    for (size_t i = 0; i < group->variants.count; i++)
        for (size_t j = 0; j < state->variants.count; j++) {
            const GroupVariant *known = &group->variants.items[i];
            const OpVariant *variant = &state->variants.items[j];
            if (known->pattern != variant->pattern && modes_meet(known->modes, variant->modes))
                return false;
            shares |= known->pattern && known->pattern == variant->pattern;
        }
    return shares;
}

static void add_group_variant(Arena *arena, PatternGroup *group, const OpVariant *variant) {
    group->modes = modes_union(group->modes, variant->modes);
    for (size_t i = 0; i < group->variants.count; i++) {
        GroupVariant *known = &group->variants.items[i];
        if (known->pattern == variant->pattern) {
            known->modes = modes_union(known->modes, variant->modes);
            return;
        }
    }
    PUSH(arena, &group->variants, (GroupVariant){variant->modes, variant->pattern});
}

static void add_state(const Strobes *strobes, PatternGroups *groups, const FsmState *state) {
    Arena *arena = strobes->list->arena;
    const Op *op = state->op;
    const Pattern *pattern = NULL;
    for (size_t i = 0; i < op->variants.count && !pattern; i++)
        pattern = op->variants.items[i].pattern;
    if (!pattern)
        return;
    size_t place = 0;
    while (place < groups->count && !fits(&groups->items[place], op))
        place++;
    if (place == groups->count)
        PUSH(arena, groups, (PatternGroup){pattern->name, .earliest = TIME_CAP});
    PatternGroup *group = &groups->items[place];
    PUSH(arena, &group->states, state);
    group->earliest = (int)MIN_OF((unsigned)group->earliest, op->earliest / strobes->gear);
    for (size_t i = 0; i < op->variants.count; i++)
        add_group_variant(arena, group, &op->variants.items[i]);
}

static bool has_several_patterns(const PatternGroup *group) {
    size_t count = 0;
    for (size_t i = 0; i < group->variants.count; i++)
        count += group->variants.items[i].pattern != NULL;
    return count > 1;
}

PatternGroups pattern_groups_of(const Controller *control) {
    Netlist *list = control->strobes->list;
    PatternGroups groups = {0};
    for (size_t i = 0; i < control->states.count; i++)
        add_state(control->strobes, &groups, &control->states.items[i]);
    for (size_t i = 0; i < groups.count; i++) {
        Transitions arrivals = {0};
        for (size_t j = 0; j < groups.items[i].states.count; j++)
            PUSH(list->arena, &arrivals, groups.items[i].states.items[j]->arrival.transition);
        PatternGroup *group = &groups.items[i];
        group->arrival = transition_any(list, &arrivals);
        if (has_several_patterns(group))
            group->name = format(list->arena, "%s_etc", group->name);
        group->place = format(list->arena, "%s_pattern", group->name);
        transition_label(control->strobes, group->arrival, LABEL_EXACT, group->place);
    }
    return groups;
}
