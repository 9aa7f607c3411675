/*
 * The sources, which docs/ice40.md compares where they differ:
 *
 *   - Lattice's iCE40 LP/HX Family Data Sheet, DS1040 version 3.4, and its iCE40 UltraPlus Family
 *     Data Sheet, FPGA-DS-02008 revision 1.9: which packages have a PLL, the PLL's errors, the
 *     pads' rates, and which pins are open-drain or serve for configuration.
 *   - Project IceStorm's chip databases: the I/O pins, and which pad of the die each one is. That
 *     gives the PLL's pins, and carries the special pins from one package of a die to the others.
 */
#include "fpga/ice40_parts.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/unreachable.h"

const char *const ice40_parts[] = {"lp384", "lp1k", "lp4k", "lp8k", "hx1k", "hx4k", "hx8k",
                                   "up3k",  "up5k", "u1k",  "u2k",  "u4k",  NULL};

/* From each data sheet's table "sysCLOCK PLL Timing". The last row also serves above its range. */
static const Ice40PllErrors lp_hx_errors[] = {
    {100, 10, 450, 0}, {175, 10, 0, 5}, {275, 15, 0, 5}, {0}};
static const Ice40PllErrors ultra_errors[] = {{100, 10, 0, 5}, {275, 10, 450, 0}, {0}};

static const Ice40Series series[] = {
    {"hx", lp_hx_errors, false, 190, 170},
    {"lp", lp_hx_errors, false, 130, 130},
    {"u", ultra_errors, true, 75, 70},
};

#define DIE_384 "lp384"
#define DIE_1K "lp1k hx1k"
#define DIE_8K "lp4k hx4k lp8k hx8k"
#define DIE_5K "up3k up5k"
#define DIE_U4K "u1k u2k u4k"

