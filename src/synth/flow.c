/* Lanes and flows, and the pulses and flags that are made of them. */
#include "synth/flow.h"

enum { MAX_LOCAL_ENABLES = 12 };

Pace *pace_new(Netlist *list, const Design *design, const Plan *plan, Nets *ports) {
    Pace *pace = NEW(list->arena, Pace);
    *pace = (Pace){list, plan->gear, .guards = guards_new(list, plan->slack)};
    pace->advance = net_register(list, "advance", 1, 0);
    pace->advance->remark = "the last clock of a timed step";
    pace->enable = pace->advance;

    /*
     * Many enables need a global line, and the register that drives it sits far from the logic. So
     * the logic gets its own, which is inverted to keep synthesis from merging the two.
     */
    if (plan->steps.count > MAX_LOCAL_ENABLES) {
        pace->advance = net_not(list, net_register(list, "stay", 1, 1));
        pace->advance->operands[0]->remark = "its inverse";
    }
    pace->advances = lanes_all(pace, pace->advance);
    for (unsigned lane = 0; pace->gear > 1 && lane < pace->gear; lane++)
        pace->advances.at[lane] =
            net_register(list, format(list->arena, "advance_in_lane_%u", lane), 1, 0);
    pace->boundaries = lanes_wires(pace, "boundary");
    pace->boundary = net_wire(list, "any_boundary", 1);
    pace->request = request_new(list, design, pace->boundary, ports);
    return pace;
}

void pace_drive(Pace *pace, Net *ends_next) {
    pace->enable->next = ends_next;
    if (pace->advance != pace->enable)
        pace->advance->operands[0]->next = net_not(pace->list, ends_next);
}

Lanes lanes_all(const Pace *pace, Net *net) {
    Lanes lanes = {0};
    for (unsigned lane = 0; lane < pace->gear; lane++)
        lanes.at[lane] = net;
    return lanes;
}

Lanes lanes_wires(const Pace *pace, const char *name) {
    Lanes lanes = {0};
    for (unsigned lane = 0; lane < pace->gear; lane++)
        lanes.at[lane] = net_wire(pace->list, name, 1);
    return lanes;
}

void lanes_connect(Lanes wires, Lanes values) {
    for (unsigned lane = 0; lane < MAX_GEAR && wires.at[lane]; lane++)
        wires.at[lane]->next = values.at[lane];
}

Lanes lanes_delay(const Pace *pace, Lanes lanes, unsigned ticks, const char *name) {
    Lanes later = {0};
    for (unsigned lane = 0; lane < pace->gear; lane++) {
        Net *net = lanes.at[lane];
        for (unsigned clocks = (lane + ticks) / pace->gear; clocks; clocks--)
            net = net_delay(pace->list, net, name);
        later.at[(lane + ticks) % pace->gear] = net;
    }
    return later;
}

Net *lanes_any(const Pace *pace, Lanes lanes, unsigned count) {
    return net_gate(pace->list, NET_OR, lanes.at, count);
}

Flow flow_whenever(Net *condition) {
    Flow flow;
    for (Occasion each = 0; each < OCCASION_COUNT; each++)
        flow.when[each] = condition;
    return flow;
}

Flow flow_none(Netlist *list) {
    return flow_whenever(net_bool(list, false));
}

Flow flow_on(Netlist *list, Occasion occasion, Net *condition) {
    Flow flow = flow_none(list);
    flow.when[occasion] = condition;
    return flow;
}

Flow flow_in_lanes(const Pace *pace, Lanes lanes) {
    Flow flow = flow_none(pace->list);
    for (unsigned lane = 0; lane < pace->gear; lane++)
        flow.when[IN_LANE + lane] = lanes.at[lane];
    return flow;
}

Flow flow_advance(Netlist *list) {
    return flow_on(list, ON_ADVANCE, net_bool(list, true));
}

/* In the lanes after a boundary, what is held still belongs to the frame before. */
Flow flow_fact(Pace *pace, const Cases *cases, int deadline) {
    Netlist *list = pace->list;
    if (deadline >= 0 || deadline == AT_BOUNDARY)
        return flow_whenever(request_fact(pace->request, cases, deadline));
    Net *incoming = request_fact(pace->request, cases, AT_BOUNDARY);
    Net *held = request_fact(pace->request, cases, 0);
    Flow flow = flow_whenever(held);
    unsigned soonest = (unsigned)((int)pace->gear + deadline);
    for (unsigned lane = soonest; lane < pace->gear && held->kind != NET_CONSTANT; lane++)
        flow.when[IN_LANE + lane] =
            net_choose(list, lanes_any(pace, pace->boundaries, lane - soonest + 1),
                       request_at_boundary(pace->request, incoming), held);
    return flow;
}

