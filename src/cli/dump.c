#include "cli/dump.h"

#include "cli/flags.h"
#include "synth/circuit.h"
#include "tree/dump.h"

static bool dump_tree(Text *out, Invocation *invocation, const Design *design) {
    (void)invocation;
    tree_dump(out, design);
    return true;
}

static bool dump_fsm(Text *out, Invocation *invocation, const Design *design) {
    const Circuit *circuit =
        circuit_of_design(invocation->arena, design, flag_gear(invocation), invocation->diags);
    if (circuit)
        fsm_dump(out, circuit);
    return circuit != NULL;
}

typedef struct DumpForm {
    const char *name; /* as in DUMP_FLAG */
    bool (*write)(Text *out, Invocation *invocation, const Design *design);
} DumpForm;

static const DumpForm forms[] = {{"tree", dump_tree}, {"fsm", dump_fsm}};

static bool is_requested(const Invocation *invocation, const DumpForm *form) {
    Strings names = flag_values(invocation, "dump");
    for (size_t i = 0; i < names.count; i++)
        if (same(names.items[i], form->name))
            return true;
    return false;
}

ExitStatus print_dumps(Invocation *invocation, const Design *design) {
    for (size_t i = 0; design && i < COUNT_OF(forms); i++) {
        if (!is_requested(invocation, &forms[i]))
            continue;
        Text text = text_new(invocation->arena);
        if (!forms[i].write(&text, invocation, design)) {
            diags_filter(invocation->diags);
            return EXIT_FAILED;
        }
        printf("%s\n", text.data);
    }
    fflush(stdout); /* so that the dumps come before the diagnostics */
    return EXIT_GOOD;
}
