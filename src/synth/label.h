/*
 * What logic means. src/verilog/names.c turns labels into the names of nets.
 *
 * A port, an instance or a register that a builder makes for one purpose simply has a name. Logic
 * cannot be named that way, because equal logic is one net, which several builders may use for
 * different purposes. So each builder labels the logic with what it knows, and the strongest label
 * stays. A label never changes the circuit.
 */
#ifndef CCDTC_SYNTH_LABEL_H
#define CCDTC_SYNTH_LABEL_H

#include "synth/netlist.h"

/* From the weakest to the strongest. */
typedef enum NetLabelKind {
    LABEL_PARTIAL,   /* the net is one of several ways in which the named event can happen */
    LABEL_EFFECT,    /* what the net is used for, such as setting a pin; a net can have several */
    LABEL_EXACT,     /* when the net is high, whoever reads it; the first such label stays */
    LABEL_PREFERRED, /* the same in the user's terms, such as `rows_over_max` for `rows_ge_101` */
} NetLabelKind;

/* The name is the prefix, the subject and the suffix together: `goto_` `shift` `_lane2`. */
struct NetLabel {
    NetLabelKind kind;
    const char *prefix, *subject, *suffix; /* only the subject is required */
    const char *opposite;                  /* the subject when the net is low; may be NULL */
    uint64_t bits;                         /* of a piece of a comparison: the bits that it covers */
    bool is_place;                         /* the subject is a place in the state machine */
    const char *pin;                       /* of an effect: the pin on which it acts, if any */

    bool inverted;         /* the net is low, not high, when the label applies */
    const NetLabel *other; /* of an effect: the net's next effect */
};

/* The suffix, or "" if there is none. */
const char *label_suffix(const NetLabel *label);

/* Whether a label of this kind could still be kept. It saves formatting one that would not. */
bool net_takes_label(const Net *net, NetLabelKind kind);

/* Labels a gate or a wire, or the inverse of one. Any other net is left as it is. */
void net_label(Netlist *list, Net *net, NetLabel label);
void net_label_exact(Netlist *list, Net *net, const char *name);

/* Says that `copy` computes the same as `original`, though perhaps some clocks later. */
void net_inherit_label(Netlist *list, Net *copy, const Net *original);

/* Drops the net's effects unless one of them acts on `pin`, which is known to depend on the net. */
void net_drop_foreign_effects(Net *net, const char *pin);

/* Names the result of net_delay, unless that has a name already or is not a register. */
void net_name_register(Net *net, const char *name, const char *comment);

/* Names the register of a state or a call, which the table of states refers to. */
void net_name_for_table(Netlist *list, Net *net, NetLabel label);

/* Records, for comments, that a net is high if `text` holds and low if `opposite` does. */
void net_note_comparison(Net *net, const char *text, const char *opposite);
bool net_lacks_comparison(const Net *net);

/* "bit3" or "bits_7_4": the range from the highest to the lowest bit of a mask that is not 0. */
const char *bit_range_name(Arena *arena, uint64_t bits);

#endif