static bool is_constant(const Flow *flow, Occasion first, bool truth) {
    for (Occasion each = first; each < OCCASION_COUNT; each++)
        if (!net_is(flow->when[each], truth))
            return false;
    return true;
}

bool flow_is_none(Flow flow) {
    return is_constant(&flow, 0, false);
}

bool flow_is_always(Flow flow) {
    return is_constant(&flow, 0, true);
}

bool flow_has_lanes(Flow flow) {
    return !is_constant(&flow, IN_LANE, false);
}

Flow flow_if(Netlist *list, Flow flow, Flow condition) {
    for (Occasion each = 0; each < OCCASION_COUNT; each++)
        if (!net_is(flow.when[each], 0))
            flow.when[each] = net_and(list, flow.when[each], condition.when[each]);
    return flow;
}

Flow flow_unless(Netlist *list, Flow flow, Flow condition) {
    for (Occasion each = 0; each < OCCASION_COUNT; each++)
        if (!net_is(flow.when[each], 0))
            flow.when[each] = net_and(list, flow.when[each], net_not(list, condition.when[each]));
    return flow;
}

Flow flow_or(Netlist *list, Flow a, Flow b) {
    for (Occasion each = 0; each < OCCASION_COUNT; each++)
        if (!net_is(b.when[each], 0))
            a.when[each] = net_or(list, a.when[each], b.when[each]);
    return a;
}

Flow flow_any(Netlist *list, const Flows *flows) {
    if (flows->count == 2)
        return flow_or(list, flows->items[0], flows->items[1]);
    Flow flow;
    for (Occasion each = 0; each < OCCASION_COUNT; each++) {
        Nets conditions = {0};
        for (size_t i = 0; i < flows->count; i++)
            if (!net_is(flows->items[i].when[each], 0))
                PUSH(list->arena, &conditions, flows->items[i].when[each]);
        flow.when[each] = net_any(list, &conditions);
    }
    return flow;
}

static Net *flow_guard(Pace *pace, Flow flow, unsigned weight) {
    return guard_cut(pace->guards, flow.when[ON_ADVANCE], 0, weight);
}

/* Whether control passes, given a boundary. */
static Net *from_boundary(Pace *pace, Flow flow) {
    Netlist *list = pace->list;
    Net *chosen = request_at_boundary(pace->request, flow.when[ON_ACCEPT]);
    return net_choose(list, request_accepted(pace->request), chosen, flow.when[ON_IDLE]);
}

static Net *pulse(Pace *pace, Flow flow, Net *own, Net *advance, Net *boundary) {
    Netlist *list = pace->list;
    Net *others = net_or(list, own, net_and(list, boundary, from_boundary(pace, flow)));
    unsigned weight = pace->gear == 1 && net_is(others, 0) ? ONE_LUT - 1 : 1;
    return net_or(list, others, net_and(list, advance, flow_guard(pace, flow, weight)));
}

Net *flow_pulse(Pace *pace, Flow flow) {
    Net *own = net_gate(pace->list, NET_OR, flow.when + IN_LANE, pace->gear);
    return pulse(pace, flow, own, pace->advance, pace->boundary);
}

Lanes flow_lanes(Pace *pace, Flow flow) {
    Lanes lanes = {0};
    for (unsigned lane = 0; lane < pace->gear; lane++)
        lanes.at[lane] = pulse(pace, flow, flow.when[IN_LANE + lane], pace->advances.at[lane],
                               pace->boundaries.at[lane]);
    return lanes;
}

Lanes flow_passed(Pace *pace, Flow flow, const char *name) {
    return lanes_delay(pace, flow_lanes(pace, flow), pace->gear, name);
}

static bool needs_advance(const Pace *pace, Flow flow) {
    bool at_boundary = !net_is(flow.when[ON_ACCEPT], 0) || !net_is(flow.when[ON_IDLE], 0);
    return !flow_has_lanes(flow) && (!at_boundary || pace->boundary_advances);
}

/* Whether control passes, given `advance`. */
static Net *with_advance(Pace *pace, Flow flow, unsigned weight) {
    Net *anew = net_and(pace->list, pace->boundary, from_boundary(pace, flow));
    return net_or(pace->list, flow_guard(pace, flow, net_is(anew, 0) ? weight : 1), anew);
}

void flow_drive(Pace *pace, Net *flag, Flow set, Flow clear) {
    Netlist *list = pace->list;
    if (needs_advance(pace, set) && needs_advance(pace, clear)) {
        Net *falls = with_advance(pace, clear, 1);
        Net *rises = with_advance(pace, set, net_is(falls, 1) ? ONE_LUT : 2);
        flag->next = net_latch(list, flag, rises, falls);
        flag->enable = pace->enable;
    } else {
        Net *rises = flow_pulse(pace, set);
        flag->next = net_latch(list, flag, rises, flow_pulse(pace, clear));
    }
}
