/*
 * Proves every rule on the timing tree, for all params, input timings and orders of frames.
 *
 * docs/prover.md follows one rule through the whole prover. The modules read best in this order:
 *
 *   observer, transition   A measure becomes a small automaton that follows the pins.
 *   clock                  The clock's errors make the time of a number of ticks inexact.
 *   delays, event_queue    The drivers' delays change the order in which it sees edges.
 *   pairing                A `delay` still pairs its events as they are at the ports.
 *   weight                 What a path adds to a measurement, as a polynomial.
 *   summary, loop          What each node does to the observer, without unrolling it.
 *   frame_graph            Every order of frames, as a graph of those summaries.
 *   distances, value_set   What the frames before and after add to a measurement.
 *   search, reachable      The extreme measurements, and the levels that occur together.
 *   offset                 A measurement's ticks become a time at the sensor.
 *   timing, levels         The results are compared with the rule's bounds. So they are in
 *                          excursion and crossover, and all four share a `context`.
 *   overrun                So are the measurements that lack a starting or a closing edge.
 *   edge_times, pulses     How far apart edges can be, and whether each pulse reaches its level.
 *   convex, situation      What pins on their ramps do to a rating at one instant.
 *   overlaps, ramps        Which such instants occur. ramp_excursion times an `except` on them.
 *   reset                  What the jump to the initial levels does to a rating.
 *   attempts               Long delays are tried in several ways, with overtaking and slow_edges.
 *   path, witness          A violation becomes a run from reset that shows it.
 *   blame, explain         The run becomes a message, which violation_log reports.
 *
 * All of them compute in one Algebra (solve/poly.h). Any step may give up through it, and the rule
 * is then uncertain. The steps after that still return, but their results mean nothing, so an
 * assertion about a result has to exempt that state.
 */
#ifndef CCDTC_PROVE_PROVE_H
#define CCDTC_PROVE_PROVE_H

#include "base/diag.h"
#include "tree/outcome.h"

/*
 * The figures are each rule's exact range and margin. They take more work than its verdict, and are
 * sought only after all verdicts, so that they cannot affect one. A `measure` always gets its own.
 */
typedef enum ProofScope { PROVE_VERDICTS, PROVE_FIGURES } ProofScope;

/*
 * Gives the outcome of each rule in each frame. Adds an error for each broken rating or limit and
 * for each rule that could not be decided, and a warning for each broken advice, for each rule that
 * measures nothing, and for each rating that Frame.corner_bounds would break.
 */
Outcomes prove_design(Arena *arena, const Design *design, ProofScope scope, Diagnostics *diags);

#endif
