#include "report/failures.h"

#include "base/output.h"
#include "diagram/draw.h"
#include "diagram/svg.h"
#include "report/summary.h"

static Drawing draw_result(Arena *arena, const Outcomes *outcomes, size_t rule,
                           const RuleResult *result) {
    const Figure *figure = NULL;
    for (size_t i = 0; i < result->frames.count && !figure; i++)
        figure = draw_failure(arena, outcomes, result->frames.items[i]->index, rule);
    const Frame *frame = figure ? figure->frame : result->frames.items[0];
    Text svg = text_new(arena);
    if (figure)
        svg_write(&svg, figure);
    return (Drawing){format(arena, "%s-%s", outcomes->design->rules.items[rule].name, frame->name),
                     figure ? svg.data : NULL};
}

Drawings draw_failures(Arena *arena, const Outcomes *outcomes, size_t most) {
    const Design *design = outcomes->design;
    Drawings drawings = {0};
    for (size_t rule = 0; rule < design->rules.count; rule++) {
        RuleResults results = rule_results(arena, outcomes, rule);
        for (size_t i = 0; i < results.count && drawings.count < most; i++) {
            if (results.items[i].outcome.status == STATUS_FAIL) {
                Drawing drawing = draw_result(arena, outcomes, rule, &results.items[i]);
                PUSH(arena, &drawings, drawing);
            }
        }
    }
    return drawings;
}

bool failures_write(Diagnostics *diags, const char *folder, Drawings drawings) {
    Outputs *outputs = outputs_new(diags);
    outputs_folder(outputs, folder);
    for (size_t i = 0; i < drawings.count; i++) {
        const Drawing *drawing = &drawings.items[i];
        const char *path = format(diags->arena, "%s/%s.svg", folder, drawing->name);
        if (drawing->svg)
            outputs_add_text(outputs, path, drawing->svg);
        else
            diag_add(diags, SEVERITY_NOTE, NOWHERE,
                     "%s is not drawn: the prover has no run that shows it", drawing->name);
    }
    return outputs_commit(outputs);
}
