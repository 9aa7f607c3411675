/*
 * The builders name or label most of the logic (see synth/label.h). The rest is mainly what a
 * pipeline has made by cutting a wide gate into groups. Such a gate takes the first of these names
 * that applies, and each of them is true of the gate when it is high:
 *
 *   1. If it has a partial label, that label and its main source: `goto_shift_via_rows_loop_exit`.
 *      `_etc` follows the source if the gate ORs it with others.
 *   2. Its formula, if that is short: `triggered_and_not_mode`.
 *   3. If it serves only one named net, its owner, and is not inverted on the way there, then the
 *      owner's name and its main source. `OWNER_via_SOURCE` is enough to make the owner high, and
 *      `OWNER_part_SOURCE` is not. A piece of a comparison is `OWNER_bits_7_0`.
 *   4. Its formula, if that is not too long.
 *   5. Its first term and the number of the others: `in_shift_tV1_or_3_more`.
 *
 * Owners are found first, by spreading down from every named or labelled net. Names are then built
 * from the operands up.
 */
#include "verilog/meaning.h"

#include <inttypes.h>
#include <string.h>

#include "base/minmax.h"
#include "base/unreachable.h"
#include "synth/label.h"

enum { SHORT_FORMULA = 44, LONG_FORMULA = 72, MAX_EFFECTS_LENGTH = 48, MAX_TERMS = 1 << 20 };

typedef struct Ownership {
    const Net *owner;
    bool is_shared;   /* among several owners, or read both as it is and inverted */
    bool inverted;    /* an odd number of inverters lies between it and the owner */
    bool through_and; /* an AND lies between them */
    bool through_or;
} Ownership;

struct NetMeanings {
    Arena *arena;
    const NetUsages *usages;
    Ownership *ownerships;    /* by the id of the net */
    const NetMeaning **known; /* likewise */
    VEC(const Net *) changed;
};

/* Whether two effects in the list differ in their lanes or ticks. Each then shows its own. */
static bool suffixes_differ(const NetLabel *label) {
    for (; label->other; label = label->other)
        if (!same(label_suffix(label), label_suffix(label->other)))
            return true;
    return false;
}

static size_t effects_length(const NetLabel *label) {
    bool with_suffixes = suffixes_differ(label);
    size_t length = 0;
    for (; label; label = label->other)
        length += strlen(label->subject) + 1 + (with_suffixes ? strlen(label_suffix(label)) : 0);
    return length;
}

/* Whether the label gives the net a name. A list of effects does so only while it is short. */
static bool has_own_label(const Net *net) {
    const NetLabel *label = net->label;
    return label && label->kind != LABEL_PARTIAL &&
           (!label->other || effects_length(label) <= MAX_EFFECTS_LENGTH);
}

static void claim(NetMeanings *meanings, const Net *net, Ownership offer) {
    Ownership *ownership = &meanings->ownerships[net->id];
    if (net->name || has_own_label(net) || ownership->is_shared)
        return;
    if (!ownership->owner)
        *ownership = offer;
    else if (offer.is_shared || ownership->owner != offer.owner ||
             ownership->inverted != offer.inverted)
        ownership->is_shared = true;
    else
        return;
    PUSH(meanings->arena, &meanings->changed, net);
}

static void claim_sources(NetMeanings *meanings, const Net *net, Ownership offer) {
    offer.inverted ^= net->kind == NET_NOT;
    offer.through_and |= net->kind == NET_AND;
    offer.through_or |= net->kind == NET_OR;
    for (size_t i = 0; i < net->operand_count; i++)
        claim(meanings, net->operands[i], offer);
    if (net->next)
        claim(meanings, net->next, offer);
    for (size_t i = 0; net->instance && i < net->instance->inputs.count; i++)
        claim(meanings, net->instance->inputs.items[i].net, offer);
}

