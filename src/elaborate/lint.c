#include "elaborate/lint.h"

/* Whether the time is written with digits finer than a tick, like 12495 ns on a grid of 10 ns. */
static bool has_finer_digits(Arena *arena, Rat time, Rat tick) {
    enum { FINEST = -15 }; /* a time that needs finer digits was computed, not typed */
    for (int exponent = 0; exponent >= FINEST; exponent--) {
        Rat digit = rat_power_of_ten(arena, exponent);
        if (rat_is_integer(rat_div(arena, time, digit)))
            return rat_compare(digit, tick) < 0;
    }
    return false;
}

/*
 * The rounding matters where it goes the long way: the tick below is at least as near as the one
 * above, and within 1 % of the time, so that it is probably the one that was meant.
 */
void lint_rounding(const Symbols *symbols, const Rounding *rounding, const char *program) {
    Arena *arena = symbols->arena;
    const Design *design = symbols->design;
    Rat below = rat_scale(arena, design->tick, rounding->ticks - 1);
    Rat excess = rat_sub(arena, rounding->asked, below);
    if (rounding->background || rat_compare(rat_scale(arena, excess, 2), design->tick) > 0 ||
        rat_compare(rat_scale(arena, excess, 100), rounding->asked) > 0 ||
        !has_finer_digits(arena, rounding->asked, design->tick))
        return;
    Rat above = rat_add(arena, below, design->tick);
    Diag *diag = diag_warning(symbols->diags, rounding->span,
                              "%s is just off the grid of %s, and is rounded up to %s",
                              quantity_text_apart(arena, rounding->asked, below, DIM_TIME),
                              design_time_text(arena, design, 1),
                              quantity_text_apart(arena, above, rounding->asked, DIM_TIME));
    diag->warning = WARNING_OFF_GRID;
    diag->subject = program;
    diag_help(diag, "write floor(...) for %s, or ceil(...) for %s",
              plural(arena, rounding->ticks - 1, "tick"), plural(arena, rounding->ticks, "tick"));
}

static void warn_about(const Symbols *symbols, const Symbol *symbol, Warning warning,
                       const char *complaint) {
    Diag *diag = diag_warning(symbols->diags, symbol->decl->span, "'%s' is %s that %s",
                              symbol->name, symbol_noun(symbol), complaint);
    diag->warning = warning;
    diag->subject = symbol->name;
}

void lint_names(const Symbols *symbols) {
    static const Warning unused[] = {
        [SYMBOL_CONST] = WARNING_UNUSED_CONST, [SYMBOL_PARAM] = WARNING_UNUSED_PARAM,
        [SYMBOL_PIN] = WARNING_UNUSED_PIN,     [SYMBOL_INPUT] = WARNING_UNUSED_INPUT,
        [SYMBOL_WAVE] = WARNING_UNUSED_WAVE,   [SYMBOL_RULE] = WARNING_UNNAMED};
    for (size_t i = 0; i < symbols->all.count; i++) {
        const Symbol *symbol = symbols->all.items[i];
        const Decl *decl = symbol->decl;
        if (!symbol->is_used && unused[symbol->kind])
            warn_about(symbols, symbol, unused[symbol->kind], "is never used");
        else if (symbol->kind == SYMBOL_PIN && !symbol->is_driven && symbols->modes.count)
            warn_about(symbols, symbol, WARNING_UNUSED_PIN, "nothing sets or ties");
        else if (!symbol->is_in_rule &&
                 (decl->kind == DECL_PIN || (decl->kind == DECL_BIAS && !decl->value.ranges.count)))
            warn_about(symbols, symbol, WARNING_UNCHECKED_PIN, "no rule mentions");
    }
}

/*
 * Whether a level is ever shown is worked out backwards, one pin at a time. A mask has a bit for
 * each level that would be shown if it were pending at some point: because time passes before the
 * pin is set again, or because it is set again to the same level.
 */
typedef uint32_t Mask;
#define EVERY_LEVEL (~(Mask)0)

typedef struct Flow {
    Mask shows;  /* by what the node does first */
    bool passes; /* it can end without holding or setting the pin */
    Mask after;  /* by what follows the node, in any of its uses */
} Flow;

static Flow flow_of(const Node *node, const Flow *flows, size_t pin) {
    if (node->kind == NODE_HOLD)
        return (Flow){.shows = EVERY_LEVEL};
    if (node->kind == NODE_SET && node->pin == pin)
        return (Flow){.shows = (Mask)1 << node->level};
    bool is_choice = node->kind == NODE_IF;
    Flow flow = {.passes = !is_choice};
    for (size_t i = 0; i < node_arity(node) && (is_choice || flow.passes); i++) {
        const Flow *child = &flows[node_child(node, i)->id];
        flow.shows |= child->shows;
        flow.passes = child->passes || (is_choice && flow.passes);
    }
    flow.passes |= node->count && node->count->low < 1;
    return flow;
}

static void pass_down(const Node *node, Flow *flows) {
    Mask after = flows[node->id].after;
    if (node->kind == NODE_UNTIL || (node->count && node->count->high > 1))
        after |= flows[node->body->id].shows;
    for (size_t i = node_arity(node); i--;) {
        Flow *child = &flows[node_child(node, i)->id];
        child->after |= after;
        if (node->kind == NODE_SEQUENCE)
            after = child->shows | (child->passes ? after : 0);
    }
}

static void lint_pin(const NodeMaker *maker, size_t pin, Flow *flows) {
    const Design *design = maker->design;
    const Node *const *nodes = maker->nodes.items;
    for (size_t id = 0; id < design->node_count; id++)
        flows[id] = flow_of(nodes[id], flows, pin);
    for (size_t i = 0; i < design->frames.count; i++)
        flows[design->frames.items[i].body->id].after = EVERY_LEVEL;

    Map shown = {.arena = maker->diags->arena};
    for (size_t id = design->node_count; id--;) {
        const Node *node = nodes[id];
        if (flows[id].after)
            pass_down(node, flows);
        if (node->kind == NODE_SET && node->pin == pin && flows[id].after >> node->level & 1U)
            map_put(&shown, &node->span, sizeof node->span, &shown);
    }
    for (size_t id = 0; id < design->node_count; id++) {
        const Node *node = nodes[id];
        if (node->kind != NODE_SET || node->pin != pin || !flows[id].after ||
            map_get(&shown, &node->span, sizeof node->span))
            continue;
        const char *name = design->pins.items[pin].name;
        Diag *diag =
            diag_warning(maker->diags, node->span,
                         "this level is never output: %s is set again in the same instant", name);
        diag->warning = WARNING_OVERRIDDEN_LEVEL;
        diag->subject = name;
        diag_help(diag, "is a 'wait' missing?");
    }
}

void lint_levels(const NodeMaker *maker) {
    Flow *flows = NEW_ARRAY(maker->diags->arena, Flow, maker->design->node_count);
    for (size_t pin = 0; pin < maker->design->pins.count; pin++)
        lint_pin(maker, pin, flows);
}
