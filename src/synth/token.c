/* Joins tokens, and notes which SETs override which, so that the last one in an instant wins. */
#include "synth/token.h"

#include "base/minmax.h"

ControlToken token_none(Netlist *list) {
    return (ControlToken){.transition = transition_none(list)};
}

bool token_is_none(const ControlToken *token) {
    return transition_is_none(token->transition) || modes_empty(token->modes);
}

ControlToken token_if(Netlist *list, ControlToken token, Transition condition) {
    token.transition = transition_if(list, token.transition, condition);
    return token;
}

ControlToken token_unless(Netlist *list, ControlToken token, Transition condition) {
    token.transition = transition_unless(list, token.transition, condition);
    return token;
}

static PendingLevel *find_pending(const ControlToken *token, size_t pin, Level level) {
    for (size_t i = 0; i < token->pending.count; i++)
        if (token->pending.items[i].pin == pin && token->pending.items[i].level == level)
            return &token->pending.items[i];
    return NULL;
}

static void add_writes(Netlist *list, PendingLevel *pending, const PendingLevel *more) {
    size_t known = pending->writes.count;
    list->work += more->writes.count * (1 + known / 16);
    for (size_t i = 0; i < more->writes.count; i++) {
        size_t place = 0;
        while (place < known && pending->writes.items[place] != more->writes.items[i])
            place++;
        if (place == known)
            PUSH(list->arena, &pending->writes, more->writes.items[i]);
    }
}

static PendingLevel join_pending(Netlist *list, const ControlTokens *tokens, size_t pin,
                                 Level level) {
    PendingLevel pending = {pin, level, .always = true};
    for (size_t i = 0; i < tokens->count; i++) {
        const PendingLevel *found = find_pending(&tokens->items[i], pin, level);
        pending.always &= found && found->always;
        if (found)
            add_writes(list, &pending, found);
    }
    return pending;
}

ControlToken token_join(Netlist *list, const ControlToken *tokens, size_t count) {
    if (count == 1)
        return tokens[0];
    ControlTokens live = {0};
    for (size_t i = 0; i < count; i++)
        if (!token_is_none(&tokens[i]))
            PUSH(list->arena, &live, tokens[i]);
    if (live.count < 2)
        return live.count ? live.items[0] : token_none(list);

    ControlToken result = {.deadline = TIME_CAP};
    Transitions transitions = {0};
    for (size_t i = 0; i < live.count; i++) {
        const ControlToken *token = &live.items[i];
        PUSH(list->arena, &transitions, token->transition);
        result.modes = modes_union(result.modes, token->modes);
        result.deadline = MIN_OF(result.deadline, token->deadline);
        for (size_t j = 0; j < token->pending.count; j++) {
            const PendingLevel *pending = &token->pending.items[j];
            if (!find_pending(&result, pending->pin, pending->level))
                PUSH(list->arena, &result.pending,
                     join_pending(list, &live, pending->pin, pending->level));
        }
    }
    result.transition = transition_any(list, &transitions);
    return result;
}

ControlToken token_set(Netlist *list, const ControlToken *token, const Op *set,
                       Transition condition) {
    size_t pin = set->pin;
    Level level = set->level;
    PinWrite *write = NEW(list->arena, PinWrite);
    write->set = set;
    write->transition = transition_if(list, token->transition, condition);
    if (transition_is_none(write->transition))
        return *token;
    bool always = transition_is_always(condition);
    PendingLevel added = {pin, level, .always = always};
    PUSH(list->arena, &added.writes, write);

    ControlToken result = {token->transition, token->modes, .deadline = token->deadline};
    list->work += token->pending.count;
    for (size_t i = 0; i < token->pending.count; i++) {
        PendingLevel pending = token->pending.items[i];
        if (pending.pin == pin && pending.level == level) {
            added.always |= pending.always;
            add_writes(list, &added, &pending);
            continue;
        }
        if (pending.pin == pin) {
            for (size_t j = 0; j < pending.writes.count; j++)
                PUSH(list->arena, &pending.writes.items[j]->overrides, write->transition);
            list->work += pending.writes.count;
            pending.always = false;
        }
        if (pending.pin != pin || !always)
            PUSH(list->arena, &result.pending, pending);
    }
    PUSH(list->arena, &result.pending, added);
    return result;
}
