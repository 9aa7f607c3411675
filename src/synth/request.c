/* UntilResults each question from the held values if there is time, and else from the pipeline. */
#include "synth/request.h"

#include "base/minmax.h"
#include "synth/arithmetic.h"
#include "synth/plan.h"

/* Something that is needed at the end of the pipeline, whose length is not known yet. */
typedef struct Tap {
    Timed source;
    Net *wire;
    Net *held; /* made when first asked for */
} Tap;

struct Request {
    Netlist *list;
    Net *boundary;
    Values incoming, held;
    VEC(Tap *) taps;
    Map tap_of; /* by the id of the net in `incoming` */
    Map asked;  /* the nets of `incoming` that a boundary needs, by id */
    Net *accepted, *refused;
    unsigned length;
    Nets steering;
};

static Tap *find_tap(const Request *request, const Net *net) {
    return map_get(&request->tap_of, &net->id, sizeof net->id);
}

static Tap *tap(Request *request, Net *net, const char *name) {
    Tap *found = find_tap(request, net);
    if (found)
        return found;
    Arena *arena = request->list->arena;
    found = NEW(arena, Tap);
    request->incoming.pipeline.name = name;
    found->source = pipeline_cut(&request->incoming.pipeline, net, 1);
    found->wire = net_wire(request->list, name, net->width);
    PUSH(arena, &request->taps, found);
    map_put(&request->tap_of, &net->id, sizeof net->id, found);
    return found;
}

static Net *hold(Request *request, Net *net, const char *name) {
    Tap *source = tap(request, net, name);
    if (!source->held) {
        const char *held = format(request->list->arena, "held_%s", name);
        source->held = net_register(request->list, held, net->width, 0);
        source->held->next = source->wire;
        source->held->enable = request->boundary;
    }
    return source->held;
}

static Net *add_port(Request *request, const char *name, unsigned width, Nets *ports) {
    Net *port = net_port(request->list, name, width);
    PUSH(request->list->arena, ports, port);
    return port;
}

/* One way in which a question comes out, and the modes in which it does. */
typedef struct Result {
    Net *net;
    Modes modes;
} Result;
typedef VEC(Result) Results;

static Results results_of(Values *values, const Cases *cases) {
    Results results = {0};
    for (size_t i = 0; i < cases->count; i++) {
        Net *net = values_test(values, cases->items[i].predicate);
        size_t place = 0;
        while (place < results.count && results.items[place].net != net)
            place++;
        if (place == results.count)
            PUSH(values->pipeline.list->arena, &results, (Result){.net = net});
        Modes *modes = &results.items[place].modes;
        *modes = modes_union(*modes, cases->items[i].modes);
    }
    return results;
}

static Net *answer(Values *values, const Cases *cases) {
    Netlist *list = values->pipeline.list;
    Results results = results_of(values, cases);
    Modes known = {0};
    for (size_t i = 0; i < results.count; i++)
        known = modes_union(known, results.items[i].modes);
    /* A set of modes and the rest share one register. */
    if (results.count == 2 && results.items[0].net->kind == NET_CONSTANT &&
        results.items[1].net->kind == NET_CONSTANT) {
        const Result *later =
            &results
                 .items[modes_first(results.items[0].modes) < modes_first(results.items[1].modes)];
        Net *among = values_mode_among(values, later->modes, known);
        return net_is(later->net, 1) ? among : net_not(list, among);
    }
    Nets terms = {0};
    for (size_t i = 0; i < results.count; i++) {
        Net *applies = values_mode_among(values, results.items[i].modes, known);
        PUSH(list->arena, &terms, net_and(list, applies, results.items[i].net));
    }
    return net_any(list, &terms);
}

static Net *is_valid(Request *request) {
    Netlist *list = request->list;
    const Design *design = request->incoming.design;
    Cases cases = {0};
    Modes kept = {0};
    for (size_t i = FIRST_MODE_FRAME; i < design->frames.count; i++) {
        Modes mode = modes_of(i - FIRST_MODE_FRAME);
        PUSH(list->arena, &cases, (Case){mode, design->frames.items[i].requirement});
        kept = modes_union(kept, mode);
    }
    Net *checks[3];
    checks[0] = values_mode_in(&request->incoming, kept);
    checks[1] = values_in_range(&request->incoming);
    checks[2] = answer(&request->incoming, &cases);
    return net_gate(list, NET_AND, checks, COUNT_OF(checks));
}

/* A single bit at the boundary. */
static Net *decide(Request *request, Net *net, const char *name) {
    return net->kind == NET_CONSTANT ? net : tap(request, net, name)->wire;
}

Request *request_new(Netlist *list, const Design *design, Net *boundary, Nets *ports) {
    Section before = netlist_enter(list, SECTION_REQUEST);
    Request *request = NEW(list->arena, Request);
    *request = (Request){list, boundary, .tap_of.arena = list->arena, .asked.arena = list->arena};
    Values *incoming = &request->incoming, *held = &request->held;
    *incoming = (Values){design, .pipeline = pipeline_stream(list, NULL)};
    *held = (Values){design, .pipeline = pipeline_settle(list, "fact", NO_DEADLINE)};

    Net *run = add_port(request, "run", 1, ports);
    incoming->mode = add_port(request, "mode", design_mode_width(design), ports);
    held->mode = hold(request, incoming->mode, "mode");
    incoming->params = NEW_ARRAY(list->arena, Net *, design->params.count);
    held->params = NEW_ARRAY(list->arena, Net *, design->params.count);
    for (size_t i = 0; i < design->params.count; i++) {
        const Param *param = &design->params.items[i];
        incoming->params[i] = add_port(request, param->name, param_width(param), ports);
        held->params[i] = hold(request, incoming->params[i], param->name);
        held->params[i]->of_params = held->params[i]->width > 1;
    }

    Net *valid = is_valid(request);
    request->accepted = decide(request, net_and(list, run, valid), "accepted");
    request->refused = net_is(valid, 1) ? net_bool(list, false)
                                        : net_and(list, decide(request, run, "run"),
                                                  net_not(list, request->accepted));
    netlist_enter(list, before);
    return request;
}

