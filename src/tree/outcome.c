#include "tree/outcome.h"

#include "base/unreachable.h"

Outcomes outcomes_new(Arena *arena, const Design *design) {
    return (Outcomes){design,
                      NEW_ARRAY(arena, Outcome, design->frames.count * design->rules.count)};
}

Outcome *outcome_of(const Outcomes *outcomes, size_t frame, size_t rule) {
    return &outcomes->cells[frame * outcomes->design->rules.count + rule];
}

const char *status_name(Status status) {
    switch (status) {
    case STATUS_UNUSED:
        return "unused";
    case STATUS_PASS:
        return "pass";
    case STATUS_FAIL:
        return "fail";
    case STATUS_WAIVED:
        return "waived";
    case STATUS_UNCHECKED:
        return "unchecked";
    case STATUS_UNCERTAIN:
        return "uncertain";
    }
    UNREACHABLE();
}
