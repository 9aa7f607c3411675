/*
 * A measurement is an edge in which it starts, plus what the frames on one side add to it. That
 * side is first taken to give any value from its least to its most. Only if the answer then needs
 * one in between are its real values listed.
 */
#include "prove/survey.h"

#include <stdlib.h>

#include "prove/census.h"

enum { MAX_TRIALS = 4000 };

/* All edges are tried cheaply first: what that finds often rules out the others. */
typedef enum Effort { EFFORT_CORNERS, EFFORT_RANGES, EFFORT_FULL } Effort;

static bool moment_equal(Moment a, Moment b) {
    return a.lane == b.lane && a.age == b.age;
}

/* Whether a measurement that has come so far can go on to have the other's marks. */
static bool marks_lead_to(Marks so_far, Marks whole) {
    return !so_far.start.lane ||
           (moment_equal(so_far.lead, whole.lead) && moment_equal(so_far.start, whole.start) &&
            (!so_far.end.lane || moment_equal(so_far.end, whole.end)));
}

static Marks marks_of(const Graph *graph, const Edge *edge) {
    return watch_flight(graph->watch, edge->path.state)->marks;
}

static bool may_run(const Survey *survey, const Edge *edge) {
    if (!marks_lead_to(marks_of(survey->graph, edge), survey->marks))
        return false;
    if (!survey->params)
        return true;
    return (edge->frame->kind != FRAME_MODE || edge->frame->allows_defaults) &&
           guard_holds(survey->graph->algebra, edge->path.guard, survey->params);
}

static Survey *survey_of_marks(const Graph *graph, bool at_defaults, Marks marks) {
    Arena *arena = graph->arena;
    Survey *survey = NEW(arena, Survey);
    *survey =
        (Survey){graph, at_defaults ? graph->algebra->defaults : NULL,
                 NEW_ARRAY(arena, bool, graph->edges.count),
                 .approach = NEW_ARRAY(arena, const Edge *, graph->vertices.count), .marks = marks};
    size_t *queue = NEW_ARRAY(arena, size_t, graph->vertices.count);
    size_t count = 0;
    queue[count++] = RESET_VERTEX;
    for (size_t i = 0; i < count; i++) {
        const Edges *edges = &graph->vertices.items[queue[i]].out;
        for (size_t j = 0; j < edges->count; j++) {
            const Edge *edge = edges->items[j];
            survey->usable[edge->index] = may_run(survey, edge);
            if (survey->usable[edge->index] && !survey->approach[edge->to]) {
                survey->approach[edge->to] = edge;
                queue[count++] = edge->to;
            }
        }
    }
    return survey;
}

Survey *survey_new(const Graph *graph, bool at_defaults) {
    return survey_of_marks(graph, at_defaults, (Marks){0});
}

static bool is_backward(const Survey *survey) {
    return survey->graph->watch->kind == WATCH_SKEW_BACKWARD;
}

static void add_survey(SurveyGroups *groups, Survey *survey) {
    Arena *arena = survey->graph->arena;
    Marks marks = survey->marks;
    if (survey->graph->watch->transit && marks.lead.lane && marks.end.lane) {
        Delays *delays = survey->graph->watch->transit->delays;
        survey->rival_lead = delays_floor(
            delays, value_sub(delays->arena, delays_between(delays, marks.lead, marks.start),
                              delays_between(delays, marks.start, marks.end)));
    }
    Moment from = marks.start, to = is_backward(survey) ? marks.lead : marks.end;
    if (!to.lane || moment_equal(from, to))
        from = to = (Moment){0};
    size_t place = 0;
    while (place < groups->count && !(moment_equal(groups->items[place].from, from) &&
                                      moment_equal(groups->items[place].to, to)))
        place++;
    if (place == groups->count)
        PUSH(arena, groups, (Surveys){.from = from, .to = to});
    PUSH(arena, &groups->items[place].list, survey);
}

/* Measurements that end come first: their surveys also cover those like them that do not. */
void surveys_add(SurveyGroups *groups, const Graph *graph, bool at_defaults) {
    VEC(Marks) covered = {0};
    for (int round = 0; round < 2 && graph->watch->transit; round++) {
        for (size_t i = 0; i < graph->edges.count; i++) {
            Marks marks = marks_of(graph, graph->edges.items[i]);
            bool is_new = round ? marks.start.lane : marks.end.lane;
            for (size_t j = 0; j < covered.count && is_new; j++)
                is_new = !marks_lead_to(marks, covered.items[j]);
            if (is_new)
                PUSH(graph->arena, &covered, marks);
        }
    }
    if (!covered.count)
        PUSH(graph->arena, &covered, (Marks){0});
    for (size_t i = 0; i < covered.count; i++)
        add_survey(groups, survey_of_marks(graph, at_defaults, covered.items[i]));
}

static Side *side_of(Survey *survey, SideKind kind) {
    if (!survey->sides[kind].graph)
        survey->sides[kind] = side_new(survey->graph, survey->params, survey->usable, kind);
    return &survey->sides[kind];
}

