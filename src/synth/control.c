/*
 * Follows every way from the end of one step to the start of the next.
 *
 * Two walks do that. To *enter* a part is to send a token into it from above: it stops at the
 * first steps, and what comes back went through in no time. To *leave* a part is to collect the
 * tokens that start at its own steps and come out below. Each part is left once, and a loop enters
 * its body again with what left it. No way leads back to itself, so the logic has no cycle.
 */
#include "synth/control.h"

#include "base/minmax.h"
#include "synth/loops.h"

/* What the walks collect for a step or a call. */
typedef struct Site {
    Tokens arrivals;
    size_t step;
    Net *flag;         /* of a call: high while the routine runs for this call */
    const Token *exit; /* of a routine's first call: what leaves the routine */
} Site;

typedef struct Walk {
    Control *control;
    Netlist *list;
    Loops *loops;
    Site *sites; /* by the id of the part */
    Block flagged;
} Walk;

static Token enter_block(Walk *walk, const Block *block, Token token);
static Token leave_block(Walk *walk, const Block *block);

static Token join(Walk *walk, Token a, Token b) {
    return token_join(walk->list, (Token[]){a, b}, 2);
}

static Flow among_modes(Walk *walk, const Token *token, Modes modes) {
    if (modes_within(token->modes, modes) || !modes_meet(token->modes, modes))
        return flow_whenever(net_bool(walk->list, modes_meet(token->modes, modes)));
    Cases cases = cases_of_modes(walk->list->arena, modes, token->modes);
    return flow_fact(walk->control->pace, &cases, token->deadline);
}

static Token in_modes(Walk *walk, const Token *token, Modes modes) {
    Token result = token_if(walk->list, *token, among_modes(walk, token, modes));
    result.modes = modes_common(token->modes, modes);
    return result;
}

static Token enter_choice(Walk *walk, const Part *part, const Token *token) {
    Cases cases = {0};
    for (size_t i = 0; i < part->variants.count; i++) {
        const Variant *variant = &part->variants.items[i];
        if (modes_meet(variant->modes, token->modes))
            PUSH(walk->list->arena, &cases, (Case){variant->modes, variant->predicate});
    }
    Flow holds = flow_fact(walk->control->pace, &cases, token->deadline);
    Token taken = enter_block(walk, &part->body, token_if(walk->list, *token, holds));
    return join(walk, taken,
                enter_block(walk, &part->otherwise, token_unless(walk->list, *token, holds)));
}

/* A body that runs takes time, so what seems to go through it never does. */
static Token enter(Walk *walk, const Part *part, Token token) {
    if (token_is_none(&token))
        return token;
    switch (part->kind) {
    case PART_CHOOSE:
        return enter_choice(walk, part, &token);
    case PART_LOOP: {
        Flow runs = loop_runs(walk->loops, part, &token, 1);
        Token first = token_if(walk->list, token, runs);
        loop_enter(walk->loops, part, &first);
        enter_block(walk, &part->body, first);
        return token_unless(walk->list, token, runs);
    }
    case PART_UNTIL:
        enter_block(walk, &part->body, token);
        break;
    case PART_CALL:
        PUSH(walk->list->arena, &walk->sites[part->id].arrivals, token);
        enter_block(walk, &part->routine->body, token);
        break;
    default:
        PUSH(walk->list->arena, &walk->sites[part->id].arrivals, token);
    }
    return token_none(walk->list);
}

static bool gives_up(Walk *walk, const Part *part) {
    if (walk->list->full && !walk->control->where.source)
        walk->control->where = part->span;
    return walk->list->full;
}

static void add_token(Walk *walk, Tokens *tokens, Token token) {
    if (!token_is_none(&token))
        PUSH(walk->list->arena, tokens, token);
}

/* Moves tokens past a part. Those of other modes go round it, and are kept apart. */
static Tokens pass(Walk *walk, const Part *part, const Tokens *tokens) {
    Tokens inside = {0}, after = {0};
    for (size_t i = 0; i < tokens->count; i++) {
        const Token *token = &tokens->items[i];
        if (part->kind == PART_SET) {
            Flow applies = among_modes(walk, token, part->modes);
            add_token(walk, &after, token_set(walk->list, token, part->pin, part->level, applies));
        } else {
            add_token(walk, &inside, in_modes(walk, token, part->modes));
            add_token(walk, &after, in_modes(walk, token, modes_without(modes_all(), part->modes)));
        }
    }
    add_token(walk, &after, enter(walk, part, token_join(walk->list, inside.items, inside.count)));
    return after;
}

