/*
 * Follows nodes while an edge is in a slow driver, without a step for each tick or iteration.
 *
 * The age of a queued edge is part of the observer's state. So each iteration of a pixel loop that
 * runs while a 15 ms edge is on its way would be a new state. But as long as the edge's window
 * neither opens nor closes, its age makes no difference. A loop of fixed length is therefore cut
 * into stretches at those moments, and so is a hold, as a loop of single ticks. Each stretch is
 * summarised as an ordinary loop with the ages paused, and its length is added to them afterwards.
 *
 * A loop whose length is not fixed, and a short frame such as `idle`, cannot be cut like that.
 * DELAYS_WINDOWED lets the edge arrive anywhere in such a node, and then adds only the node's least
 * length, which allows more than the hardware does. DELAYS_SAMPLED follows only a few
 * numbers of iterations, and leaves out the frame, which allows less.
 */
#ifndef CCDTC_PROVE_SLOW_EDGES_H
#define CCDTC_PROVE_SLOW_EDGES_H

#include "prove/summary.h"

typedef struct SlowEdges SlowEdges;

/* NULL unless the method is DELAYS_SAMPLED or DELAYS_WINDOWED. */
SlowEdges *slow_edges_new(Arena *arena, const Observer *observer);

/* These stand in for follow_node(), which calls the first, and are called back by it in turn. */
void follow_with_slow_edges(Summariser *summariser, const Node *node, Case from, Cases *out);
void follow_frame_with_slow_edges(Summariser *summariser, const Frame *frame, Case from,
                                  Cases *out);

/*
 * Whether no real run can leave this head of a loop and come back to it. Windows let an edge arrive
 * before the end of one iteration and after the end of the next, but a real delay does not change.
 * A head whose ages are exact fixes all later heads, and those settle, so they form no cycle.
 */
bool slow_edges_rule_out_cycle(const Summariser *summariser, const Node *body, ObserverState head);

#endif