NetMeanings *meanings_new(Arena *arena, const Circuit *circuit, const NetUsages *usages) {
    const Nets *nets = &circuit->netlist->nets;
    NetMeanings *meanings = NEW(arena, NetMeanings);
    *meanings = (NetMeanings){arena, usages, NEW_ARRAY(arena, Ownership, nets->count),
                              .known = NEW_ARRAY(arena, const NetMeaning *, nets->count)};
    for (size_t i = 0; i < nets->count; i++) {
        const Net *net = nets->items[i];
        if (usages->of[i].readers && (net->name || has_own_label(net)))
            claim_sources(meanings, net, (Ownership){.owner = net});
    }
    while (meanings->changed.count) {
        const Net *net = meanings->changed.items[--meanings->changed.count];
        claim_sources(meanings, net, meanings->ownerships[net->id]);
    }
    return meanings;
}

static NetMeaning plain(const char *name) {
    return (NetMeaning){name, .key = name, .source_name = name, .terms = 1};
}

static NetMeaning inverse_of(Arena *arena, NetMeaning meaning) {
    const char *name = meaning.opposite;
    meaning.opposite = meaning.name;
    meaning.name = name ? name : format(arena, "not_%s", meaning.name);
    meaning.source_name =
        meaning.is_derived ? format(arena, "not_%s", meaning.source_name) : meaning.name;
    meaning.key = meaning.bits ? meaning.key : meaning.source_name;
    meaning.inner_key = NULL;
    meaning.key_is_place = false;
    meaning.is_formula = false;
    meaning.gate = NET_NOT;
    meaning.terms = 1;
    return meaning;
}

static const char *subjects_of(Arena *arena, const NetLabel *label, bool with_suffixes) {
    if (!label->other && !with_suffixes)
        return label->subject;
    return format(
        arena, "%s%s%s%s", label->other ? subjects_of(arena, label->other, with_suffixes) : "",
        label->other ? "_" : "", label->subject, with_suffixes ? label_suffix(label) : "");
}

static NetMeaning of_label(Arena *arena, const NetLabel *label) {
    const NetLabel *first = label;
    while (first->other)
        first = first->other;
    bool with_suffixes = suffixes_differ(label);
    const char *prefix = first->prefix ? first->prefix : "";
    const char *suffix = with_suffixes ? "" : label_suffix(label);
    const char *subjects = subjects_of(arena, label, with_suffixes);
    NetMeaning meaning = plain(format(arena, "%s%s%s", prefix, subjects, suffix));
    if (label->opposite)
        meaning.opposite = format(arena, "%s%s%s", prefix, label->opposite, suffix);
    meaning.key = label->bits ? bit_range_name(arena, label->bits) : subjects;
    meaning.key_is_place = label->is_place;
    meaning.bits = label->bits;
    return label->inverted ? inverse_of(arena, meaning) : meaning;
}

const char *other_terms_name(Arena *arena, const NetMeaning *meaning) {
    return format(arena, "_%s_%u_more", meaning->gate == NET_OR ? "or" : "and", meaning->terms - 1);
}

/*
 * The name of an operand. Its delay is left out where it only keeps a pipeline in step, but in the
 * patterns and outputs it tells the tick of an edge. There it is written `_lagN`, because `_dN` at
 * the end of a formula would read as a delay of the whole formula.
 */
static const char *term_name(NetMeanings *meanings, const Net *net) {
    const NetMeaning *term = meaning_of(meanings, net);
    if (!term->delay || net->section < SECTION_PATTERNS)
        return term->name;
    return format(meanings->arena, "%s_lag%u", term->name, term->delay);
}

/* NULL if it would be too long, or would need parentheses. */
static const char *formula_of(NetMeanings *meanings, const Net *net, size_t longest) {
    Text text = text_new(meanings->arena);
    for (size_t i = 0; i < net->operand_count; i++) {
        const NetMeaning *term = meaning_of(meanings, net->operands[i]);
        if (term->is_derived && !(term->is_formula && term->gate == net->kind))
            return NULL;
        text_printf(&text, "%s%s",
                    !i                    ? ""
                    : net->kind == NET_OR ? "_or_"
                                          : "_and_",
                    term_name(meanings, net->operands[i]));
        if (text.length > longest)
            return NULL;
    }
    return text.data;
}