/* The configuration pins are the four of the SPI port, and CDONE where it shares a pin (D3). */
/* clang-format off */
static const Ice40Package packages[] = {
    {DIE_384, "cm36", "", "D5 E4 E5 F5", "",
     "A1-3 B1 B3-6 C1-3 C5-6 D1 D5-6 E1-6 F2-3 F5"},
    {DIE_384, "cm49", "", "E6 F5 F6 G6", "",
     "A1-7 B1-4 C1-2 C4-7 D1-4 D6-7 E2 E6-7 F1-7 G1 G3-4 G6"},
    {DIE_384, "qn32", "", "12 13 14 15", "",
     "1-2 5-8 12-15 18-20 22-23 26-27 29-32"},
    {DIE_1K, "cb121", "L9", "J8 J9 K8 K9", "",
     "A2-6 A8 A10-11 B1 B3-5 B8-9 B11 C1-9 C11 D1-11 E2-9 E11 F2-4 F7-10 G1 G3-4 G7-10 H1-11 "
     "J1-6 J8-9 J11 K3-4 K8-9 K11 L2-5 L8-11"},
    {DIE_1K, "cb132", "P7", "M11 P11 P12 P13", "",
     "A1-2 A4-7 A10 A12 B1 B14 C1 C3-12 C14 D1 D3-12 D14 E1 E4 E11-12 E14 F3-4 F11-12 F14 G1 "
     "G3-4 G11-12 G14 H1 H3-4 H11-12 J1 J3 J11-12 K3-4 K11-12 K14 L1 L4-9 L12 L14 M1 M3-4 M6-9 "
     "M11-12 N14 P2-5 P7-14"},
    {DIE_1K, "cb81", "", "H7 H8 J7 J8", "",
     "A2-4 A7-8 B1-8 C1-9 D1-8 E1-3 E6-9 F2-3 F6-9 G1-9 H2-5 H7-8 J2-3 J7-8"},
    {DIE_1K, "cm121", "J5", "G8 H7 H8 J8", "",
     "A1-3 A5 A7-11 B1-5 B7-11 C1-11 D1-6 D10-11 E2-4 E6-10 F2-6 F8-9 F11 G2 G4 G8-9 G11 H1-2 "
     "H4-11 J1-2 J5-6 J8 J10-11 K1-5 K7-11 L1-5 L7 L9-11"},
    {DIE_1K, "cm36", "", "D5 E4 E5 F5", "",
     "A1-3 B1 B3-6 C1-3 C5-6 D1 D5-6 E1-6 F2-3 F5"},
    {DIE_1K, "cm49", "", "E6 F5 F6 G6", "",
     "A1-7 B1-4 C1-2 C4-7 D1-4 D6-7 E2 E6-7 F2-7 G3-4 G6"},
    {DIE_1K, "cm81", "H4", "F7 G6 G7 H7", "",
     "A1-4 A6-9 B1-9 C1-5 C9 D1-3 D5-9 E1-5 E7-8 F1 F3 F7-8 G1 G3-9 H1 H4-5 H7 H9 J1-4 J6-9"},
    {DIE_1K, "qn84", "", "A22 A23 B17 B18", "",
     "A1-5 A8-14 A16 A19-20 A22-23 A25-27 A29 A31-35 A38-41 A43-48 B1-5 B7-15 B17-24 B26-27 "
     "B29-32 B34-36"},
    {DIE_1K, "swg16tr", "", "C1 C2 C3 D1 D3", "",
     "A2 A4 B1-3 C1-3 D1 D3"},
    {DIE_1K, "tq144", "49", "67 68 70 71", "",
     "1-4 7-12 19-26 28-29 31-34 37-39 41-45 47-50 52 56 58 60-64 67-68 70-71 73-76 78-81 87-88 "
     "90-91 93-99 101-102 104-107 112-122 128-129 134-139 141-144"},
    {DIE_1K, "vq100", "", "45 46 48 49", "",
     "1-4 7-10 12-13 15-16 18-21 24-30 33-34 36-37 40-42 45-46 48-49 51-54 56-57 59-60 62-66 "
     "68-69 71-74 78-83 85-87 89-91 93-97 99-100"},
    {DIE_8K, "bg121 bg121:4k cm121 cm121:4k", "L5 B6", "J9 K10 K9 L10", "",
     "A1-11 B1-9 B11 C1-4 C7-9 C11 D1-3 D5 D7 D9-11 E1-3 E8-11 F1-4 F9-11 G1-3 G8-11 H1-3 H7 "
     "H9-11 J1-5 J7-11 K1-7 K9-11 L1-5 L7-8 L10"},
    {DIE_8K, "cb132 cb132:4k", "P7 A6", "M11 P11 P12 P13", "",
     "A1-7 A10-12 B1 B14 C1 C3-7 C9-12 C14 D1 D3-7 D9-12 D14 E1 E4 E11-12 E14 F3-4 F11-12 F14 G1"
     " G3-4 G11-12 G14 H1 H3-4 H11-12 J1 J3 J11-12 K3-4 K11-12 K14 L1 L4-6 L8-9 L12 L14 M1 M3-4 "
     "M6-7 M9 M11-12 N1 N14 P1-5 P7-14"},
    {DIE_8K, "cm225", "N7 D8", "L11 M11 M12 N12", "",
     "A1-2 A5-11 A15 B1-15 C1-14 D1-11 D13-15 E2-6 E9-11 E13-14 F1-5 F7 F9 F11-15 G1-5 G10-15 "
     "H1-6 H11-14 J1-5 J10-15 K1 K3-5 K9 K11-15 L1 L3-7 L9-14 M1-9 M11-15 N2-7 N9-10 N12 P1-2 "
     "P4-15 R1-6 R9-12 R14-15"},
    {DIE_8K, "cm225:4k", "N7 D8", "L11 M11 M12 N12", "",
     "A1-2 A5-9 A11 A15 B2-15 C1 C3-14 D1-11 D13-15 E2-6 E9-11 E13-14 F1-5 F7 F9 F11-15 G2 G4-5 "
     "G10-15 H1-6 H11-14 J1-5 J10-12 J14-15 K1 K4-5 K9 K11-13 K15 L3-7 L9-13 M1-9 M11-13 M15 "
     "N2-7 N9-10 N12 P1-2 P4-15 R1-6 R9-12 R14-15"},
    {DIE_8K, "cm81 cm81:4k", "G4", "F7 G6 G7 H7", "",
     "A1-4 A6-9 B1-9 C1-5 C9 D1-3 D5-9 E1-5 E7-8 F1 F3 F7-8 G1-9 H1-2 H4-5 H7 H9 J1-4 J8-9"},
    {DIE_8K, "ct256", "R9 F7", "P11 P12 R11 R12", "",
     "A1-2 A5-7 A9-11 A15-16 B1-16 C1-14 C16 D1-11 D13-16 E2-6 E9-11 E13-14 E16 F1-5 F7 F9 "
     "F11-16 G1-5 G10-16 H1-6 H11-14 H16 J1-5 J10-16 K1 K3-5 K9 K11-16 L1 L3-7 L9-14 L16 M1-9 "
     "M11-16 N2-7 N9-10 N12 N16 P1-2 P4-16 R1-6 R9-12 R14-16 T1-3 T5-11 T13-16"},
    {DIE_8K, "tq144:4k", "49 129", "67 68 70 71", "",
     "1-4 7-12 15-26 28-29 31-34 37-39 41-45 47-49 52 55-56 60-64 67-68 70-71 73-76 78-85 87-88 "
     "90-91 93-99 101-102 104-107 110 112-122 124-125 128-130 134-139 141-144"},
    {DIE_5K, "sg48", "35", "14 15 16 17", "39-41",
     "2-4 6 9-21 23 25-28 31-32 34-48"},
    {DIE_5K, "uwg30", "B3", "C1 D1 E1 F1 D3", "A5 B5 C5",
     "A1-2 A4-5 B1 B3 B5 C1 C3 C5 D1 D3 D5 E1 E3-5 F1-2 F4-5"},
    {DIE_U4K, "sg48", "35", "14 15 16 17", "39-41",
     "2-4 6 9-21 23 25-28 31-32 34-48"},
};
/* clang-format on */

