/* A fault has no deadline, so every check is pipelined as deeply as speed asks. */
#include "synth/self_check.h"

#include "base/minmax.h"
#include "synth/loops.h"

typedef struct SelfCheck {
    Netlist *list;
    Nets faults;
} SelfCheck;

static void add_fault(SelfCheck *check, Net *fault, const char *name) {
    net_label_exact(check->list, fault, name);
    Pipeline pipeline = pipeline_stream(check->list);
    PUSH(check->list->arena, &check->faults, pipeline_cut(&pipeline, fault, 1).net);
}

static Net *two_or_more(Netlist *list, Net *const *bits, size_t count) {
    Nets pairs = {0};
    for (size_t i = 1; i < count; i++)
        PUSH(list->arena, &pairs, net_and(list, bits[i], net_gate(list, NET_OR, bits, i)));
    return net_any(list, &pairs);
}

/*
 * Checks that exactly one of the bits is high. Each clock joins groups of four bits into one, until
 * a single bit is left, which must be high. No group on the way may have two high bits.
 */
static void check_one_hot(SelfCheck *check, Nets bits, const char *subject) {
    Netlist *list = check->list;
    for (unsigned stage = 1; bits.count > 1; stage++) {
        Nets joined = {0};
        for (size_t first = 0; first < bits.count; first += ONE_LUT) {
            size_t count = MIN_OF(bits.count - first, ONE_LUT);
            const char *group =
                format(list->arena, "%s_stage%u_group%zu", subject, stage, first / ONE_LUT);
            Net *any = net_register_of(list, net_gate(list, NET_OR, bits.items + first, count));
            Net *doubled = net_delay(list, two_or_more(list, bits.items + first, count));
            if (count > 1) {
                net_name_register(any, format(list->arena, "%s_active", group), NULL);
                net_name_register(doubled, format(list->arena, "%s_doubled", group), NULL);
            }
            PUSH(list->arena, &joined, any);
            PUSH(list->arena, &check->faults, doubled);
        }
        bits = joined;
    }
    PUSH(list->arena, &check->faults, net_not(list, bits.items[0]));
}

/* The registers in which control can be between two clocks, apart from the timed states. */
static Nets untimed_registers(const Controller *control, unsigned delay) {
    Netlist *list = control->strobes->list;
    Nets registers = {0};
    PUSH(list->arena, &registers, control->boot);
    if (!control->boot_is_timed)
        PUSH(list->arena, &registers, net_not(list, control_reset_done(control, delay)));
    for (size_t i = 0; i < control->states.count; i++) {
        const FsmState *state = &control->states.items[i];
        for (unsigned lane = 0; !state->op->is_timed && lane < control->strobes->gear; lane++)
            for (Net *net = state->exits.at[lane]; net_is_delay(net) || net->name; net = net->next)
                PUSH(list->arena, &registers, net);
    }
    return registers;
}

static void check_timer(SelfCheck *check, Net *timer) {
    Netlist *list = check->list;
    Nets ones = {0}, last = {0};
    for (unsigned i = 0; i < timer->width; i++) {
        Net *bit = net_slice(list, timer, i, 1);
        PUSH(list->arena, &ones, bit);
        PUSH(list->arena, &last, i + 1 < timer->width ? net_not(list, bit) : bit);
    }
    add_fault(check, net_all(list, &ones), "timer_locked");
    add_fault(check, net_all(list, &last), "timer_wraps");
}

Net *self_check_build(const Controller *control, const char *name, Net *timer, unsigned delay) {
    Netlist *list = control->strobes->list;
    netlist_enter(list, SECTION_SELF_CHECK);
    SelfCheck check = {.list = list};

    Nets states = untimed_registers(control, delay);
    size_t untimed = states.count;
    if (control->in_timed_state) /* while it is low, the timer stands still */
        add_fault(&check,
                  net_not(list, net_or(list, control->in_timed_state, net_any(list, &states))),
                  "timer_stopped");
    for (size_t i = 0; i < control->states.count; i++)
        if (control->states.items[i].op->is_timed)
            PUSH(list->arena, &states, control->states.items[i].active);
    check_one_hot(&check, states, "states");
    if (control->ring.count)
        check_one_hot(&check, control->ring, "ring");
    PUSH(list->arena, &check.faults, net_any(list, &control->ring_doubled));
    if (states.count > untimed)
        check_timer(&check, timer);
    PUSH(list->arena, &check.faults, loops_overflow(control->loops));

    Net *any = net_any(list, &check.faults);
    net_label_exact(list, any, "fault_found");
    Pipeline pipeline = pipeline_stream(list);
    Net *fault = net_register(list, name, 1, 0);
    net_drive(fault, pipeline_cut(&pipeline, any, STAGE_WEIGHT).net);
    fault->comment = "for the guard: the sequencer's state is corrupt";
    return fault;
}