/* Whether the key is the place that the owner stands for, as `boundary` is for `goto_boundary`. */
static bool is_subject_of(const char *key, const Net *owner) {
    const char *subject = owner->label ? owner->label->subject : owner->name;
    size_t prefix = strlen("in_");
    return same(key, subject) || (!strncmp(subject, "in_", prefix) && same(key, subject + prefix));
}

/*
 * The word for a gate's main source in a name that begins with its owner's, or NULL if there is
 * none. The key will not do if it is the owner's own place, or bits of which the owner is no
 * comparison.
 */
static const char *source_word(Arena *arena, const NetMeaning *part, const char *owner_name) {
    const Net *owner = part->owner;
    bool is_own_place = is_subject_of(part->key, owner);
    if (is_own_place && part->inner_key && !is_subject_of(part->inner_key, owner))
        return format(arena, "%s%s", part->inner_key, part->inner_has_others ? "_etc" : "");
    bool compares = owner->comparison.text || (owner->label && owner->label->bits);
    bool is_stray_range = part->bits && !part->key_is_place && !compares;
    const char *word = is_own_place || is_stray_range ? part->source_name : part->key;
    return same(word, owner_name)
               ? NULL
               : format(arena, "%s%s", word, part->has_other_sources ? "_etc" : "");
}

/* NULL unless the gate is high when its one owner is. */
static const char *name_after_owner(NetMeanings *meanings, const Net *net, const NetMeaning *part) {
    Arena *arena = meanings->arena;
    if (net->label && net->label->kind == LABEL_PARTIAL) {
        const char *name = of_label(arena, net->label).name;
        const char *others = part->has_other_sources ? "_etc" : "";
        bool says_more = part->key_is_place && !same(part->key, net->label->subject);
        return says_more ? format(arena, "%s_via_%s%s", name, part->key, others) : name;
    }
    const Ownership *ownership = &meanings->ownerships[net->id];
    if (!part->owner || ownership->inverted)
        return NULL;
    const char *name = meaning_of(meanings, part->owner)->name;
    const NetLabel *label = part->owner->label;
    if (part->bits && part->owner->comparison.text && net->kind == NET_AND &&
        !ownership->through_or)
        return format(arena, "%s_%s", label && !label->inverted ? label->subject : name,
                      bit_range_name(arena, part->bits));
    const char *source = source_word(arena, part, name);
    return source ? format(arena, "%s_%s_%s", name, ownership->through_and ? "part" : "via", source)
                  : NULL;
}

/* The main source is the first place in the state machine, or else the last range of bits. */
static NetMeaning of_gate(NetMeanings *meanings, const Net *net) {
    const NetMeaning *source = meaning_of(meanings, net->operands[0]);
    NetMeaning meaning = {.gate = net->kind, .is_derived = true};
    for (size_t i = 0; i < net->operand_count; i++) {
        const NetMeaning *term = meaning_of(meanings, net->operands[i]);
        if (!source->key_is_place && (term->key_is_place || (term->bits && source->bits)))
            source = term;
        meaning.terms += term->gate == net->kind ? MIN_OF(term->terms, MAX_TERMS) : 1;
        meaning.bits |= term->bits;
    }
    meaning.key = source->key;
    meaning.inner_key = source->inner_key;
    meaning.inner_has_others = source->inner_has_others || net->kind == NET_OR;
    meaning.has_other_sources = source->has_other_sources || net->kind == NET_OR;
    meaning.source_name = source->source_name;
    meaning.key_is_place = source->key_is_place;
    const Ownership *ownership = &meanings->ownerships[net->id];
    meaning.owner = ownership->is_shared ? NULL : ownership->owner;

    bool is_piece = meaning.bits && meaning.owner && meaning.owner->comparison.text;
    meaning.name = is_piece || net->label ? NULL : formula_of(meanings, net, SHORT_FORMULA);
    meaning.is_formula = meaning.name != NULL;
    if (!meaning.name)
        meaning.name = name_after_owner(meanings, net, &meaning);
    if (net->label && net->label->kind == LABEL_PARTIAL) {
        if (!same(meaning.key, net->label->subject))
            meaning.inner_key = meaning.key_is_place ? meaning.key : meaning.source_name;
        meaning.source_name = of_label(meanings->arena, net->label).name;
        meaning.key = net->label->subject;
        meaning.key_is_place = true;
        meaning.has_other_sources = false;
        meaning.terms = 1;
    }
    if (!meaning.name) {
        meaning.name = formula_of(meanings, net, LONG_FORMULA);
        meaning.is_formula = meaning.name && !net->label;
    }
    if (!meaning.name)
        meaning.name = format(meanings->arena, "%s%s", meaning.source_name,
                              other_terms_name(meanings->arena, &meaning));
    return meaning;
}