static Token enter_block(Walk *walk, const Block *block, Token token) {
    Tokens tokens = {0};
    add_token(walk, &tokens, token);
    for (size_t i = 0; i < block->count && tokens.count && !gives_up(walk, block->items[i]); i++)
        tokens = pass(walk, block->items[i], &tokens);
    return token_join(walk->list, tokens.items, tokens.count);
}

static Token leave_step(Walk *walk, const Part *part) {
    const Step *step = &walk->control->steps.items[walk->sites[part->id].step];
    unsigned gear = walk->control->pace->gear;
    Token token = {.modes = part->modes};
    token.flow = part->is_long ? flow_on(walk->list, ON_ADVANCE, step->state)
                               : flow_in_lanes(walk->control->pace, step->exits);
    int ticks = (int)(part->earliest + part->shortest);
    int sooner = (int)(part->is_long ? MIN_OF(part->shortest / gear, MARGIN) : 1);
    token.deadline = ticks < (int)gear ? ticks - (int)gear : ticks / (int)gear - sooner;
    return token;
}

/* Where a mode has one call of a routine, the mode tells where to return. */
static bool needs_flag(const Part *call) {
    const Block *calls = &call->routine->calls;
    for (size_t i = 0; i < calls->count; i++)
        if (calls->items[i] != call && modes_meet(calls->items[i]->modes, call->modes))
            return true;
    return false;
}

static const Token *leave_routine(Walk *walk, const Routine *routine) {
    Site *first = &walk->sites[routine->calls.items[0]->id];
    if (!first->exit) {
        Token exit = leave_block(walk, &routine->body);
        first->exit = arena_copy(walk->list->arena, &exit, 1, sizeof exit);
    }
    return first->exit;
}

static const char *place_of(Arena *arena, Span span) {
    return span.source ? format(arena, "%s:%zu", span.source->name, span_line(span)) : "built in";
}

static Token leave_call(Walk *walk, Part *call) {
    Arena *arena = walk->list->arena;
    const Token *exit = leave_routine(walk, call->routine);
    Token token;
    if (needs_flag(call)) {
        const char *name = format(arena, "%s_calls_%s", call->wave, call->routine->name);
        Net *flag = walk->sites[call->id].flag = net_register(walk->list, name, 1, 0);
        flag->remark = place_of(arena, call->span);
        PUSH(arena, &walk->flagged, call);
        token = token_if(walk->list, *exit, flow_whenever(flag));
        token.modes = modes_common(token.modes, call->modes);

    } else {
        token = in_modes(walk, exit, call->modes);
    }
    return token;
}

static Token leave(Walk *walk, Part *part) {
    switch (part->kind) {
    case PART_STEP:
        return leave_step(walk, part);
    case PART_CALL:
        return leave_call(walk, part);
    case PART_CHOOSE: {
        Token taken = leave_block(walk, &part->body);
        return join(walk, taken, leave_block(walk, &part->otherwise));
    }
    case PART_LOOP:
    case PART_UNTIL: {
        Token end = leave_block(walk, &part->body);
        Flow over = part->kind == PART_LOOP
                        ? flow_whenever(loop_is_over(walk->loops, part, end.flow))
                        : input_is_seen(walk->control->inputs, part, end.flow);
        enter_block(walk, &part->body, token_unless(walk->list, end, over));
        return token_if(walk->list, end, over);
    }
    default:
        return token_none(walk->list);
    }
}

static Token leave_block(Walk *walk, const Block *block) {
    Tokens tokens = {0};
    for (size_t i = 0; i < block->count && !gives_up(walk, block->items[i]); i++) {
        tokens = pass(walk, block->items[i], &tokens);
        add_token(walk, &tokens, leave(walk, block->items[i]));
    }
    return token_join(walk->list, tokens.items, tokens.count);
}

static const char *describe_variant(Arena *arena, const Design *design, const Variant *variant) {
    if (variant->pattern)
        return format(arena, "%lld x %s", (long long)(variant->ticks / variant->pattern->period),
                      plural(arena, variant->pattern->period, "tick"));
    return format(arena, "%s (%s)", plural(arena, variant->ticks, "tick"),
                  design_time_text(arena, design, variant->ticks));
}

