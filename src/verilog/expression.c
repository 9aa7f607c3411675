/* Writes parentheses wherever two different operators meet, and folds long lines between terms. */
#include "verilog/expression.h"

#include <inttypes.h>
#include <string.h>

#include "base/unreachable.h"

enum { FOLD_COLUMN = 100, FOLD_INDENT = 16, MAX_COMPARISONS = 8 };

void write_constant(Text *out, unsigned width, uint64_t value) {
    if (width == 1)
        text_printf(out, "1'b%" PRIu64, value);
    else
        text_printf(out, "%u'd%" PRIu64, width, value);
}

void write_bits(Text *out, const NetUsages *usages, const Net *net, unsigned low, unsigned width) {
    text_add(out, usages->of[net->id].name);
    if (width > 1 && width < net->width)
        text_printf(out, "[%u:%u]", low + width - 1, low);
    else if (width < net->width)
        text_printf(out, "[%u]", low);
}

static const char *operator_of(NetKind kind) {
    switch (kind) {
    case NET_AND:
        return "&";
    case NET_OR:
        return "|";
    case NET_ADD:
        return "+";
    case NET_EQUAL:
        return "==";
    case NET_AT_LEAST:
        return ">=";
    case NET_CONSTANT:
    case NET_PORT:
    case NET_REGISTER:
    case NET_WIRE:
    case NET_INSTANCE:
    case NET_NOT:
    case NET_SLICE:
    case NET_CONCAT:
        return NULL;
    }
    UNREACHABLE();
}

/* About how many columns a net takes on one line. Counting stops once it is past `room`. */
static size_t flat_length(const NetUsages *usages, Net *net, size_t room) {
    net = behind_wires(net);
    if (usages->of[net->id].name)
        return strlen(usages->of[net->id].name);
    size_t length = net->kind == NET_NOT ? 1 : net->operand_count < 2 ? strlen("[10:0]") : 0;
    for (size_t i = 0; i < net->operand_count && length <= room; i++)
        length += flat_length(usages, net->operands[i], room - length) +
                  (net->operand_count > 1 ? strlen(" & ") : 0);
    return length;
}

/* The term with which the text of a net begins, within a chain of gates of one kind. */
static Net *first_term(const NetUsages *usages, Net *net, NetKind within) {
    net = behind_wires(net);
    while (!usages->of[net->id].name && net->kind == within && operator_of(within))
        net = behind_wires(net->operands[0]);
    return net;
}

/* A space if `next` fits on the line, and otherwise a new line. */
static void write_gap(Text *out, const NetUsages *usages, Net *next) {
    size_t column = 0;
    while (column < out->length && out->data[out->length - 1 - column] != '\n')
        column++;
    if (column + strlen(" & ") + flat_length(usages, next, FOLD_COLUMN) < FOLD_COLUMN)
        text_add(out, " ");
    else
        text_printf(out, "\n%*s", FOLD_INDENT, "");
}

static void write_operand(Text *out, const NetUsages *usages, Net *operand, NetKind within) {
    operand = behind_wires(operand);
    bool chains = operand->kind == within && (within == NET_AND || within == NET_OR);
    bool encloses = !usages->of[operand->id].name && !chains &&
                    (operator_of(operand->kind) || (operand->kind == NET_NOT && within == NET_NOT));
    text_add(out, encloses ? "(" : "");
    write_value(out, usages, operand);
    text_add(out, encloses ? ")" : "");
}

static void write_parts(Text *out, const NetUsages *usages, Net *net) {
    if (net->kind != NET_CONCAT) {
        write_value(out, usages, net);
        return;
    }
    write_parts(out, usages, net->operands[1]);
    text_add(out, ",");
    write_gap(out, usages, net->operands[0]);
    write_parts(out, usages, net->operands[0]);
}

