/* Each edge in which the watch ends has the packed levels of one instant as its amount. */
#include "prove/panorama.h"

static Sightings sightings_in(const Survey *at_defaults, size_t frame) {
    const Graph *graph = at_defaults->graph;
    const Edges *edges = &graph->starts[frame];
    Arena *arena = graph->arena;
    Sighting *all = NEW_ARRAY(arena, Sighting, edges->count);
    size_t count = 0;
    Map known = {.arena = arena};
    for (size_t i = 0; i < edges->count; i++) {
        const Edge *edge = edges->items[i];
        uint64_t packed = (uint64_t)edge->path.amount.constant;
        bool is_usual = at_defaults->usable[edge->index];
        Sighting *sighting = map_get(&known, &packed, sizeof packed);
        if (!sighting) {
            Level *levels = NEW_ARRAY(arena, Level, graph->watch->design->pins.count);
            watch_unpack(graph->watch, packed, levels);
            all[count] = (Sighting){levels, edge, is_usual};
            map_put(&known, &packed, sizeof packed, &all[count++]);
        } else if (is_usual && !sighting->at_defaults) {
            *sighting = (Sighting){sighting->levels, edge, true};
        }
    }
    return (Sightings){all, count, edges->count};
}

const Panorama *panorama_new(const Graph *graph) {
    size_t frames = graph->watch->design->frames.count;
    Panorama *panorama = NEW(graph->arena, Panorama);
    *panorama = (Panorama){survey_new(graph, false), NEW_ARRAY(graph->arena, Sightings, frames)};
    const Survey *at_defaults = survey_new(graph, true);
    for (size_t frame = 0; frame < frames; frame++)
        panorama->sightings[frame] = sightings_in(at_defaults, frame);
    return panorama;
}