/* Its place and its lengths. */
static const char *describe_step(Arena *arena, const Design *design, const Part *part) {
    Text text = text_new(arena);
    text_add(&text, place_of(arena, part->span));
    Map said = {.arena = arena};
    for (size_t i = 0; i < part->variants.count; i++) {
        const char *length = describe_variant(arena, design, &part->variants.items[i]);
        if (!map_get_name(&said, length))
            text_printf(&text, "%s%s", i ? " or " : ", ", length);
        map_put_name(&said, length, &text);
    }
    return text.data;
}

/* A short step is only a delay, with a register for each of its ticks. */
static Step new_step(const Control *control, const Part *part) {
    Pace *pace = control->pace;
    Arena *arena = pace->list->arena;
    const char *name = format(arena, "in_%s", part->wave);
    Step step = {.part = part};
    if (part->is_long) {
        step.state = net_register(pace->list, name, 1, 0);
        guards_add_step(pace->guards, step.state, part->shortest / pace->gear >= MARGIN);
    } else {
        step.entries = lanes_wires(pace, format(arena, "into_%s", part->wave));
        step.exits = lanes_delay(pace, step.entries, part->shortest, name);
        step.state = net_delay(pace->list, step.entries.at[pace->gear - 1], name);
    }
    step.state->remark = describe_step(arena, control->design, part);
    return step;
}

/* Collects all that ends at a boundary, and sends what starts there into `idle` and the modes. */
static void walk_frames(Walk *walk) {
    Control *control = walk->control;
    const Plan *plan = control->plan;
    Netlist *list = walk->list;
    Net *always = net_bool(list, true);
    Token frame = {flow_on(list, ON_ACCEPT, always), plan->kept, .deadline = AT_BOUNDARY};
    Token idle = {flow_on(list, ON_IDLE, always), .modes = modes_all()};
    enter_block(walk, &plan->modes, frame);
    enter_block(walk, &plan->idle, idle);

    Occasion first = control->boot_is_timed ? ON_ADVANCE : IN_LANE;
    Token start = {flow_on(list, first, control->boot), .modes = modes_all()};
    Token ends[4];
    ends[0] = enter_block(walk, &plan->startup, start);
    ends[1] = leave_block(walk, &plan->startup);
    ends[2] = leave_block(walk, &plan->idle);
    ends[3] = leave_block(walk, &plan->modes);
    control->finished = token_join(list, ends, COUNT_OF(ends));
    control->pace->boundary_advances = !flow_has_lanes(control->finished.flow);
}

static Token arrival_at(Walk *walk, const Part *part) {
    const Tokens *arrivals = &walk->sites[part->id].arrivals;
    return token_join(walk->list, arrivals->items, arrivals->count);
}

static void drive_registers(Walk *walk) {
    Control *control = walk->control;
    for (size_t i = 0; i < control->steps.count; i++) {
        Step *step = &control->steps.items[i];
        step->arrival = arrival_at(walk, step->part);
        if (step->part->is_long)
            flow_drive(control->pace, step->state, step->arrival.flow, flow_advance(walk->list));
        else
            lanes_connect(step->entries, flow_lanes(control->pace, step->arrival.flow));
    }
    for (size_t i = 0; i < walk->flagged.count; i++) {
        const Part *call = walk->flagged.items[i];
        Flow exit = leave_routine(walk, call->routine)->flow;
        flow_drive(control->pace, walk->sites[call->id].flag, arrival_at(walk, call).flow, exit);
    }
}

/* If `idle` ends with `advance`, it is likely that everything does, and then the boot should too.
 */
static bool ends_timed(const Block *block) {
    for (size_t i = block->count; i--;)
        if (block->items[i]->kind != PART_SET)
            return block->items[i]->kind != PART_STEP || block->items[i]->is_long;
    return false;
}

