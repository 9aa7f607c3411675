/* Builds nets: folds constants, finds logic that exists already, and estimates its weight. */
#include "synth/netlist.h"

#include <assert.h>
#include <stdlib.h>

#include "base/minmax.h"
#include "base/unreachable.h"

enum { HEAVIEST = 1 << 20, MAX_LOGIC_DEPTH = 2000, MAX_WORK = 4000000 };

Netlist *netlist_new(Arena *arena) {
    Netlist *list = NEW(arena, Netlist);
    list->arena = list->known.arena = arena;
    for (unsigned truth = 0; truth < COUNT_OF(list->truths); truth++)
        list->truths[truth] = net_constant(list, 1, truth);
    return list;
}

NetSection netlist_enter(Netlist *list, NetSection section) {
    NetSection before = list->section;
    list->section = section;
    return before;
}

uint64_t low_bits(unsigned width) {
    return width < 64 ? (UINT64_C(1) << width) - 1 : UINT64_MAX;
}

static Net *keep(Netlist *list, Net net) {
    assert(net.width >= 1 && net.width <= 64);
    net.id = list->nets.count;
    net.section = list->section;
    list->full |= net.depth > MAX_LOGIC_DEPTH;
    Net *kept = arena_copy(list->arena, &net, 1, sizeof net);
    PUSH(list->arena, &list->nets, kept);
    return kept;
}

/* A gate of another kind cannot spread over the spare inputs of several tables. */
static unsigned weight_under(NetKind kind, const Net *operand) {
    if (operand->kind == kind || operand->weight <= 2)
        return operand->weight;
    return (operand->weight + ONE_LUT - 1) / ONE_LUT * ONE_LUT;
}

static unsigned weigh(const Net *net) {
    uint64_t plain = 0, packed = 0;
    for (size_t i = 0; i < net->operand_count; i++) {
        plain += net->operands[i]->weight;
        packed += weight_under(net->kind, net->operands[i]);
    }
    switch (net->kind) {
    case NET_CONSTANT:
        return 0;
    case NET_AND:
    case NET_OR:
        return (unsigned)(plain <= ONE_LUT ? plain : MIN_OF(packed, HEAVIEST));
    case NET_EQUAL:
    case NET_AT_LEAST:
        return (unsigned)plain * net->operands[0]->width;

    case NET_NOT:
        return (unsigned)plain;
    case NET_PORT:
    case NET_REGISTER:
    case NET_WIRE:
    case NET_INSTANCE:
    case NET_SLICE:
    case NET_CONCAT:
    case NET_ADD:
        return 1;
    }
    UNREACHABLE();
}

static uint64_t value_in_reset(const Net *net) {
    Net *const *operands = net->operands;
    uint64_t value = net->kind == NET_AND;
    switch (net->kind) {
    case NET_CONSTANT:
        return net->value;
    case NET_NOT:
        return ~operands[0]->reset;
    case NET_SLICE:
        return operands[0]->reset >> net->value;
    case NET_CONCAT:
        return operands[0]->reset | operands[1]->reset << operands[0]->width;
    case NET_EQUAL:
        return operands[0]->reset == operands[1]->reset;
    case NET_AT_LEAST:
        return operands[0]->reset >= operands[1]->reset;
    case NET_AND:
        for (size_t i = 0; i < net->operand_count; i++)
            value &= operands[i]->reset;
        return value;
    case NET_OR:
        for (size_t i = 0; i < net->operand_count; i++)
            value |= operands[i]->reset;
        return value;
    case NET_ADD:
        for (size_t i = 0; i < net->operand_count; i++)
            value += operands[i]->reset;
        return value;
    case NET_PORT:
    case NET_REGISTER:
    case NET_WIRE:
    case NET_INSTANCE:
        return net->reset;
    }
    UNREACHABLE();
}

