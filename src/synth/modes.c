/* Sets of modes. */
#include "synth/modes.h"

Modes modes_of(size_t mode) {
    Modes modes = {0};
    modes.words[mode / 64] = UINT64_C(1) << mode % 64;
    return modes;
}

Modes modes_all(void) {
    Modes modes;
    for (size_t i = 0; i < COUNT_OF(modes.words); i++)
        modes.words[i] = UINT64_MAX;
    return modes;
}

Modes modes_union(Modes a, Modes b) {
    for (size_t i = 0; i < COUNT_OF(a.words); i++)
        a.words[i] |= b.words[i];
    return a;
}

Modes modes_without(Modes a, Modes b) {
    for (size_t i = 0; i < COUNT_OF(a.words); i++)
        a.words[i] &= ~b.words[i];
    return a;
}

Modes modes_common(Modes a, Modes b) {
    return modes_without(a, modes_without(a, b));
}

bool modes_has(Modes modes, size_t mode) {
    return modes.words[mode / 64] >> mode % 64 & 1;
}

size_t modes_first(Modes modes) {
    size_t mode = 0;
    while (!modes_has(modes, mode))
        mode++;
    return mode;
}

bool modes_empty(Modes modes) {
    uint64_t any = 0;
    for (size_t i = 0; i < COUNT_OF(modes.words); i++)
        any |= modes.words[i];
    return !any;
}

bool modes_meet(Modes a, Modes b) {
    return !modes_empty(modes_common(a, b));
}

bool modes_within(Modes a, Modes b) {
    return modes_empty(modes_without(a, b));
}
