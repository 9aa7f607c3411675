/* The predicate becomes a guard, and a search with no objective finds any point in it. */
#include "solve/satisfy.h"

#include "solve/maximise.h"

Satisfiability satisfy(const Design *design, const Predicate *predicate, int64_t *example) {
    Arena *arena = arena_new();
    Algebra *algebra = algebra_new(arena, design);
    const int64_t *point = guard_example(algebra, guard_of_predicate(algebra, predicate));
    Satisfiability answer = algebra->give_up_reason ? SAT_UNKNOWN : point ? SAT_YES : SAT_NO;
    for (size_t i = 0; point && example && i < design->params.count; i++)
        example[i] = point[i];
    arena_free(arena);
    return answer;
}