/* The one net of this kind over these operands. */
static Net *logic(Netlist *list, NetKind kind, unsigned width, uint64_t value, Net **operands,
                  size_t count) {
    enum { HEAD = 2, SHORT_KEY = 8 };
    uint64_t short_key[SHORT_KEY];
    uint64_t *key =
        HEAD + count <= SHORT_KEY ? short_key : NEW_ARRAY(list->arena, uint64_t, HEAD + count);
    key[0] = (uint64_t)kind << 8 | width;
    key[1] = value;
    for (size_t i = 0; i < count; i++)
        key[HEAD + i] = operands[i]->id;
    size_t size = (HEAD + count) * sizeof *key;
    Net *known = map_get(&list->known, key, size);
    if (known)
        return known;

    Net net = {kind, .width = width, .value = value, .operand_count = count};
    if (count)
        net.operands = arena_copy(list->arena, operands, count, sizeof(Net *));
    for (size_t i = 0; i < count; i++) {
        net.late |= operands[i]->late;
        net.of_params |= operands[i]->of_params;
        if (operands[i]->depth >= net.depth)
            net.depth = operands[i]->depth + 1;
    }
    net.reset = value_in_reset(&net) & low_bits(width);
    net.weight = weigh(&net);
    known = keep(list, net);
    map_put(&list->known, key, size, known);
    return known;
}

Net *net_constant(Netlist *list, unsigned width, uint64_t value) {
    return logic(list, NET_CONSTANT, width, value & low_bits(width), NULL, 0);
}

Net *net_bool(Netlist *list, bool truth) {
    return list->truths[truth];
}

bool net_is(const Net *net, uint64_t value) {
    return net->kind == NET_CONSTANT && net->value == value;
}

Net *net_port(Netlist *list, const char *name, unsigned width) {
    return keep(list, (Net){NET_PORT, .width = width, .weight = 1, .name = name});
}

Net *net_register(Netlist *list, const char *name, unsigned width, uint64_t reset) {
    return keep(list,
                (Net){NET_REGISTER, .width = width, .reset = reset, .weight = 1, .name = name});
}

Net *net_wire(Netlist *list, unsigned width) {
    return keep(list, (Net){NET_WIRE, .width = width, .weight = 1});
}

void net_drive(Net *net, Net *next) {
    assert(net->kind == NET_REGISTER || net->kind == NET_WIRE);
    assert(!net->next && "a second driver");
    assert(next->width == net->width);
    net->next = next;
}

Net *net_instance(Netlist *list, const char *name, unsigned width, const char *module,
                  const char *output) {
    NetInstance *instance = NEW(list->arena, NetInstance);
    *instance = (NetInstance){.module = module, .output = output};
    return keep(
        list, (Net){NET_INSTANCE, .width = width, .weight = 1, .name = name, .instance = instance});
}

void net_set_parameter(Netlist *list, Net *instance, const char *name, unsigned value) {
    PUSH(list->arena, &instance->instance->parameters, (NetBinding){name, .number = value});
}

void net_bind_parameter(Netlist *list, Net *instance, const char *name, Net *constant) {
    PUSH(list->arena, &instance->instance->parameters, (NetBinding){name, .net = constant});
}

void net_bind_mask(Netlist *list, Net *instance, const char *name, Net *constant) {
    PUSH(list->arena, &instance->instance->parameters,
         (NetBinding){name, constant, .is_mask = true});
}

void net_connect(Netlist *list, Net *instance, const char *name, Net *input) {
    PUSH(list->arena, &instance->instance->inputs, (NetBinding){name, .net = input});
}

Net *net_delay(Netlist *list, Net *net) {
    switch (net->kind) {
    case NET_CONSTANT:
        return net;
    case NET_SLICE:
        return net_slice(list, net_delay(list, net->operands[0]), (unsigned)net->value, net->width);
    case NET_CONCAT: {
        Net *low = net_delay(list, net->operands[0]);
        return net_concat(list, low, net_delay(list, net->operands[1]));
    }
    case NET_NOT:
        return net_not(list, net_delay(list, net->operands[0]));
    case NET_PORT:
    case NET_REGISTER:
    case NET_WIRE:
    case NET_INSTANCE:
    case NET_AND:
    case NET_OR:
    case NET_ADD:
    case NET_EQUAL:
    case NET_AT_LEAST:
        return net_register_of(list, net);
    }
    UNREACHABLE();
}