static void write_logic(Text *out, const NetUsages *usages, Net *net) {
    switch (net->kind) {
    case NET_CONSTANT:
        write_constant(out, net->width, net->value);
        break;
    case NET_NOT:
        text_add(out, "~");
        write_operand(out, usages, net->operands[0], NET_NOT);
        break;
    case NET_SLICE:
        write_bits(out, usages, net->operands[0], (unsigned)net->value, net->width);
        break;
    case NET_CONCAT:
        text_add(out, "{");
        write_parts(out, usages, net);
        text_add(out, "}");
        break;
    case NET_PORT:
    case NET_REGISTER:
    case NET_WIRE:
    case NET_INSTANCE:
        UNREACHABLE(); /* these are declared, or stand for another net */
    case NET_AND:
    case NET_OR:
    case NET_ADD:
    case NET_EQUAL:
    case NET_AT_LEAST:
        for (size_t i = 0; i < net->operand_count; i++) {
            if (i) {
                write_gap(out, usages, first_term(usages, net->operands[i], net->kind));
                text_printf(out, "%s ", operator_of(net->kind));
            }
            write_operand(out, usages, net->operands[i], net->kind);
        }
    }
}

void write_value(Text *out, const NetUsages *usages, Net *net) {
    net = behind_wires(net);
    if (usages->of[net->id].name)
        text_add(out, usages->of[net->id].name);
    else
        write_logic(out, usages, net);
}

void write_assignment(Text *out, const NetUsages *usages, Net *net) {
    bool is_register = net->kind == NET_REGISTER;
    Net *value = is_register ? behind_wires(net->next) : net;
    text_printf(out, is_register ? "%s <=" : "assign %s =", usages->of[net->id].name);
    Net *first = is_register || !operator_of(net->kind) ? value : net->operands[0];
    write_gap(out, usages, first_term(usages, first, value->kind));
    (is_register ? write_value : write_logic)(out, usages, value);
    text_add(out, ";\n");
}

typedef struct ComparisonList {
    const char *texts[MAX_COMPARISONS];
    bool is_whole[MAX_COMPARISONS];
    size_t count;
} ComparisonList;

static void add_comparison(ComparisonList *list, const char *text, bool is_whole) {
    for (size_t i = 0; i < list->count; i++)
        if (same(list->texts[i], text))
            return;
    if (list->count < MAX_COMPARISONS) {
        list->texts[list->count] = text;
        list->is_whole[list->count++] = is_whole;
    }
}

/*
 * Finds the outermost comparisons in the logic that is written out for a net. A whole comparison is
 * listed in the sense in which it helps to make that net high, so each inverter turns it round.
 */
static void find_comparisons(ComparisonList *list, const NetUsages *usages, const Net *net,
                             bool inverted) {
    const NetComparison *own = &net->comparison;
    if (own->opposite) {
        add_comparison(list, own->inverted == inverted ? own->text : own->opposite, true);
        return;
    }
    const char *whole = own->text ? own->text : usages->of[net->id].comparison;
    if (whole) {
        add_comparison(list, whole, false);
        return;
    }
    for (size_t i = 0; i < net->operand_count; i++) {
        const Net *operand = behind_wires(net->operands[i]);
        if (!usages->of[operand->id].name)
            find_comparisons(list, usages, operand, inverted ^ (net->kind == NET_NOT));
    }
}

const char *comparisons_text(Arena *arena, const NetUsages *usages, Net *net) {
    ComparisonList list = {0};
    if (usages->of[net->id].comparison)
        add_comparison(&list, usages->of[net->id].comparison, false);
    else if (!net->next)
        find_comparisons(&list, usages, net, false);
    else if (!usages->of[behind_wires(net->next)->id].name)
        find_comparisons(&list, usages, behind_wires(net->next), false);
    Text text = text_new(arena);
    for (size_t i = 0; i < list.count; i++)
        text_printf(&text, "%s%s %s", i ? "; " : "", list.is_whole[i] ? "tests" : "part of",
                    list.texts[i]);
    return list.count ? text.data : NULL;
}