Net *request_accepted(const Request *request) {
    return request->accepted;
}

Net *request_refused(const Request *request) {
    return request->refused;
}

Net *request_at_boundary(Request *request, Net *logic) {
    Section before = netlist_enter(request->list, SECTION_REQUEST);
    Net *net = decide(request, logic, "leads");
    netlist_enter(request->list, before);
    return net;
}

/* The same value, given as it is made of the incoming and of the held params. */
static Net *in_time(Request *request, Net *incoming, Net *held, int deadline, const char *name) {
    if (incoming->kind == NET_CONSTANT)
        return incoming;
    if (incoming->kind == NET_NOT && held->kind == NET_NOT)
        return net_not(request->list,
                       in_time(request, incoming->operands[0], held->operands[0], deadline, name));
    if (deadline == AT_BOUNDARY) {
        map_put(&request->asked, &incoming->id, sizeof incoming->id, incoming);
        return incoming;
    }
    bool is_there =
        find_tap(request, incoming) || map_get(&request->asked, &incoming->id, sizeof incoming->id);
    request->held.pipeline.name = name;
    Timed settled = pipeline_cut(&request->held.pipeline, held, 1);
    if (!settled.time || (settled.time <= (unsigned)deadline && !is_there))
        return settled.net;
    return hold(request, incoming, name);
}

static bool is_constant(const Predicate *predicate) {
    return predicate->kind == PREDICATE_TRUE || predicate->kind == PREDICATE_FALSE;
}

void request_protect(Request *request, Net *flag) {
    flag = flag->kind == NET_NOT ? flag->operands[0] : flag;
    if (flag->of_params)
        PUSH(request->list->arena, &request->steering, flag);
}

Net *request_fact(Request *request, const Cases *cases, int deadline) {
    Netlist *list = request->list;
    if (cases->count < 2 && (!cases->count || is_constant(cases->items[0].predicate)))
        return net_bool(list, cases->count && cases->items[0].predicate->kind == PREDICATE_TRUE);
    Section before = netlist_enter(list, SECTION_REQUEST);
    Net *incoming = answer(&request->incoming, cases);
    Net *held = answer(&request->held, cases);
    bool of_modes = true;
    for (size_t i = 0; i < cases->count; i++)
        of_modes &= is_constant(cases->items[i].predicate);

    /* A bare bit of a param has no register of its own that could be protected. */
    Net *net = held->of_params && held->weight == 1 && deadline != AT_BOUNDARY
                   ? hold(request, incoming, "test")
                   : in_time(request, incoming, held, deadline, of_modes ? "mode_test" : "test");
    request_protect(request, net);
    netlist_enter(list, before);
    return net;
}

Net *request_test(Request *request, const Predicate *predicate, int deadline) {
    Case only = {modes_all(), predicate};
    return request_fact(request, &(Cases){&only, 1, 1}, deadline);
}

Cases cases_of_modes(Arena *arena, Modes in, Modes known) {
    Cases cases = {0};
    if (modes_meet(in, known))
        PUSH(arena, &cases, (Case){modes_common(in, known), predicate_constant(true)});
    if (!modes_within(known, in))
        PUSH(arena, &cases, (Case){modes_without(known, in), predicate_constant(false)});
    return cases;
}

Net *request_mode(Request *request, Modes in, Modes known, int deadline) {
    Cases cases = cases_of_modes(request->list->arena, in, known);
    return request_fact(request, &cases, deadline);
}

Net *request_word(Request *request, const ParamExpr *sum, unsigned width, int deadline) {
    Section before = netlist_enter(request->list, SECTION_REQUEST);
    Net *incoming = values_word(&request->incoming, sum, width);
    Net *held = values_word(&request->held, sum, width);
    Net *net = in_time(request, incoming, held, deadline, "count");
    netlist_enter(request->list, before);
    return net;
}

unsigned request_finish(Request *request, unsigned fewest) {
    Section before = netlist_enter(request->list, SECTION_REQUEST);
    unsigned length = fewest;
    for (size_t i = 0; i < request->taps.count; i++)
        length = MAX_OF(length, request->taps.items[i]->source.time);
    for (size_t i = 0; i < request->taps.count; i++) {
        Tap *each = request->taps.items[i];
        each->wire->next = pipeline_align(&request->incoming.pipeline, each->source, length);
    }
    netlist_enter(request->list, before);
    return request->length = length;
}

void request_take_early(Request *request, Net *pulse, unsigned clocks) {
    Netlist *list = request->list;
    Section before = netlist_enter(list, SECTION_REQUEST);
    for (size_t i = 0; i < request->held.design->params.count; i++) {
        Timed port = {request->incoming.params[i], 0};
        Net *held = request->held.params[i];
        if (held->of_params) {
            held->next =
                pipeline_align(&request->incoming.pipeline, port, request->length - clocks);
            held->enable = pulse;
        }
    }
    Net *current = net_register(list, "params_current", 1, 0);
    current->next = net_latch(list, current, request->boundary, pulse);
    current->remark = "the held params are those of the running frame";
    for (size_t i = 0; i < request->steering.count; i++)
        request->steering.items[i]->enable = current;
    netlist_enter(list, before);
}
