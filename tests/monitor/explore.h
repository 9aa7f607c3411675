/* Takes the real monitors down every path of a graph of runs. */
#ifndef CCDTC_TESTS_EXPLORE_H
#define CCDTC_TESTS_EXPLORE_H

#include "runs.h"

/*
 * What the monitors find over all runs, endless ones too. An unbounded end of an extent is NULL.
 * `are_all` is false if the runs are only those at the default params.
 */
Outcomes monitor_all_runs(Arena *arena, const Design *design, const Runs *runs, bool are_all);

#endif