Control *control_build(Netlist *list, const Design *design, const Plan *plan, Nets *ports) {
    netlist_enter(list, SECTION_STEPS);
    Control *control = NEW(list->arena, Control);
    *control = (Control){design, plan, .pace = pace_new(list, design, plan, ports)};
    control->request = control->pace->request;
    control->ending = net_register(list, "ending", 1, 0);
    control->ending->remark = "the clock before that";
    control->awake = net_register(list, "awake", 1, 0);
    control->awake->next = net_bool(list, true);
    control->awake->remark = "rises at the first edge after reset";
    control->boot_is_timed = plan->gear == 1 && ends_timed(&plan->idle);
    control->boot = net_register(list, "boot", 1, control->boot_is_timed);
    if (control->boot_is_timed)
        guards_add_step(control->pace->guards, control->boot, false);
    control->inputs = inputs_new(control->pace, design, ports);

    Walk walk = {control, list, .sites = NEW_ARRAY(list->arena, Site, plan->part_count)};
    walk.loops = loops_new(control->pace, design, plan);
    for (size_t i = 0; i < plan->steps.count; i++) {
        walk.sites[plan->steps.items[i]->id].step = i;
        PUSH(list->arena, &control->steps, new_step(control, plan->steps.items[i]));
    }
    walk_frames(&walk);
    if (!list->full) {
        drive_registers(&walk);
        loops_finish(walk.loops);
    }
    return control;
}

/* Sorts the terms of an OR into those that are known a tick ahead, and the rest. */
static void sort_terms(Netlist *list, Net *net, Nets *ahead, Nets *rest) {
    if (net->kind == NET_OR && net->depth < ONE_LUT) {
        for (size_t i = 0; i < net->operand_count; i++)
            sort_terms(list, net->operands[i], ahead, rest);
    } else if (net->kind == NET_REGISTER && !net->enable) {
        PUSH(list->arena, ahead, net->next);
    } else {
        PUSH(list->arena, rest, net);
    }
}

/* Much hangs on the boundary, so it comes straight from a register as far as it can. */
static Net *foresee_boundary(Control *control) {
    Netlist *list = control->pace->list;
    Flow flow = control->finished.flow;
    Nets ahead = {0}, rest = {0};
    sort_terms(list, flow.when[IN_LANE], &ahead, &rest);
    flow.when[IN_LANE] = net_any(list, &rest);
    if (!flow.when[ON_ADVANCE]->late) {
        Net *guard = guard_cut(control->pace->guards, flow.when[ON_ADVANCE], 1, ONE_LUT - 1);
        PUSH(list->arena, &ahead, net_and(list, control->ending, guard));
        flow.when[ON_ADVANCE] = net_bool(list, false);
    }
    Net *foreseen = net_register(list, "boundary", 1, 0);
    foreseen->next = net_any(list, &ahead);
    foreseen->remark = "the last tick before a frame or idle";
    return net_or(list, foreseen, flow_pulse(control->pace, flow));
}

static void drive_boundary(Control *control) {
    Pace *pace = control->pace;
    if (pace->gear == 1) {
        pace->boundary->next = pace->boundaries.at[0]->next = foresee_boundary(control);
    } else {
        pace->boundary->next = flow_pulse(pace, control->finished.flow);
        lanes_connect(pace->boundaries, flow_lanes(pace, control->finished.flow));
    }
}

/* Enough for one register to see the end of reset before any other acts on it. */
unsigned control_least_delay(const Control *control) {
    return MAX_OF(inputs_least_delay(control->inputs), control->boot_is_timed ? 3 : 2);
}

Net *control_awake(const Control *control, unsigned clocks) {
    Net *awake = clocks ? control->awake : net_bool(control->pace->list, true);
    for (unsigned clock = 1; clock < clocks; clock++)
        awake = net_delay(control->pace->list, awake, NULL);
    return awake;
}

/* High in this one clock after reset. */
static Net *in_clock(const Control *control, unsigned clock) {
    Netlist *list = control->pace->list;
    Net *after = control_awake(control, clock + 1);
    return net_and(list, control_awake(control, clock), net_not(list, after));
}

void control_finish(Control *control, unsigned delay) {
    Netlist *list = control->pace->list;
    netlist_enter(list, SECTION_STEPS);
    if (control->boot_is_timed) {
        control->ending->next = net_or(list, control->ending->next, in_clock(control, delay - 2));
        flow_drive(control->pace, control->boot, flow_none(list), flow_advance(list));
    } else {
        control->boot->next = in_clock(control, delay - 1);
    }
    drive_boundary(control);
}