Strings ice40_list_words(Arena *arena, const char *list) {
    Strings words = {0};
    for (size_t length; *list; list += length + (list[length] == ' ')) {
        length = strcspn(list, " ");
        const char *dash = memchr(list, '-', length);
        if (!dash) {
            PUSH(arena, &words, copy_string(arena, list, length));
            continue;
        }
        int letters = (int)strcspn(list, "0123456789");
        for (long n = strtol(list + letters, NULL, 10); n <= strtol(dash + 1, NULL, 10); n++)
            PUSH(arena, &words, format(arena, "%.*s%ld", letters, list, n));
    }
    return words;
}

bool ice40_list_has(Arena *arena, const char *list, const char *word) {
    Strings words = ice40_list_words(arena, list);
    for (size_t i = 0; i < words.count; i++)
        if (same(words.items[i], word))
            return true;
    return false;
}

const Ice40Series *ice40_series(const char *part) {
    for (size_t i = 0; i < COUNT_OF(series); i++)
        if (strncmp(part, series[i].prefix, strlen(series[i].prefix)) == 0)
            return &series[i];
    UNREACHABLE();
}

/* A 4k part is an 8k die, and nextpnr finds its packages among that die's by this ending. */
static const char *package_ending(const char *part) {
    return same(part, "lp4k") || same(part, "hx4k") ? ":4k" : "";
}

const Ice40Package *ice40_package(Arena *arena, const char *part, const char *name) {
    name = format(arena, "%s%s", lower_case(arena, name), package_ending(part));
    for (size_t i = 0; i < COUNT_OF(packages); i++)
        if (ice40_list_has(arena, packages[i].parts, part) &&
            ice40_list_has(arena, packages[i].names, name))
            return &packages[i];
    return NULL;
}

Strings ice40_package_names(Arena *arena, const char *part) {
    Strings found = {0};
    for (size_t i = 0; i < COUNT_OF(packages); i++) {
        Strings names = ice40_list_words(arena, packages[i].names);
        for (size_t j = 0; j < names.count && ice40_list_has(arena, packages[i].parts, part); j++) {
            size_t length = strcspn(names.items[j], ":");
            if (same(names.items[j] + length, package_ending(part)))
                PUSH(arena, &found, copy_string(arena, names.items[j], length));
        }
    }
    return found;
}

/* From the tables "Maximum sysIO Buffer Performance". */
int ice40_output_mhz(const char *standard) {
    static const struct {
        const char *standard;
        int mhz;
    } slower[] = {{"LVCMOS18", 155}, {"LVCMOS12", 70}};
    for (size_t i = 0; standard && i < COUNT_OF(slower); i++)
        if (strcasecmp(standard, slower[i].standard) == 0)
            return slower[i].mhz;
    return 250;
}