Net *net_register_of(Netlist *list, Net *net) {
    Net *later = map_get(&list->known, &net->id, sizeof net->id);
    if (!later) {
        later = net_register(list, NULL, net->width, net->reset);
        net_drive(later, net);
        later->of_params = net->of_params;
        map_put(&list->known, &net->id, sizeof net->id, later);
    }
    return later;
}

bool net_is_delay(const Net *net) {
    return net->kind == NET_REGISTER && !net->name;
}

Net *net_not(Netlist *list, Net *a) {
    if (a->kind == NET_CONSTANT)
        return net_constant(list, a->width, ~a->value);
    return a->kind == NET_NOT ? a->operands[0] : logic(list, NET_NOT, a->width, 0, &a, 1);
}

static bool opposite(const Net *a, const Net *b) {
    return (a->kind == NET_NOT && a->operands[0] == b) ||
           (b->kind == NET_NOT && b->operands[0] == a);
}

/* An order in which a net and its inverse are neighbours. */
static size_t rank(const Net *net) {
    return net->kind == NET_NOT ? 2 * net->operands[0]->id + 1 : 2 * net->id;
}

static int by_rank(const void *a, const void *b) {
    size_t first = rank(*(Net *const *)a), second = rank(*(Net *const *)b);
    return (first > second) - (first < second);
}

Net *net_gate(Netlist *list, NetKind kind, Net *const *operands, size_t count) {
    assert(kind == NET_AND || kind == NET_OR);
    list->work += 1 + count;
    list->full |= list->work > MAX_WORK;
    bool decisive = kind == NET_OR;
    Net *few[2];
    Net **sorted = count <= COUNT_OF(few) ? few : NEW_ARRAY(list->arena, Net *, count);
    for (size_t i = 0; i < count; i++)
        sorted[i] = operands[i];
    qsort(sorted, count, sizeof(Net *), by_rank);

    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        assert(sorted[i]->width == 1);
        if (net_is(sorted[i], decisive) || (kept && opposite(sorted[i], sorted[kept - 1])))
            return net_bool(list, decisive);
        if (sorted[i]->kind != NET_CONSTANT && (!kept || sorted[i] != sorted[kept - 1]))
            sorted[kept++] = sorted[i];
    }
    if (kept < 2)
        return kept ? sorted[0] : net_bool(list, !decisive);
    return logic(list, kind, 1, 0, sorted, kept);
}

Net *net_and(Netlist *list, Net *a, Net *b) {
    return net_gate(list, NET_AND, (Net *[]){a, b}, 2);
}

static bool is_pair(const Net *net) {
    return net->kind == NET_AND && net->operand_count == 2;
}

/* Where the two sides of a branch meet again, `x & c | x & ~c` is `x`. */
Net *net_or(Netlist *list, Net *a, Net *b) {
    for (size_t i = 0; is_pair(a) && is_pair(b) && i < 2; i++)
        for (size_t j = 0; j < 2; j++)
            if (a->operands[i] == b->operands[j] &&
                opposite(a->operands[1 - i], b->operands[1 - j]))
                return a->operands[i];
    return net_gate(list, NET_OR, (Net *[]){a, b}, 2);
}

Net *net_all(Netlist *list, const Nets *nets) {
    return net_gate(list, NET_AND, nets->items, nets->count);
}

Net *net_any(Netlist *list, const Nets *nets) {
    return net_gate(list, NET_OR, nets->items, nets->count);
}

Net *net_choose(Netlist *list, Net *bit, Net *if_high, Net *if_low) {
    if (net_is(if_high, 1))
        return net_or(list, bit, if_low);
    if (net_is(if_low, 1))
        return net_or(list, net_not(list, bit), if_high);
    Net *high = net_and(list, bit, if_high);
    return net_or(list, high, net_and(list, net_not(list, bit), if_low));
}

Net *net_latch(Netlist *list, Net *flag, Net *set, Net *clear) {
    return net_or(list, set, net_and(list, flag, net_not(list, clear)));
}

