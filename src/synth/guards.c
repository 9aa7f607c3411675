/* One step runs at a time, so a guard is the OR of what it is for each kind of step. */
#include "synth/guards.h"

#include "synth/plan.h"

struct Guards {
    Netlist *list;
    Pipeline quick[2]; /* by `sooner` */
    Pipeline slow;
    Nets brief_steps;
    Map when_brief, when_ample; /* what each net comes to, by id */
};

/* When the mask for the brief steps has been applied, as far as those are concerned. */
enum { MASKED = 2 };

Guards *guards_new(Netlist *list, unsigned slack) {
    Guards *guards = NEW(list->arena, Guards);
    *guards = (Guards){list, .when_brief.arena = list->arena, .when_ample.arena = list->arena};
    for (unsigned sooner = 0; sooner < COUNT_OF(guards->quick); sooner++)
        guards->quick[sooner] = pipeline_settle(list, "guard", slack - 1 - sooner);
    guards->slow = pipeline_settle(list, "guard", GUARD_CLOCKS - 1 - (MAX_SLACK - 1 - MASKED));
    return guards;
}

void guards_add_step(Guards *guards, Net *state, bool is_ample) {
    Map *absent = is_ample ? &guards->when_brief : &guards->when_ample;
    map_put(absent, &state->id, sizeof state->id, net_bool(guards->list, false));
    if (!is_ample)
        PUSH(guards->list->arena, &guards->brief_steps, state);
}

static Net *simplify(Netlist *list, Net *net, Map *known) {
    Net *simpler = map_get(known, &net->id, sizeof net->id);
    if (simpler)
        return simpler;
    if (net->kind == NET_NOT)
        return net_not(list, simplify(list, net->operands[0], known));
    if (net->kind != NET_AND && net->kind != NET_OR)
        return net;
    Net **operands = NEW_ARRAY(list->arena, Net *, net->operand_count);
    for (size_t i = 0; i < net->operand_count; i++)
        operands[i] = simplify(list, net->operands[i], known);
    simpler = net_gate(list, net->kind, operands, net->operand_count);
    map_put(known, &net->id, sizeof net->id, simpler);
    return simpler;
}

Net *guard_when_brief(Guards *guards, Net *guard) {
    return simplify(guards->list, guard, &guards->when_brief);
}

static Net *split(Guards *guards, Net *guard, Pipeline *quick) {
    Netlist *list = guards->list;
    Net *ample = simplify(list, guard, &guards->when_ample);
    if (ample->late)
        return guard;
    Net *is_brief = settled(list, "brief_step", net_any(list, &guards->brief_steps), MASKED - 1, 1);
    ample = pipeline_cut(&guards->slow, ample, ONE_LUT).net;
    ample = net_delay(list, net_and(list, ample, net_not(list, is_brief)), "guard");
    pipeline_stamp(quick, ample, MASKED);
    return net_or(list, ample, guard_when_brief(guards, guard));
}

Net *guard_cut(Guards *guards, Net *guard, unsigned sooner, unsigned weight) {
    Section before = netlist_enter(guards->list, SECTION_STEPS);
    Pipeline *quick = &guards->quick[sooner];
    Net *whole = pipeline_cut(quick, guard, weight).net;
    if (whole->weight > weight) {
        Net *parted = pipeline_cut(quick, split(guards, guard, quick), weight).net;
        whole = parted->weight < whole->weight ? parted : whole;
    }
    netlist_enter(guards->list, before);
    return whole;
}