static NetMeaning of_slice(NetMeanings *meanings, const Net *net) {
    uint64_t bits = low_bits(net->width) << net->value;
    const char *word = meaning_of(meanings, net->operands[0])->name;
    NetMeaning meaning =
        plain(format(meanings->arena, "%s_%s", word, bit_range_name(meanings->arena, bits)));
    meaning.bits = bits;
    return meaning;
}

static NetMeaning of_pair(NetMeanings *meanings, const Net *net, const char *operation) {
    const char *left = meaning_of(meanings, net->operands[0])->name;
    const char *right = meaning_of(meanings, net->operands[1])->name;
    return plain(format(meanings->arena, "%s_%s_%s", left, operation, right));
}

/* A register takes the name of its logic as it is, unless that logic is also used undelayed. */
static NetMeaning of_source(NetMeanings *meanings, const Net *net) {
    NetMeaning meaning = *meaning_of(meanings, net->next);
    if (!net->is_held) {
        const NetUsage *source = &meanings->usages->of[behind_wires(net->next)->id];
        meaning.delay += net->kind == NET_REGISTER && (source->is_declared || source->readers > 1);
        return meaning;
    }
    const char *opposite = meaning.opposite;
    meaning = plain(format(meanings->arena, "held_%s", meaning.name));
    meaning.opposite = opposite ? format(meanings->arena, "held_%s", opposite) : NULL;
    return meaning;
}

static NetMeaning of_structure(NetMeanings *meanings, const Net *net) {
    switch (net->kind) {
    case NET_CONSTANT:
        return plain(format(meanings->arena, "%" PRIu64, net->value));
    case NET_PORT:
    case NET_INSTANCE:
        return plain(net->name);
    case NET_REGISTER:
    case NET_WIRE:
        return net->name ? plain(net->name) : of_source(meanings, net);
    case NET_NOT:
        return inverse_of(meanings->arena, *meaning_of(meanings, net->operands[0]));
    case NET_AND:
    case NET_OR:
        return of_gate(meanings, net);
    case NET_SLICE:
        return of_slice(meanings, net);
    case NET_CONCAT:
        return *meaning_of(meanings, net->operands[net->operands[0]->kind == NET_CONSTANT]);
    case NET_ADD:
        return of_pair(meanings, net, "plus");
    case NET_EQUAL:
        return of_pair(meanings, net, "eq");
    case NET_AT_LEAST:
        return of_pair(meanings, net, "ge");
    }
    UNREACHABLE();
}

/* Every feedback path has a named register or a labelled wire on it, so the recursion ends. */
const NetMeaning *meaning_of(NetMeanings *meanings, const Net *net) {
    if (!meanings->known[net->id]) {
        NetMeaning meaning = has_own_label(net) ? of_label(meanings->arena, net->label)
                                                : of_structure(meanings, net);
        meanings->known[net->id] = arena_copy(meanings->arena, &meaning, 1, sizeof meaning);
    }
    return meanings->known[net->id];
}
