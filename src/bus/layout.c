#include "bus/layout.h"

#include <inttypes.h>

#include "base/text.h"

static void add_field(Arena *arena, RegisterLayout *layout, const char *name, unsigned width,
                      uint64_t default_value) {
    RegisterField field = {name, layout->words, (width + WORD_BITS - 1) / WORD_BITS, width,
                           default_value};
    PUSH(arena, &layout->fields, field);
    layout->words += field.words;
}

/* FNV-1a. */
static uint32_t digest_of(const char *text) {
    uint32_t digest = 0x811c9dc5;
    for (; *text; text++)
        digest = (digest ^ (unsigned char)*text) * 0x01000193;
    return digest;
}

RegisterLayout register_layout(Arena *arena, const Design *design) {
    RegisterLayout layout = {0};
    Text facts = text_new(arena);
    text_printf(&facts, "%s;", design->device);
    for (size_t i = FIRST_MODE_FRAME; i < design->frames.count; i++)
        text_printf(&facts, "%s %zu;", design->frames.items[i].name,
                    design->frames.items[i].number);

    add_field(arena, &layout, "mode", design_mode_width(design), 0);
    for (size_t i = 0; i < design->params.count; i++) {
        const Param *param = &design->params.items[i];
        add_field(arena, &layout, param->name, param_width(param), (uint64_t)param->default_value);
        text_printf(&facts, "%s %" PRId64 " %" PRId64 ";", param->name, param->low, param->high);
    }
    layout.id = digest_of(facts.data);
    return layout;
}

size_t field_offset(const RegisterField *field) {
    return (FIRST_STAGED_WORD + field->word) * (WORD_BITS / 8);
}
