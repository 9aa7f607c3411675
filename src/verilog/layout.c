/* Walks back from the outputs, then hands out names that differ from each other and the ports'. */
#include "verilog/layout.h"

#include "verilog/verilog.h"

/* Logic that nests deeper than this gets a wire of its own, to keep expressions short. */
enum { DEEPEST_EXPRESSION = 8 };

typedef struct Wish {
    size_t wanted; /* by so many nets */
    size_t given;  /* the last number that was put after it */
} Wish;

typedef struct Namer {
    Arena *arena;
    Layout *layout;
    Nets queue;
    Map taken;
    Map wishes;
} Namer;

Net *behind_wires(Net *net) {
    while (net->kind == NET_WIRE)
        net = net->next;
    return net;
}

/* An inverse or a slice is never named, so to read it is to read what it is made of. */
static void read_bits(Namer *namer, Net *net, uint64_t bits, const Net *reader) {
    if (net->kind == NET_WIRE)
        namer->layout->of[behind_wires(net)->id].wire = net->name;
    net = behind_wires(net);
    if (net->kind == NET_NOT) {
        read_bits(namer, net->operands[0], bits, reader);
    } else if (net->kind == NET_SLICE) {
        read_bits(namer, net->operands[0], low_bits(net->width) << net->value, reader);
    } else {
        Placement *placement = &namer->layout->of[net->id];
        placement->bits_read |= bits & low_bits(net->width);
        if (!placement->readers++) {
            placement->section = net->operand_count ? reader->section : net->section;
            PUSH(namer->arena, &namer->queue, net);
        }
    }
}

static void read_sources(Namer *namer, const Net *net) {
    Net reader = {.section = namer->layout->of[net->id].section};
    for (size_t i = 0; i < net->operand_count; i++)
        read_bits(namer, net->operands[i], UINT64_MAX, &reader);
    if (net->next)
        read_bits(namer, net->next, UINT64_MAX, &reader);
    if (net->enable)
        read_bits(namer, net->enable, UINT64_MAX, &reader);
    for (size_t i = 0; net->instance && i < net->instance->inputs.count; i++)
        read_bits(namer, net->instance->inputs.items[i].net, UINT64_MAX, &reader);
}

/* A wire weighs little, whatever logic is behind it. */
static bool reads_a_wire(const Net *net) {
    for (size_t i = 0; i < net->operand_count; i++)
        if (net->operands[i]->kind == NET_WIRE ||
            (net->operands[i]->weight <= 2 && net->depth < 4 && reads_a_wire(net->operands[i])))
            return true;
    return false;
}

static bool needs_name(const Layout *layout, const Net *net) {
    const Placement *placement = &layout->of[net->id];
    if (!placement->readers || net->kind == NET_CONSTANT || net->kind == NET_CONCAT)
        return false;
    if (!net->operand_count || (placement->wire && placement->readers > 1))
        return true;
    return net->width == 1 && ((placement->readers > 1 && (net->weight > 2 || reads_a_wire(net))) ||
                               net->depth % DEEPEST_EXPRESSION == 0);
}

static Wish *wish_for(Namer *namer, const char *name) {
    Wish *wish = map_get_name(&namer->wishes, name);
    if (!wish) {
        wish = NEW(namer->arena, Wish);
        map_put_name(&namer->wishes, name, wish);
    }
    return wish;
}

static void take(Namer *namer, const char *name) {
    map_put_name(&namer->taken, name, namer);
}

static const char *unique_name(Namer *namer, const char *wanted) {
    Wish *wish = wish_for(namer, wanted);
    const char *name = wanted;
    if (wish->wanted > 1 || tools_misread_name(name) || verilog_name(namer->arena, name) != name)
        name = NULL;
    while (!name || map_get_name(&namer->taken, name))
        name = format(namer->arena, "%s_%zu", wanted, ++wish->given);
    take(namer, name);
    return name;
}

static const char *wanted_name(const Layout *layout, const Net *net) {
    if (net->operand_count && layout->of[net->id].wire)
        return layout->of[net->id].wire;
    return net->name ? net->name : net->kind == NET_REGISTER ? "stage" : "term";
}

static void name_ports(Namer *namer, const Nets *ports) {
    for (size_t i = 0; i < ports->count; i++) {
        Placement *placement = &namer->layout->of[ports->items[i]->id];
        placement->name = verilog_name(namer->arena, ports->items[i]->name);
        placement->is_port = true;
        take(namer, ports->items[i]->name);
    }
}

Layout layout_new(Arena *arena, const Circuit *circuit) {
    const Nets *nets = &circuit->netlist->nets;
    Layout layout = {.of = NEW_ARRAY(arena, Placement, nets->count)};
    Namer namer = {arena, &layout, .taken.arena = arena, .wishes.arena = arena};
    for (size_t i = 0; i < circuit->outputs.count; i++)
        read_bits(&namer, circuit->outputs.items[i], UINT64_MAX, circuit->outputs.items[i]);
    for (size_t i = 0; i < namer.queue.count; i++)
        read_sources(&namer, namer.queue.items[i]);

    take(&namer, "clk");
    take(&namer, "rst");
    take(&namer, circuit->design->device);
    name_ports(&namer, &circuit->inputs);
    name_ports(&namer, &circuit->outputs);
    for (size_t i = 0; i < nets->count; i++)
        if (layout.of[i].is_port || needs_name(&layout, nets->items[i])) {
            PUSH(arena, &layout.named, nets->items[i]);
            wish_for(&namer, wanted_name(&layout, nets->items[i]))->wanted++;
        }
    for (size_t i = 0; i < layout.named.count; i++) {
        const Net *net = layout.named.items[i];
        Placement *placement = &layout.of[net->id];
        if (!placement->is_port)
            placement->name = unique_name(&namer, wanted_name(&layout, net));
        if (net->instance)
            placement->label = unique_name(&namer, format(arena, "the_%s", placement->name));
    }
    layout.unused = unique_name(&namer, "unused");
    return layout;
}