Net *net_slice(Netlist *list, Net *a, unsigned low, unsigned width) {
    if (low >= a->width)
        return net_constant(list, width, 0);
    if (low + width > a->width) {
        Net *inside = net_slice(list, a, low, a->width - low);
        return net_concat(list, inside, net_constant(list, width - inside->width, 0));
    }
    if (width == a->width)
        return a;
    switch (a->kind) {
    case NET_CONSTANT:
        return net_constant(list, width, a->value >> low);
    case NET_NOT:
        return net_not(list, net_slice(list, a->operands[0], low, width));
    case NET_SLICE:
        return net_slice(list, a->operands[0], (unsigned)a->value + low, width);
    case NET_CONCAT: {
        unsigned seam = a->operands[0]->width;
        if (low >= seam)
            return net_slice(list, a->operands[1], low - seam, width);
        if (low + width <= seam)
            return net_slice(list, a->operands[0], low, width);
        Net *below = net_slice(list, a->operands[0], low, seam - low);
        return net_concat(list, below, net_slice(list, a->operands[1], 0, low + width - seam));
    }
    case NET_PORT:
    case NET_REGISTER:
    case NET_WIRE:
    case NET_INSTANCE:
        return logic(list, NET_SLICE, width, low, &a, 1);
    case NET_AND:
    case NET_OR:
    case NET_EQUAL:
    case NET_AT_LEAST: /* single bits, handled above */
    case NET_ADD:      /* Verilog cannot slice a sum */
        break;
    }
    UNREACHABLE();
}

Net *net_concat(Netlist *list, Net *low, Net *high) {
    unsigned width = low->width + high->width;
    if (low->kind == NET_CONSTANT && high->kind == NET_CONSTANT)
        return net_constant(list, width, low->value | high->value << low->width);
    return logic(list, NET_CONCAT, width, 0, (Net *[]){low, high}, 2);
}

Net *net_add(Netlist *list, Net *a, Net *b, Net *carry) {
    assert(a->width == b->width && carry->width == 1);
    Net *terms[] = {a, b, net_slice(list, carry, 0, a->width)};
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(terms); i++)
        if (!net_is(terms[i], 0))
            terms[count++] = terms[i];
    return count < 2 ? terms[0] : logic(list, NET_ADD, a->width, 0, terms, count);
}

/* The value of a net with every bit that is not constant at `level`. */
static uint64_t extreme_value(const Net *net, bool level) {
    switch (net->kind) {
    case NET_CONSTANT:
        return net->value;
    case NET_NOT:
        return ~extreme_value(net->operands[0], !level) & low_bits(net->width);
    case NET_CONCAT:
        return extreme_value(net->operands[0], level) | extreme_value(net->operands[1], level)
                                                            << net->operands[0]->width;
    case NET_PORT:
    case NET_REGISTER:
    case NET_WIRE:
    case NET_INSTANCE:
    case NET_AND:
    case NET_OR:
    case NET_SLICE:
    case NET_ADD:
    case NET_EQUAL:
    case NET_AT_LEAST:
        return level ? low_bits(net->width) : 0;
    }
    UNREACHABLE();
}

Net *net_equal(Netlist *list, Net *a, Net *b) {
    assert(a->width == b->width);
    if (a == b || extreme_value(a, true) < extreme_value(b, false) ||
        extreme_value(b, true) < extreme_value(a, false))
        return net_bool(list, a == b);
    if (a->width == 1 && b->kind == NET_CONSTANT)
        return b->value ? a : net_not(list, a);
    return logic(list, NET_EQUAL, 1, 0, (Net *[]){a, b}, 2);
}

Net *net_at_least(Netlist *list, Net *a, Net *b) {
    assert(a->width == b->width);
    if (a == b || extreme_value(a, false) >= extreme_value(b, true))
        return net_bool(list, true);
    if (extreme_value(a, true) < extreme_value(b, false))
        return net_bool(list, false);
    if (net_is(b, low_bits(b->width)))
        return net_equal(list, a, b);
    if (net_is(b, 1))
        return net_not(list, net_equal(list, a, net_constant(list, a->width, 0)));
    return logic(list, NET_AT_LEAST, 1, 0, (Net *[]){a, b}, 2);
}
