/*
 * Names are handed out in order of importance: the ports, the nets in the table of states, the
 * other nets that a builder named, labelled logic, the rest of the logic, and the delayed copies. A
 * register that copies a net NAME is called NAME_d1, its own copy NAME_d2, and so on. If the logic
 * that it copies is not declared, no other net may be called NAME.
 *
 * A net whose name is taken says how it differs from the net that has the name: by the number of
 * its terms, by a source that the other lacks, by its stage in a pipeline, or by its width. A
 * serial number is the last resort.
 */
#include "verilog/names.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/minmax.h"
#include "synth/label.h"
#include "verilog/keywords.h"
#include "verilog/meaning.h"

/* Verilog allows 1024 characters. */
enum { MAX_NAME_LENGTH = 400, MAX_SOURCES = 24, MAX_VISITS = 200 };

typedef struct Holder {
    const Net *net; /* NULL for a name that is not that of a net */
    size_t serial;  /* the last number that was put after the name */
} Holder;

/* A chain of copies: `root` delayed by `clocks`. */
typedef struct DelayedName {
    const char *root;
    unsigned clocks;
} DelayedName;

typedef struct Namer {
    Arena *arena;
    NetUsages *usages;
    NetMeanings *meanings;
    Map holders;         /* by name */
    Map declared_logic;  /* the declared nets, by logic_key */
    DelayedName *delays; /* by the id of the net */
} Namer;

/* Some of the named and labelled nets from which a net is computed. */
typedef struct NetSources {
    const Net *nets[MAX_SOURCES];
    size_t count, visits;
    unsigned stages; /* the most registers on a path from one of them */
} NetSources;

static bool is_free(const Namer *namer, const char *name) {
    return strlen(name) <= MAX_NAME_LENGTH && !isdigit((unsigned char)*name) &&
           !map_get_name(&namer->holders, name) && !tools_misread_name(name) &&
           verilog_name(namer->arena, name) == name;
}

static const char *take(Namer *namer, const char *name, const Net *net) {
    Holder holder = {net, 1};
    map_put_name(&namer->holders, name, arena_copy(namer->arena, &holder, 1, sizeof holder));
    return name;
}

static const char *with_serial(Namer *namer, const char *wanted) {
    wanted = format(namer->arena, "%.*s", MAX_NAME_LENGTH / 2, wanted);
    if (!map_get_name(&namer->holders, wanted))
        take(namer, wanted, NULL);
    Holder *holder = map_get_name(&namer->holders, wanted);
    const char *name;
    do
        name = format(namer->arena, "%s_%zu", wanted, ++holder->serial);
    while (!is_free(namer, name));
    return name;
}

static bool has_source(const NetSources *sources, const Net *net) {
    for (size_t i = 0; i < sources->count; i++)
        if (sources->nets[i] == net)
            return true;
    return false;
}

/* `gates` counts the gates above this net: the first gate is the logic that is being named. */
static void find_sources(Namer *namer, const Net *net, unsigned gates, unsigned stages,
                         NetSources *sources) {
    if (sources->count == MAX_SOURCES || sources->visits++ > MAX_VISITS)
        return;
    sources->stages = MAX_OF(sources->stages, stages);
    bool is_source = gates ? !meaning_of(namer->meanings, net)->is_derived && !net_is_delay(net)
                           : net->name && sources->visits > 1;
    if (is_source) {
        if (net->kind != NET_CONSTANT && !has_source(sources, net))
            sources->nets[sources->count++] = net;
        return;
    }
    if (net->next)
        find_sources(namer, net->next, gates, stages + (net->kind == NET_REGISTER), sources);
    for (size_t i = 0; i < net->operand_count; i++)
        find_sources(namer, net->operands[i], gates + 1, stages, sources);
}

/* `wanted` with one of the sources that are not among `others`, or NULL if all those are taken. */
static const char *by_source(Namer *namer, const char *wanted, const char *link,
                             const NetSources *sources, const NetSources *others) {
    for (size_t i = 0; i < sources->count; i++) {
        if (has_source(others, sources->nets[i]))
            continue;
        const char *source = meaning_of(namer->meanings, sources->nets[i])->name;
        const char *name = format(namer->arena, "%s_%s_%s", wanted, link, source);
        if (is_free(namer, name))
            return name;
    }
    return NULL;
}

