/* A depth-first search through the logic, which starts again at the inputs of each register. */
#include "synth/netlist_check.h"

#include <assert.h>

typedef enum SearchMark { MARK_NEW, MARK_OPEN, MARK_DONE } SearchMark;

typedef struct NetlistCheck {
    Arena *arena;
    SearchMark *marks; /* by the id of the net */
    Nets waiting;      /* the inputs of the registers and instances found so far */
} NetlistCheck;

static void check_register(NetlistCheck *check, const Net *net) {
    assert(net->next && net->next->width == net->width);
    assert(!net->enable || net->enable->width == 1);
    assert(net->reset <= low_bits(net->width));
    PUSH(check->arena, &check->waiting, net->next);
    if (net->enable)
        PUSH(check->arena, &check->waiting, net->enable);
}

static void check_net(NetlistCheck *check, const Net *net) {
    assert(check->marks[net->id] != MARK_OPEN && "a combinational loop");
    if (check->marks[net->id] == MARK_DONE)
        return;
    check->marks[net->id] = MARK_OPEN;
    switch (net->kind) {
    case NET_REGISTER:
        check_register(check, net);
        break;
    case NET_WIRE:
        assert(net->next && net->next->width == net->width);
        check_net(check, net->next);
        break;
    case NET_INSTANCE:
        assert(net->instance->parameters.count && net->instance->inputs.count);
        for (size_t i = 0; i < net->instance->inputs.count; i++)
            PUSH(check->arena, &check->waiting, net->instance->inputs.items[i].net);
        break;
    case NET_CONSTANT:
    case NET_PORT:
    case NET_NOT:
    case NET_AND:
    case NET_OR:
    case NET_SLICE:
    case NET_CONCAT:
    case NET_ADD:
    case NET_EQUAL:
    case NET_AT_LEAST:
        assert(!net->next && !net->enable);
        for (size_t i = 0; i < net->operand_count; i++)
            check_net(check, net->operands[i]);
        break;
    }
    check->marks[net->id] = MARK_DONE;
}

void netlist_check(const Netlist *list, const Nets *outputs) {
    Arena *scratch = arena_new();
    NetlistCheck check = {scratch, .marks = NEW_ARRAY(scratch, SearchMark, list->nets.count)};
    for (size_t i = 0; i < outputs->count; i++) {
        assert(outputs->items[i]->kind == NET_REGISTER);
        check_net(&check, outputs->items[i]);
    }
    while (check.waiting.count)
        check_net(&check, check.waiting.items[--check.waiting.count]);
    arena_free(scratch);
}
