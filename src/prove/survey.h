/* Finds extreme measurements of one watch, over every run or over those at the default params. */
#ifndef CCDTC_PROVE_SURVEY_H
#define CCDTC_PROVE_SURVEY_H

#include "prove/side.h"

typedef struct Survey {
    const Graph *graph;
    const int64_t *params; /* NULL for all */
    bool *usable;          /* for each edge: whether some run takes it */
    const Edge **approach; /* for each vertex: the last edge of a shortest run to it */
    Side sides[SIDE_ENDLESS + 1];

    /* With delays, it is only of the measurements that have these marks. */
    Marks marks;
    int64_t rival_lead; /* the ticks that the delays add to the previous `b`'s distance over the
                           next's */
} Survey;

Survey *survey_new(const Graph *graph, bool at_defaults);

/* Surveys whose measurements all run from one moment to one other: all of them, without delays. */
typedef struct Surveys {
    VEC(Survey *) list;
    Moment from, to; /* no moments if the delays cancel */
} Surveys;

typedef VEC(Surveys) SurveyGroups;

/* Adds the surveys that cover a graph. Groups come in the same order whatever `at_defaults` is. */
void surveys_add(SurveyGroups *groups, const Graph *graph, bool at_defaults);

/* Values are in ticks, or a count, and signed. */
typedef struct Search {
    size_t frame;
    bool endless; /* among the measurements that never end, in place of those that do */
    bool greatest;
    Interval window;
    bool any_will_do; /* any measurement within the window */
} Search;

/* One measurement: the edge in which it starts, and the routes before and after. */
typedef struct Finding {
    bool exists;
    bool is_doubtful; /* a better one could not be ruled out */
    int64_t value;    /* ENDLESS or -ENDLESS where there is no extreme; see finding_beyond */
    Survey *survey;
    SideKind ending;
    Leg own;
    Route route; /* on the side that adds to its value */
} Finding;

Finding surveys_find(const Surveys *surveys, Search search);

/* For a finding without bound: one of its kind that is at least `size` away from 0. */
Finding finding_beyond(const Finding *finding, int64_t size);

/* The routes of a finding with a finite value, for both sides. */
Route finding_lead(const Finding *finding);
Route finding_tail(const Finding *finding);

#endif