static const char *if_free(const Namer *namer, const char *name) {
    return is_free(namer, name) ? name : NULL;
}

static const char *tell_apart(Namer *namer, const char *wanted, const Net *net, const Net *holder) {
    Arena *arena = namer->arena;
    const NetMeaning *meaning = meaning_of(namer->meanings, net);
    const NetMeaning *holder_meaning = meaning_of(namer->meanings, holder);
    NetSources own = {0}, others = {0};
    find_sources(namer, net, 0, 0, &own);
    find_sources(namer, holder, 0, 0, &others);
    const char *name = NULL;
    if (net->width != holder->width)
        name = if_free(namer, format(arena, "%s_%ubit", wanted, net->width));
    if (!name && meaning->terms > 1 && meaning->terms != holder_meaning->terms &&
        !strstr(wanted, "_more"))
        name = if_free(namer, format(arena, "%s%s", wanted, other_terms_name(arena, meaning)));
    const char *staged = format(arena, "%s_stage%u", wanted, own.stages);
    if (!name && !meaning->is_derived && own.stages != others.stages)
        name = if_free(namer, staged);
    name = name ? name : by_source(namer, wanted, "with", &own, &others);
    name = name ? name : by_source(namer, wanted, "without", &others, &own);
    name = name ? name : if_free(namer, staged);
    return name ? name : by_source(namer, wanted, "with", &own, &(NetSources){0});
}

static const char *unique_name(Namer *namer, const char *wanted, const Net *net) {
    wanted = isdigit((unsigned char)*wanted) ? format(namer->arena, "value_%s", wanted) : wanted;
    const char *name = if_free(namer, wanted);
    const Holder *holder = map_get_name(&namer->holders, wanted);
    if (!name && net && holder && holder->net)
        name = tell_apart(namer, wanted, net, holder->net);
    return take(namer, name ? name : with_serial(namer, wanted), net);
}

