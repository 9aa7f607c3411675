/* Attaches labels and comparisons to nets. An inverse passes them on to the net that it inverts. */
#include "synth/label.h"

#include <assert.h>

static bool is_logic(const Net *net) {
    return net->operand_count && net->kind != NET_SLICE && net->kind != NET_CONCAT;
}

const char *label_suffix(const NetLabel *label) {
    return label->suffix ? label->suffix : "";
}

bool net_takes_label(const Net *net, NetLabelKind kind) {
    if (net->kind == NET_NOT)
        return net_takes_label(net->operands[0], kind);
    if (!is_logic(net) && net->kind != NET_WIRE)
        return false;
    return !net->label || net->label->kind < kind ||
           (net->label->kind == kind && kind == LABEL_EFFECT);
}

void net_label(Netlist *list, Net *net, NetLabel label) {
    assert(label.subject);
    if (net->kind == NET_NOT) {
        net = net->operands[0];
        label.inverted = !label.inverted;
    }
    if (!net_takes_label(net, label.kind) || (label.inverted && label.kind < LABEL_EXACT))
        return;
    label.other = net->label && net->label->kind == label.kind ? net->label : NULL;
    for (const NetLabel *known = label.other; known; known = known->other)
        if (same(known->subject, label.subject) && same(label_suffix(known), label_suffix(&label)))
            return;
    net->label = arena_copy(list->arena, &label, 1, sizeof label);
}

void net_label_exact(Netlist *list, Net *net, const char *name) {
    net_label(list, net, (NetLabel){LABEL_EXACT, .subject = name});
}

static void inherit_labels(Netlist *list, Net *copy, const NetLabel *label, bool inverted) {
    if (!label)
        return;
    inherit_labels(list, copy, label->other, inverted);
    NetLabel inherited = *label;
    inherited.inverted ^= inverted;
    net_label(list, copy, inherited);
}

void net_inherit_label(Netlist *list, Net *copy, const Net *original) {
    bool inverted = original->kind == NET_NOT;
    original = inverted ? original->operands[0] : original;
    while (copy->kind == NET_NOT || net_is_delay(copy)) {
        inverted ^= copy->kind == NET_NOT;
        copy = copy->kind == NET_NOT ? copy->operands[0] : copy->next;
    }
    if (copy == original || !is_logic(copy))
        return;
    inherit_labels(list, copy, original->label, inverted);
    if (original->comparison.text && net_lacks_comparison(copy)) {
        copy->comparison = original->comparison;
        copy->comparison.inverted ^= inverted;
    }
}

void net_drop_foreign_effects(Net *net, const char *pin) {
    if (!net->label || !net->label->pin)
        return;
    for (const NetLabel *effect = net->label; effect; effect = effect->other)
        if (effect->pin && same(effect->pin, pin))
            return;
    net->label = NULL;
}

void net_name_register(Net *net, const char *name, const char *comment) {
    if (net_is_delay(net)) {
        net->name = name;
        net->comment = comment;
    }
}

void net_name_for_table(Netlist *list, Net *net, NetLabel label) {
    assert(net_is_delay(net) && label.prefix && label.suffix);
    net->name = format(list->arena, "%s%s%s", label.prefix, label.subject, label.suffix);
    net->label = arena_copy(list->arena, &label, 1, sizeof label);
}

static void note_pieces(const Net *net, const char *text) {
    for (size_t i = 0; i < net->operand_count; i++) {
        Net *piece = net->operands[i];
        if (is_logic(piece) && !piece->comparison.text && (!piece->label || piece->label->bits)) {
            piece->comparison.text = piece->kind == NET_NOT ? NULL : text;
            note_pieces(piece, text);
        }
    }
}

bool net_lacks_comparison(const Net *net) {
    net = net->kind == NET_NOT ? net->operands[0] : net;
    return net->operand_count && !net->comparison.opposite;
}

void net_note_comparison(Net *net, const char *text, const char *opposite) {
    if (!net_lacks_comparison(net))
        return;
    bool inverted = net->kind == NET_NOT;
    net = inverted ? net->operands[0] : net;
    net->comparison = (NetComparison){text, opposite, inverted};
    note_pieces(net, text);
}

const char *bit_range_name(Arena *arena, uint64_t bits) {
    assert(bits);
    int high = 63 - __builtin_clzll(bits), low = __builtin_ctzll(bits);
    return high == low ? format(arena, "bit%d", low) : format(arena, "bits_%d_%d", high, low);
}
