/* Joins tokens, and notes which SETs override which, so that the last one in an instant wins. */
#include "synth/token.h"

Token token_none(Netlist *list) {
    return (Token){.flow = flow_none(list)};
}

bool token_is_none(const Token *token) {
    return flow_is_none(token->flow) || modes_empty(token->modes);
}

Token token_if(Netlist *list, Token token, Flow condition) {
    token.flow = flow_if(list, token.flow, condition);
    return token;
}

Token token_unless(Netlist *list, Token token, Flow condition) {
    token.flow = flow_unless(list, token.flow, condition);
    return token;
}

static Pending *find_pending(const Token *token, size_t pin, Level level) {
    for (size_t i = 0; i < token->pending.count; i++)
        if (token->pending.items[i].pin == pin && token->pending.items[i].level == level)
            return &token->pending.items[i];
    return NULL;
}

static void add_assignments(Netlist *list, Pending *pending, const Pending *more) {
    size_t known = pending->assignments.count;
    list->work += more->assignments.count * (1 + known / 16);
    for (size_t i = 0; i < more->assignments.count; i++) {
        size_t place = 0;
        while (place < known && pending->assignments.items[place] != more->assignments.items[i])
            place++;
        if (place == known)
            PUSH(list->arena, &pending->assignments, more->assignments.items[i]);
    }
}

static Pending join_pending(Netlist *list, const Tokens *tokens, size_t pin, Level level) {
    Pending pending = {pin, level, .always = true};
    for (size_t i = 0; i < tokens->count; i++) {
        const Pending *found = find_pending(&tokens->items[i], pin, level);
        pending.always &= found && found->always;
        if (found)
            add_assignments(list, &pending, found);
    }
    return pending;
}

Token token_join(Netlist *list, const Token *tokens, size_t count) {
    if (count == 1)
        return tokens[0];
    Tokens live = {0};
    for (size_t i = 0; i < count; i++)
        if (!token_is_none(&tokens[i]))
            PUSH(list->arena, &live, tokens[i]);
    if (live.count < 2)
        return live.count ? live.items[0] : token_none(list);

    Token result = {.deadline = FAR};
    Flows flows = {0};
    for (size_t i = 0; i < live.count; i++) {
        const Token *token = &live.items[i];
        PUSH(list->arena, &flows, token->flow);
        result.modes = modes_union(result.modes, token->modes);
        if (token->deadline < result.deadline)
            result.deadline = token->deadline;
        for (size_t j = 0; j < token->pending.count; j++) {
            const Pending *pending = &token->pending.items[j];
            if (!find_pending(&result, pending->pin, pending->level))
                PUSH(list->arena, &result.pending,
                     join_pending(list, &live, pending->pin, pending->level));
        }
    }
    result.flow = flow_any(list, &flows);
    return result;
}

Token token_set(Netlist *list, const Token *token, size_t pin, Level level, Flow condition) {
    Assignment *assignment = NEW(list->arena, Assignment);
    assignment->flow = flow_if(list, token->flow, condition);
    if (flow_is_none(assignment->flow))
        return *token;
    bool always = flow_is_always(condition);
    Pending added = {pin, level, .always = always};
    PUSH(list->arena, &added.assignments, assignment);

    Token result = {token->flow, token->modes, .deadline = token->deadline};
    list->work += token->pending.count;
    for (size_t i = 0; i < token->pending.count; i++) {
        Pending pending = token->pending.items[i];
        if (pending.pin == pin && pending.level == level) {
            added.always |= pending.always;
            add_assignments(list, &added, &pending);
            continue;
        }
        if (pending.pin == pin) {
            for (size_t j = 0; j < pending.assignments.count; j++)
                PUSH(list->arena, &pending.assignments.items[j]->overrides, assignment->flow);
            list->work += pending.assignments.count;
            pending.always = false;
        }
        if (pending.pin != pin || !always)
            PUSH(list->arena, &result.pending, pending);
    }
    PUSH(list->arena, &result.pending, added);
    return result;
}
