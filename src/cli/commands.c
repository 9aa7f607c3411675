#include "cli/commands.h"

extern const Command check_command;
extern const Command report_command;
extern const Command build_command;
extern const Command sim_command;
extern const Command wave_command;
extern const Command image_command;
extern const Command bitstream_command;
extern const Command verify_command;
extern const Command list_command;

const Command *const commands[] = {
    &check_command, &report_command,    &build_command,  &sim_command,  &wave_command,
    &image_command, &bitstream_command, &verify_command, &list_command, NULL,
};

static const Flag description_flags[] = {
    {"define", 'D', "NAME=VALUE",
     "Replace a value in the description: a const, a bias, a pin's level, a param's default or "
     "the tick. An example is -D tV=15us. Repeat the option for each value."},
    {"include-dir", 'I', "DIR",
     "Also look in this folder for the files that the description includes."},
    {"mode", 0, "NAME",
     "Use only this mode, and leave out the others. Repeat the option to use several modes."},
    {"warn", 'W', "WHAT",
     "Choose how warnings are treated. -Werror makes every warning an error, and -Wno-NAME "
     "turns off the warning NAME. Run 'ccdtc help warnings' for the names."},
    {0},
};

static const Flag help_flag = {"help", 'h', NULL, "Show this text and exit."};

Flags flags_of(Arena *arena, const Command *command) {
    Flags flags = {0};
    for (const Flag *flag = command->flags; flag && flag->name; flag++)
        PUSH(arena, &flags, flag);
    for (const Flag *flag = description_flags; command->reads_description && flag->name; flag++)
        PUSH(arena, &flags, flag);
    PUSH(arena, &flags, &help_flag);
    return flags;
}