/* Where a side joins the edge in which a measurement starts. */
typedef struct Joint {
    Side *side; /* NULL if the measurement does not reach beyond its own frame there */
    size_t vertex;
    Prospect prospect;
} Joint;

static Joint joint_of(const Finding *finding, bool is_lead) {
    const Edge *edge = finding->own.edge;
    size_t vertex = is_lead ? edge->from : edge->to;
    Phase phase = graph_phase(finding->survey->graph, vertex);
    if (phase != PHASE_LEADING && phase != PHASE_RUNNING) {
        bool ends_so = (phase == PHASE_ENDED) == (finding->ending == SIDE_ENDED);
        return (Joint){.prospect.exists = is_lead || ends_so};
    }
    Side *side = side_of(finding->survey, is_lead ? SIDE_LEAD : finding->ending);
    return (Joint){side, vertex, side->prospects[vertex]};
}

static Joint value_joint(const Finding *finding) {
    return joint_of(finding, is_backward(finding->survey));
}

static Joint rival_joint(const Finding *finding) {
    return joint_of(finding, !is_backward(finding->survey));
}

static Route least_route(const Joint *joint) {
    return joint->side ? side_least(joint->side, joint->vertex) : (Route){0};
}

static Route most_route(const Joint *joint, int64_t enough) {
    return joint->side ? side_most(joint->side, joint->vertex, enough) : (Route){0};
}

/* In a tie the later `b` is the nearest, so a backward skew must beat its rival by a tick. */
static Question question_for(const Finding *finding, bool greatest, Interval window) {
    const Survey *survey = finding->survey;
    const Case *path = &finding->own.edge->path;
    Question question = {path->guard, survey->params,       path->amount,
                         PART_VALUE,  .greatest = greatest, .window = window};
    if (is_backward(survey) || survey->graph->watch->kind == WATCH_SKEW_FORWARD) {
        int64_t most = rival_joint(finding).prospect.most;
        question.has_rival = most != ENDLESS;
        if (question.has_rival)
            question.rival_extra =
                most + (is_backward(survey) ? -1 - survey->rival_lead : survey->rival_lead);
    }
    return question;
}

/* From here on, a finding's value is its size, and the window only holds better ones. */
static void adopt(Finding *finding, Question *question, Reading reading, Route route) {
    finding->exists = true;
    finding->value = reading.value;
    finding->own.reading = reading;
    finding->route = route;
    if (question->greatest)
        question->window.low = reading.value == ENDLESS ? ENDLESS : reading.value + 1;
    else
        question->window.high = reading.value - 1;
}

static Reading ask_for(Finding *finding, const Question *question) {
    Reading reading = ask(finding->survey->graph->bags, question);
    finding->is_doubtful = finding->is_doubtful || reading.is_doubtful;
    return reading;
}

static void try_route(Finding *finding, Question *question, Route route) {
    question->extra = (Progression){.first = route.value};
    Reading reading = ask_for(finding, question);
    if (reading.exists)
        adopt(finding, question, reading, route);
}

/* `ideal` is the answer with the side's whole range. */
static bool is_settled(const Finding *finding, const Question *question, Reading ideal) {
    return finding->exists && (question->any_will_do || finding->value == ideal.value);
}

static void try_census(Finding *finding, Question *question, const Joint *joint, int64_t cap,
                       Reading ideal) {
    const Census *census = side_census(joint->side, cap);
    size_t trials = 0;
    for (size_t i = 0; i < census->tallies.count; i++) {
        const Tally *tally = census->tallies.items[i];
        if (tally->vertex != joint->vertex || tally->values.first > cap)
            continue;
        if (++trials > MAX_TRIALS || bags_are_spent(finding->survey->graph->bags)) {
            finding->is_doubtful = true;
            return;
        }
        question->extra = tally->values;
        Reading reading = ask_for(finding, question);
        if (reading.exists)
            adopt(finding, question, reading, tally_route(joint->side, tally, reading.extra));
        if (is_settled(finding, question, ideal))
            return;
    }
    finding->is_doubtful = finding->is_doubtful || !census->is_complete;
}

/* Tries every value of the side that could still give a better answer. */
static void try_every_value(Finding *finding, Question *question, const Joint *joint,
                            Reading ideal) {
    Reading cap = {true, .value = question->window.high};
    if (question->has_rival) {
        Question farthest = *question;
        farthest.greatest = true;
        farthest.any_will_do = false;
        cap = ask_for(finding, &farthest);
    }
    if (cap.value == ENDLESS)
        finding->is_doubtful = true;
    else if (cap.exists)
        try_census(finding, question, joint, cap.value, ideal);
}

/* The answer with the side's whole range needs a value that the side may not have. */
static void try_real_values(Finding *finding, Question *question, const Joint *joint, Reading ideal,
                            Effort effort) {
    Progression range = question->extra;
    try_route(finding, question, most_route(joint, ideal.extra));
    if (!is_settled(finding, question, ideal))
        try_route(finding, question, least_route(joint));
    question->extra = range;
    if (!is_settled(finding, question, ideal) && effort == EFFORT_FULL)
        try_every_value(finding, question, joint, ideal);
    else
        finding->is_doubtful = true;
    if (is_settled(finding, question, ideal))
        finding->is_doubtful = ideal.is_doubtful;
}

