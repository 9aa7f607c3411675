/*
 * Walks back from the outputs and counts the readers of each net. Logic is declared as a wire if it
 * has several readers and is not trivial, or if it nests too deeply to read as one expression.
 */
#include "verilog/usage.h"

/* Logic that nests deeper than this gets a wire of its own, to keep expressions short. */
enum { MAX_EXPRESSION_DEPTH = 8 };

typedef struct UsageWalk {
    Arena *arena;
    NetUsages *usages;
    Nets queue;
} UsageWalk;

Net *behind_wires(Net *net) {
    while (net->kind == NET_WIRE)
        net = net->next;
    return net;
}

/*
 * An inverse or a slice is never named, so to read it is to read what it is made of. A net is
 * written in the section that made it, except that the states make some of the request pipeline's
 * logic.
 */
static void read_bits(UsageWalk *walk, Net *net, uint64_t bits, NetSection reader) {
    if (net->kind == NET_WIRE)
        walk->usages->of[behind_wires(net)->id].is_behind_wire = true;
    net = behind_wires(net);
    if (net->kind == NET_NOT) {
        read_bits(walk, net->operands[0], bits, reader);
    } else if (net->kind == NET_SLICE) {
        read_bits(walk, net->operands[0], low_bits(net->width) << net->value, reader);
    } else {
        NetUsage *usage = &walk->usages->of[net->id];
        usage->bits_read |= bits & low_bits(net->width);
        if (!usage->readers++) {
            bool feeds_request = net->operand_count && reader == SECTION_REQUEST;
            usage->section = feeds_request ? SECTION_REQUEST : net->section;
            PUSH(walk->arena, &walk->queue, net);
        }
    }
}

static void read_sources(UsageWalk *walk, const Net *net) {
    NetSection reader = walk->usages->of[net->id].section;
    for (size_t i = 0; i < net->operand_count; i++)
        read_bits(walk, net->operands[i], UINT64_MAX, reader);
    if (net->next)
        read_bits(walk, net->next, UINT64_MAX, reader);
    if (net->enable)
        read_bits(walk, net->enable, UINT64_MAX, SECTION_STATES);
    for (size_t i = 0; net->instance && i < net->instance->inputs.count; i++)
        read_bits(walk, net->instance->inputs.items[i].net, UINT64_MAX, reader);
}

/* A wire weighs little, whatever logic is behind it. */
static bool reads_a_wire(const Net *net) {
    for (size_t i = 0; i < net->operand_count; i++)
        if (net->operands[i]->kind == NET_WIRE ||
            (net->operands[i]->weight <= 2 && net->depth < 4 && reads_a_wire(net->operands[i])))
            return true;
    return false;
}

static bool needs_name(const NetUsages *usages, const Net *net) {
    const NetUsage *usage = &usages->of[net->id];
    if (!usage->readers || net->kind == NET_CONSTANT || net->kind == NET_CONCAT)
        return false;
    if (!net->operand_count || (usage->is_behind_wire && usage->readers > 1))
        return true;
    return net->width == 1 && ((usage->readers > 1 && (net->weight > 2 || reads_a_wire(net))) ||
                               net->depth % MAX_EXPRESSION_DEPTH == 0);
}

static void mark_ports(NetUsages *usages, const Nets *ports) {
    for (size_t i = 0; i < ports->count; i++)
        usages->of[ports->items[i]->id].is_port = true;
}

NetUsages find_net_usages(Arena *arena, const Circuit *circuit) {
    const Nets *nets = &circuit->netlist->nets;
    NetUsages usages = {.of = NEW_ARRAY(arena, NetUsage, nets->count)};
    UsageWalk walk = {arena, .usages = &usages};
    for (size_t i = 0; i < circuit->outputs.count; i++)
        read_bits(&walk, circuit->outputs.items[i], UINT64_MAX, SECTION_OUTPUTS);
    for (size_t i = 0; i < walk.queue.count; i++)
        read_sources(&walk, walk.queue.items[i]);
    mark_ports(&usages, &circuit->inputs);
    mark_ports(&usages, &circuit->outputs);
    for (size_t i = 0; i < nets->count; i++) {
        usages.of[i].is_declared = usages.of[i].is_port || needs_name(&usages, nets->items[i]);
        if (usages.of[i].is_declared)
            PUSH(arena, &usages.named, nets->items[i]);
    }
    return usages;
}

/* Marks each part of a word, and returns whether one was marked already. */
static bool repeats_a_part(bool *is_marked, Net *net) {
    net = behind_wires(net);
    if (net->kind == NET_CONCAT)
        return repeats_a_part(is_marked, net->operands[0]) ||
               repeats_a_part(is_marked, net->operands[1]);
    bool was_marked = is_marked[net->id];
    is_marked[net->id] = true;
    return was_marked;
}

bool has_equal_outputs(Arena *arena, const Circuit *circuit) {
    bool *is_marked = NEW_ARRAY(arena, bool, circuit->netlist->nets.count);
    for (size_t i = 0; i < circuit->outputs.count; i++)
        if (repeats_a_part(is_marked, circuit->outputs.items[i]->next))
            return true;
    return false;
}
