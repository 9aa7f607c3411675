/* A synchroniser for each level, and a flag for each rising edge. */
#include "synth/inputs.h"

enum { SYNCHRONISER_CLOCKS = 2 };

typedef struct Watch {
    Net *seen;
    Flow taken;  /* by the loops so far that leave on a rising input */
    Lanes takes; /* the same for all of them */
} Watch;

struct Inputs {
    Pace *pace;
    const Design *design;
    Watch *watches;
    unsigned least_delay;
};

Inputs *inputs_new(Pace *pace, const Design *design, Nets *ports) {
    Netlist *list = pace->list;
    Section before = netlist_enter(list, SECTION_REQUEST);
    Inputs *inputs = NEW(list->arena, Inputs);
    *inputs = (Inputs){pace, design, NEW_ARRAY(list->arena, Watch, design->inputs.count),
                       SYNCHRONISER_CLOCKS};
    for (size_t i = 0; i < design->inputs.count; i++) {
        const Input *input = &design->inputs.items[i];
        PUSH(list->arena, ports, net_port(list, input->name, 1));
        Net *seen = net_instance(list, format(list->arena, "%s_seen", input->name), 1,
                                 input->rising ? "edge_flag" : "synchroniser", "seen");
        seen->late = true;
        net_connect(list, seen, "level", ports->items[ports->count - 1]);
        Lanes takes = lanes_wires(pace, format(list->arena, "%s_taken", input->name));
        inputs->watches[i] = (Watch){seen, flow_none(list), takes};
    }
    netlist_enter(list, before);
    return inputs;
}

Flow input_is_seen(Inputs *inputs, const Part *until, Flow end) {
    Pace *pace = inputs->pace;
    Netlist *list = pace->list;
    Watch *watch = &inputs->watches[until->input];
    if (!inputs->design->inputs.items[until->input].rising)
        return flow_whenever(until->wanted ? watch->seen : net_not(list, watch->seen));

    /* The edge is gone if it was taken in an earlier lane, or just now by a loop inside this. */
    Flow seen = flow_whenever(watch->seen);
    unsigned gap = until->nests_until ? 1 : until->shortest_body;
    for (unsigned lane = gap; lane < pace->gear; lane++)
        seen.when[IN_LANE + lane] = net_and(
            list, watch->seen, net_not(list, lanes_any(pace, watch->takes, lane - gap + 1)));
    if (until->nests_until)
        seen = flow_unless(list, seen, watch->taken);
    watch->taken = flow_or(list, watch->taken, flow_if(list, end, seen));
    inputs->least_delay = SYNCHRONISER_CLOCKS + 1;
    return seen;
}

unsigned inputs_least_delay(const Inputs *inputs) {
    return inputs->least_delay;
}

void inputs_finish(Inputs *inputs, unsigned delay) {
    Pace *pace = inputs->pace;
    for (size_t i = 0; i < inputs->design->inputs.count; i++) {
        const Watch *watch = &inputs->watches[i];
        net_set_parameter(pace->list, watch->seen, "DELAY", delay);
        if (inputs->design->inputs.items[i].rising) {
            lanes_connect(watch->takes, flow_lanes(pace, watch->taken));
            net_connect(pace->list, watch->seen, "take", flow_pulse(pace, watch->taken));
        }
    }
}