static Progression range_of(const Joint *joint) {
    int64_t least = joint->prospect.least, most = joint->prospect.most;
    int64_t step = joint->side ? joint->side->divisor : 1;
    return (Progression){least, step, most == ENDLESS ? ENDLESS : (most - least) / step};
}

static void search_edge(Finding *finding, const Search *search, Interval window, Effort effort) {
    Joint joint = value_joint(finding);
    if (!joint.prospect.exists || !rival_joint(finding).prospect.exists)
        return;
    Question question =
        question_for(finding, search->greatest != is_backward(finding->survey), window);
    question.extra = range_of(&joint);
    question.any_will_do = search->any_will_do;
    question.corners_only = effort == EFFORT_CORNERS;
    Reading reading = ask_for(finding, &question);
    if (!reading.exists)
        return;
    if (reading.value == ENDLESS)
        adopt(finding, &question, reading, (Route){0});
    else if (reading.extra == joint.prospect.least)
        adopt(finding, &question, reading, least_route(&joint));
    else if (reading.extra == joint.prospect.most)
        adopt(finding, &question, reading, most_route(&joint, reading.extra));
    else
        try_real_values(finding, &question, &joint, reading, effort);
}

static int64_t negated_end(int64_t end) {
    return end == INT64_MIN ? INT64_MAX : end == INT64_MAX ? INT64_MIN : -end;
}

/* The window of sizes in which a better measurement than `best` would lie; false if it is empty. */
static bool better_sizes(const Survey *survey, const Search *search, const Finding *best,
                         Interval *window) {
    *window = search->window;
    if (best->exists &&
        (search->any_will_do || best->value == (search->greatest ? ENDLESS : -ENDLESS)))
        return false;
    if (best->exists && search->greatest)
        window->low = best->value + 1;
    if (best->exists && !search->greatest)
        window->high = best->value - 1;
    if (is_backward(survey))
        *window = (Interval){negated_end(window->high), negated_end(window->low)};
    return window->low <= window->high && window->high >= 0;
}

static void search_ending(Survey *survey, const Search *search, SideKind ending, Effort effort,
                          Finding *best) {
    const Edges *starts = &survey->graph->starts[search->frame];
    Interval window;
    for (size_t i = 0; i < starts->count && better_sizes(survey, search, best, &window); i++) {
        if (!survey->usable[starts->items[i]->index] || survey->graph->algebra->trouble)
            continue;
        Finding finding = {
            .survey = survey, .ending = ending, .own = {starts->items[i], .times = 1}};
        search_edge(&finding, search, window, effort);
        finding.is_doubtful = best->is_doubtful = best->is_doubtful || finding.is_doubtful;
        if (is_backward(survey))
            finding.value = -finding.value;
        if (finding.exists)
            *best = finding;
    }
}

/* Where no next `b` comes, a skew with an earlier `b` is a backward one, and does have an end. */
static void search_survey(Survey *survey, const Search *search, Effort effort, Finding *best) {
    if (!search->endless)
        search_ending(survey, search, SIDE_ENDED, effort, best);
    if (survey->graph->watch->kind != WATCH_SKEW_FORWARD && search->endless != is_backward(survey))
        search_ending(survey, search, SIDE_ENDLESS, effort, best);
}

Finding surveys_find(const Surveys *surveys, Search search) {
    Finding best = {.is_doubtful = true};
    for (Effort effort = EFFORT_CORNERS; effort <= EFFORT_FULL && best.is_doubtful; effort++) {
        best.is_doubtful = false;
        for (size_t i = 0; i < surveys->list.count; i++)
            search_survey(surveys->list.items[i], &search, effort, &best);
    }
    return best;
}

Finding finding_beyond(const Finding *finding, int64_t size) {
    Finding beyond = *finding;
    beyond.exists = false;
    Joint joint = value_joint(finding);
    Question question = question_for(finding, false, (Interval){size, ENDLESS});
    question.any_will_do = true;
    try_route(&beyond, &question, least_route(&joint));
    if (!beyond.exists) {
        Question own = question_for(finding, false, EVERYTHING);
        own.has_rival = false;
        int64_t least = ask(finding->survey->graph->bags, &own).value;
        try_route(&beyond, &question, most_route(&joint, size - least));
    }
    if (!beyond.exists)
        try_route(&beyond, &question, most_route(&joint, size));
    if (is_backward(finding->survey))
        beyond.value = -beyond.value;
    return beyond;
}

static Route rival_route(const Finding *finding) {
    Joint joint = rival_joint(finding);
    return most_route(&joint, llabs(finding->value) + llabs(finding->survey->rival_lead) + 1);
}

Route finding_lead(const Finding *finding) {
    return is_backward(finding->survey) ? finding->route : rival_route(finding);
}

Route finding_tail(const Finding *finding) {
    return is_backward(finding->survey) ? rival_route(finding) : finding->route;
}
