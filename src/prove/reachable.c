/* Each edge in which the observer ends has the packed levels of one instant as its weight. */
#include "prove/reachable.h"

#include <assert.h>

static LevelStates states_in(const Subgraph *at_defaults, size_t frame) {
    const FrameGraph *graph = at_defaults->graph;
    const FrameEdges *edges = &graph->starts[frame];
    Arena *arena = graph->arena;
    LevelState *all = NEW_ARRAY(arena, LevelState, edges->count);
    size_t count = 0;
    Map known = {.arena = arena};
    for (size_t i = 0; i < edges->count; i++) {
        const FrameEdge *edge = edges->items[i];
        assert(!edge->frame_case.weight.varying);
        uint64_t packed = (uint64_t)edge->frame_case.weight.constant;
        bool is_at_defaults = at_defaults->usable[edge->index];
        LevelState *state = map_get(&known, &packed, sizeof packed);
        if (!state) {
            Level *levels = NEW_ARRAY(arena, Level, graph->observer->design->pins.count);
            observer_unpack(graph->observer, packed, levels);
            all[count] = (LevelState){levels, edge, is_at_defaults};
            map_put(&known, &packed, sizeof packed, &all[count++]);
        } else if (is_at_defaults && !state->at_defaults) {
            *state = (LevelState){state->levels, edge, true};
        }
    }
    return (LevelStates){all, count, edges->count};
}

const ReachableStates *reachable_new(const FrameGraph *graph) {
    size_t frames = graph->observer->design->frames.count;
    ReachableStates *reachable = NEW(graph->arena, ReachableStates);
    *reachable =
        (ReachableStates){subgraph_new(graph, false), NEW_ARRAY(graph->arena, LevelStates, frames)};
    const Subgraph *at_defaults = subgraph_new(graph, true);
    for (size_t frame = 0; frame < frames; frame++)
        reachable->states[frame] = states_in(at_defaults, frame);
    return reachable;
}
