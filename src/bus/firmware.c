#include "bus/firmware.h"

#include <inttypes.h>

#include "bus/exposures.h"
#include "model/expressions.h"
#include "model/fill.h"
#include "model/names.h"

static const char *constants_with_offsets(Arena *arena, const Design *design,
                                          const RegisterLayout *layout, unsigned latency) {
    Text out = text_new(arena);
    text_printf(&out, "%s\n#define %s_ID UINT32_C(0x%08" PRIx32 ")\n",
                constants_text(arena, design, latency), constant_prefix(arena, design), layout->id);
    if (design->params.count)
        text_add(&out, "\n/* Each param's register. */\n");
    for (size_t i = 1; i < layout->fields.count; i++) {
        const RegisterField *field = &layout->fields.items[i];
        text_printf(&out, "#define %s 0x%02zxU\n",
                    constant_name(arena, design, "OFFSET", field->name), field_offset(field));
    }
    return out.data;
}

static void add_params(Text *out, const Design *design, const RegisterLayout *layout) {
    text_printf(out, "static const %s_param_facts %s_param_table[] = {\n", design->device,
                design->device);
    for (size_t i = 0; i < design->params.count; i++) {
        const Param *param = &design->params.items[i];
        const RegisterField *field = &layout->fields.items[1 + i];
        text_printf(out, "    {0x%02zx, %zu, %" PRId64 ", %" PRId64 ", %" PRId64 "}, /* %s */\n",
                    field_offset(field), field->words, param->low, param->high,
                    param->default_value, param->name);
    }
    text_add(out, design->params.count ? "};\n\n" : "    {0, 0, 0, 0, 0},\n};\n\n");
}

/* A microsecond and a tick, each as a whole number of some common part. */
typedef struct Parts {
    int64_t microsecond, tick;
} Parts;

/* False where the firmware's 64-bit arithmetic could overflow. */
static bool find_parts(Arena *arena, const Design *design, const ExposureSpans *spans,
                       Parts *parts) {
    Rat microseconds = rat_scale(arena, design->tick, 1000000);
    if (!mpz_fits_slong_p(mpq_numref(microseconds)) || !mpz_fits_slong_p(mpq_denref(microseconds)))
        return false;
    *parts = (Parts){mpz_get_si(mpq_denref(microseconds)), mpz_get_si(mpq_numref(microseconds))};
    for (size_t i = 0; i < spans->count; i++) {
        const ExposureSpan *span = &spans->items[i];
        if (span->ticks + (span->last - span->first) * span->step > INT64_MAX / 2 / parts->tick)
            return false;
    }
    return true;
}

static void add_exposures(Text *out, Diagnostics *diags, const Design *design) {
    Arena *arena = out->arena;
    ExposureSpans spans = exposure_spans(diags, design);
    Parts parts = {1, 1};
    if (spans.count && !find_parts(arena, design, &spans, &parts)) {
        diag_warning(diags, design->exposure->span,
                     "the firmware's exposure helper is left empty: with this tick, the longest "
                     "exposure does not fit its arithmetic")
            ->warning = WARNING_EXPOSURE;
        spans.count = 0;
    }

    const char *prefix = constant_prefix(arena, design);
    text_printf(out, "#define %s_PARTS_OF_A_MICROSECOND %" PRId64 "\n", prefix, parts.microsecond);
    text_printf(out, "#define %s_EXPOSURE_SPANS %zu\n\n", prefix, spans.count);
    text_printf(out, "static const %s_exposure_span %s_exposure_table[] = {\n", design->device,
                design->device);
    for (size_t i = 0; i < spans.count; i++) {
        const ExposureSpan *span = &spans.items[i];
        const char *param = design->params.items[span->param].name;
        int64_t longest = span->ticks + (span->last - span->first) * span->step;
        text_printf(out, "    /* %s to %s */\n", design_time_text(arena, design, span->ticks),
                    design_time_text(arena, design, longest));
        text_printf(out, "    {%s, %s, %" PRId64 ", %" PRId64 ", %" PRId64 ", %" PRId64 "},\n",
                    constant_name(arena, design, "MODE", span->mode->name),
                    constant_name(arena, design, "PARAM", param), span->first, span->last,
                    span->ticks * parts.tick, span->step * parts.tick);
    }
    text_add(out, spans.count ? "};\n\n" : "    {0, 0, 0, 0, 0, 0},\n};\n\n");
}

static void add_requirements(Text *out, const Design *design) {
    Text cases = text_new(out->arena);
    for (size_t i = FIRST_MODE_FRAME; i < design->frames.count; i++) {
        const Frame *mode = &design->frames.items[i];
        text_printf(&cases, "    case %s:\n        return %s;\n",
                    constant_name(out->arena, design, "MODE", mode->name),
                    predicate_in_c(out->arena, design, mode->requirement));
    }
    add_extreme_functions(out, design, cases.data);
    text_printf(out,
                "static inline bool %s_mode_allows(uint32_t mode, const int64_t *param) {\n"
                "    (void)param;\n    switch (mode) {\n%s"
                "    default:\n        return false;\n    }\n}\n",
                design->device, cases.data);
}

const char *firmware_header(Diagnostics *diags, const Design *design, const RegisterLayout *layout,
                            unsigned latency) {
    Arena *arena = diags->arena;
    Text tables = text_new(arena);
    add_params(&tables, design, layout);
    add_exposures(&tables, diags, design);
    add_requirements(&tables, design);
    const char *generated[] = {constants_with_offsets(arena, design, layout, latency), tables.data};
    return fill_template(arena, design, "src/bus/template/device_registers.h", generated);
}
