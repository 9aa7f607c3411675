/* The measures of a driver's edges: rise_time(PIN), fall_time(PIN) and crossover(PIN, PIN). */
#ifndef CCDTC_ELABORATE_EDGES_H
#define CCDTC_ELABORATE_EDGES_H

#include "elaborate/evaluate.h"

bool is_edge_measure(const Expr *expr);

/* False after an error. */
bool edge_measure(Scope *top, const Expr *expr, Measure *measure, Dimension *dimension);

/* Its entry in RuleBounds.values. A figure that the driver lacks is 0. */
const Value *edge_values(Scope *scope, const Expr *expr);

#endif
