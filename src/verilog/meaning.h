/* Works out a name for what each net computes. Two nets may still get the same name here. */
#ifndef CCDTC_VERILOG_MEANING_H
#define CCDTC_VERILOG_MEANING_H

#include "verilog/usage.h"

typedef struct NetMeaning {
    const char *name;
    const char *opposite; /* the name of its inverse, or NULL for `not_NAME` */
    const char *key;      /* a short word for its main source, such as a state or a range of bits */
    const char *source_name; /* the whole name of that source */
    bool key_is_place;       /* the source is a place in the state machine */
    bool has_other_sources;  /* an OR joins that source with others */
    unsigned delay;          /* the net is what `name` says, so many clocks later */
    uint64_t bits;           /* the bits of a word that it reads */

    /* Where a partial label gave the key: the key before that, and its `has_other_sources`. */
    const char *inner_key;
    bool inner_has_others;

    /* Of a gate without a label. */
    NetKind gate;
    unsigned terms;   /* how many terms it joins, with those of inner gates of its kind */
    bool is_derived;  /* its name comes from its operands or its owner */
    bool is_formula;  /* its name lists all of its terms */
    const Net *owner; /* the one named or labelled net that it is a part of, or NULL */
} NetMeaning;

typedef struct NetMeanings NetMeanings;

NetMeanings *meanings_new(Arena *arena, const Circuit *circuit, const NetUsages *usages);

/* A register that only delays a net has the meaning of that net. */
const NetMeaning *meaning_of(NetMeanings *meanings, const Net *net);

/* "_or_3_more", for a gate that joins four terms. */
const char *other_terms_name(Arena *arena, const NetMeaning *meaning);

#endif
