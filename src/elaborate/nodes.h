/* Makes the nodes of the timing tree: works out the facts about each, and shares equal ones. */
#ifndef CCDTC_ELABORATE_NODES_H
#define CCDTC_ELABORATE_NODES_H

#include "base/diag.h"
#include "tree/design.h"

typedef struct NodeMaker {
    Diagnostics *diags;
    Design *design;
    Map shared;
    VEC(const Node *) nodes; /* by id */
    VEC(const ParamExpr *)
    lengths; /* by id: the ticks as a sum over params, or NULL if they are not one */
} NodeMaker;

NodeMaker *node_maker_new(Diagnostics *diags, Design *design);

/* `node` has only what its kind needs, and its span. NULL, with an error, past a limit. */
const Node *node_make(NodeMaker *maker, Node node);

/* The length of nodes that run one after another, as far as it is a sum over params. */
const ParamExpr *length_after(const NodeMaker *maker, const ParamExpr *before, const Node *node);

#endif
