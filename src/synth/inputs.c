/* A synchroniser for each level, and a flag for each rising edge. */
#include "synth/inputs.h"

#include <assert.h>

enum { SYNCHRONISER_CLOCKS = 2 };

typedef struct InputState {
    Net *seen;
    Transition taken; /* by the loops so far that leave on a rising input */
    Lanes takes;      /* the same for all of them */
} InputState;

struct InputLogic {
    Strobes *strobes;
    const Design *design;
    InputState *states;
    unsigned least_delay;
};

InputLogic *inputs_new(Strobes *strobes, const Design *design, Nets *ports) {
    Netlist *list = strobes->list;
    NetSection before = netlist_enter(list, SECTION_REQUEST);
    InputLogic *inputs = NEW(list->arena, InputLogic);
    *inputs =
        (InputLogic){strobes, design, NEW_ARRAY(list->arena, InputState, design->inputs.count),
                     SYNCHRONISER_CLOCKS};
    for (size_t i = 0; i < design->inputs.count; i++) {
        const Input *input = &design->inputs.items[i];
        PUSH(list->arena, ports, net_port(list, input->name, 1));
        const char *name =
            format(list->arena, "%s_%s", input->name, input->rising ? "rose" : "synced");
        Net *seen =
            net_instance(list, name, 1, input->rising ? "edge_flag" : "synchroniser", "seen");
        seen->comment = input->rising ? "high from a rising edge until an `until` takes it"
                                      : "the input after its synchroniser";
        seen->late = true;
        net_connect(list, seen, "level", ports->items[ports->count - 1]);
        Lanes takes = lanes_label_exact(strobes, lanes_wires(strobes),
                                        format(list->arena, "%s_taken", input->name));
        inputs->states[i] = (InputState){seen, transition_none(list), takes};
    }
    netlist_enter(list, before);
    return inputs;
}

Transition input_is_seen(InputLogic *inputs, const Op *until, Transition end) {
    Strobes *strobes = inputs->strobes;
    Netlist *list = strobes->list;
    InputState *state = &inputs->states[until->input];
    if (!inputs->design->inputs.items[until->input].rising)
        return transition_whenever(until->wanted ? state->seen : net_not(list, state->seen));

    /* The edge is gone if it was taken in an earlier lane, or just now by a loop inside this. */
    Transition seen = transition_whenever(state->seen);
    unsigned gap = until->nests_until ? 1 : until->shortest_body;
    for (unsigned lane = gap; lane < strobes->gear; lane++)
        seen.when[IN_LANE + lane] = net_and(
            list, state->seen, net_not(list, lanes_any(strobes, state->takes, lane - gap + 1)));
    if (until->nests_until)
        seen = transition_unless(list, seen, state->taken);
    state->taken = transition_or(list, state->taken, transition_if(list, end, seen));
    inputs->least_delay = SYNCHRONISER_CLOCKS + 1;
    return seen;
}

unsigned inputs_least_delay(const InputLogic *inputs) {
    return inputs->least_delay;
}

void inputs_finish(InputLogic *inputs, unsigned delay) {
    assert(delay >= inputs->least_delay);
    Strobes *strobes = inputs->strobes;
    for (size_t i = 0; i < inputs->design->inputs.count; i++) {
        const InputState *state = &inputs->states[i];
        net_set_parameter(strobes->list, state->seen, "DELAY", delay);
        if (inputs->design->inputs.items[i].rising) {
            lanes_connect(strobes, state->takes, transition_lanes(strobes, state->taken));
            net_connect(strobes->list, state->seen, "take",
                        transition_pulse(strobes, state->taken));
        }
    }
}