static int compare_keys(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/*
 * A text that two nets share if their logic is written out alike. The netlist keeps such nets apart
 * when one of them reads an operand through a wire.
 */
static const char *logic_key(const Namer *namer, const Net *net) {
    Arena *arena = namer->arena;
    const char **terms = NEW_ARRAY(arena, const char *, net->operand_count);
    for (size_t i = 0; i < net->operand_count; i++) {
        const Net *operand = behind_wires(net->operands[i]);
        terms[i] = namer->usages->of[operand->id].is_declared ? format(arena, "%zu", operand->id)
                                                              : logic_key(namer, operand);
    }
    if (net->kind == NET_AND || net->kind == NET_OR)
        qsort((void *)terms, net->operand_count, sizeof *terms, compare_keys);
    Text key = text_new(arena);
    text_printf(&key, "(%d %u %llu", (int)net->kind, net->width, (unsigned long long)net->value);
    for (size_t i = 0; i < net->operand_count; i++)
        text_printf(&key, " %s", terms[i]);
    text_add(&key, ")");
    return key.data;
}

static void list_declared_logic(Namer *namer) {
    for (size_t i = namer->usages->named.count; i--;) {
        Net *net = namer->usages->named.items[i];
        if (net->operand_count)
            map_put_name(&namer->declared_logic, logic_key(namer, net), net);
    }
}

/* The declared net that a register without a name delays by one clock, or NULL. */
static Net *copied_net(const Namer *namer, const Net *net) {
    Net *source = behind_wires(net->next);
    if (net->is_held)
        return NULL;
    return namer->usages->of[source->id].is_declared
               ? source
               : map_get_name(&namer->declared_logic, logic_key(namer, source));
}

static void name_net(Namer *namer, Net *net);

/* For a register without a name: the name of what it copies, with a delay. */
static DelayedName delayed_name(Namer *namer, const Net *net) {
    Net *source = copied_net(namer, net);
    if (source) {
        name_net(namer, source);
        DelayedName earlier = namer->delays[source->id];
        return (DelayedName){earlier.root, earlier.clocks + 1};
    }
    const NetMeaning *meaning = meaning_of(namer->meanings, net);
    if (meaning->is_formula && meaning->delay) /* a _dN would seem to belong to its last term */
        return (DelayedName){format(namer->arena, "%s_reg", meaning->name), 0};
    if (!meaning->delay || map_get_name(&namer->holders, meaning->name))
        return (DelayedName){meaning->name, 0};
    return (DelayedName){take(namer, meaning->name, behind_wires(net->next)), meaning->delay};
}

static void name_net(Namer *namer, Net *net) {
    NetUsage *usage = &namer->usages->of[net->id];
    if (usage->name)
        return;
    DelayedName *delay = &namer->delays[net->id];
    *delay = net_is_delay(net) ? delayed_name(namer, net)
                               : (DelayedName){meaning_of(namer->meanings, net)->name, 0};
    const char *wanted =
        delay->clocks ? format(namer->arena, "%s_d%u", delay->root, delay->clocks) : delay->root;
    if (delay->clocks && is_free(namer, wanted)) {
        usage->name = take(namer, wanted, net);
    } else {
        usage->name = unique_name(namer, wanted, net);
        *delay = (DelayedName){usage->name, 0};
    }
}

static void name_ports(Namer *namer, const Nets *ports) {
    for (size_t i = 0; i < ports->count; i++) {
        const Net *port = ports->items[i];
        namer->usages->of[port->id].name = verilog_name(namer->arena, port->name);
        namer->delays[port->id] = (DelayedName){take(namer, port->name, NULL), 0};
    }
}

typedef enum Priority {
    PRIORITY_TABLE,
    PRIORITY_NAMED,
    PRIORITY_LABELLED,
    PRIORITY_DERIVED,
    PRIORITY_COPY,
    PRIORITY_COUNT
} Priority;

static Priority priority_of(Namer *namer, const Net *net) {
    if (net->name)
        return net->label ? PRIORITY_TABLE : PRIORITY_NAMED;
    const NetMeaning *meaning = meaning_of(namer->meanings, net);
    if (net_is_delay(net) && (meaning->delay || copied_net(namer, net)))
        return PRIORITY_COPY;
    return meaning->is_derived ? PRIORITY_DERIVED : PRIORITY_LABELLED;
}

/* Says what a net serves where its name does not. */
static void add_comment(Namer *namer, const Net *net) {
    NetUsage *usage = &namer->usages->of[net->id];
    const NetMeaning *meaning = meaning_of(namer->meanings, net);
    usage->comment = net->comment;
    if (!meaning->owner || namer->delays[net->id].clocks)
        return;
    usage->comparison = meaning->bits ? meaning->owner->comparison.text : NULL;
    const char *owner = meaning_of(namer->meanings, meaning->owner)->name;
    if (!usage->comment && !usage->comparison && strncmp(usage->name, owner, strlen(owner)) != 0)
        usage->comment = format(namer->arena, "used for %s", owner);
}

void name_nets(Arena *arena, const Circuit *circuit, NetUsages *usages) {
    Namer namer = {arena,
                   usages,
                   meanings_new(arena, circuit, usages),
                   {.arena = arena},
                   {.arena = arena},
                   NEW_ARRAY(arena, DelayedName, circuit->netlist->nets.count)};
    take(&namer, "clk", NULL);
    take(&namer, "rst", NULL);
    take(&namer, circuit->design->device, NULL);
    name_ports(&namer, &circuit->inputs);
    name_ports(&namer, &circuit->outputs);
    list_declared_logic(&namer);
    Priority *priorities = NEW_ARRAY(arena, Priority, usages->named.count);
    for (size_t i = 0; i < usages->named.count; i++)
        priorities[i] = priority_of(&namer, usages->named.items[i]);
    for (Priority priority = 0; priority < PRIORITY_COUNT; priority++)
        for (size_t i = 0; i < usages->named.count; i++)
            if (priorities[i] == priority)
                name_net(&namer, usages->named.items[i]);
    for (size_t i = 0; i < usages->named.count; i++) {
        const Net *net = usages->named.items[i];
        NetUsage *usage = &usages->of[net->id];
        add_comment(&namer, net);
        if (net->instance)
            usage->label = unique_name(&namer, format(arena, "u_%s", usage->name), NULL);
    }
    usages->unused = unique_name(&namer, "unused", NULL);
}
