/* `ccdtc list`: the shipped sensors and their modes. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/flags.h"
#include "cli/load.h"
#include "report/json.h"

#define EXTENSION ".ccd"

typedef struct Sensor {
    const char *name;
    const Design *design;
} Sensor;
typedef VEC(Sensor) Sensors;

static int is_description(const struct dirent *entry) {
    const char *dot = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && dot && same(dot, EXTENSION);
}

static ExitStatus add_sensor(Invocation *invocation, const char *folder, const char *file,
                             Sensors *sensors) {
    Arena *arena = invocation->arena;
    Diagnostics diags = {.arena = arena};
    Invocation loading = {
        .arena = arena, .diags = &diags, .file = format(arena, "%s/%s", folder, file)};
    Sensor sensor = {.name = printable(arena, file, strlen(file) - strlen(EXTENSION))};
    if (load_design(&loading, &sensor.design) != EXIT_GOOD) {
        Diag *error = diag_error(invocation->diags, NOWHERE, "cannot load '%s'", loading.file);
        diag_help(error, "run 'ccdtc check' on that file to see why");
        return EXIT_FAILED;
    }
    PUSH(arena, sensors, sensor);
    return EXIT_GOOD;
}

static ExitStatus load_sensors(Invocation *invocation, Sensors *sensors) {
    const char *folder = sensors_folder(invocation->arena);
    struct dirent **entries;
    int count = scandir(folder, &entries, is_description, alphasort);
    if (count < 0) {
        diag_error(invocation->diags, NOWHERE, "cannot read the folder of the sensors, '%s': %s",
                   folder, strerror(errno));
        return EXIT_TROUBLE;
    }
    ExitStatus status = EXIT_GOOD;
    for (int i = 0; i < count; i++) {
        if (add_sensor(invocation, folder, entries[i]->d_name, sensors) != EXIT_GOOD)
            status = EXIT_FAILED;
        free(entries[i]);
    }
    free(entries);
    return status;
}

/* The comment on the first line of the description, or "". */
static const char *sensor_title(Arena *arena, const Sensor *sensor) {
    const Source *source = sensor->design->device_span.source;
    if (!source || strncmp(source->text, "// ", 3) != 0)
        return "";
    return printable(arena, source->text + 3, strcspn(source->text + 3, "\r\n"));
}

static json_t *sensor_json(Arena *arena, const Sensor *sensor) {
    json_t *modes = json_array();
    for (size_t i = FIRST_MODE_FRAME; i < sensor->design->frames.count; i++)
        json_array_append_new(modes, json_string(sensor->design->frames.items[i].name));
    return json_pack("{s:s, s:s, s:o}", "name", sensor->name, "title", sensor_title(arena, sensor),
                     "modes", modes);
}

static void print_sensor(Arena *arena, const Sensor *sensor) {
    printf("%-12s  %s\n%-12s  modes:", sensor->name, sensor_title(arena, sensor), "");
    for (size_t i = FIRST_MODE_FRAME; i < sensor->design->frames.count; i++)
        printf(" %s", sensor->design->frames.items[i].name);
    putchar('\n');
}

static ExitStatus run_list(Invocation *invocation) {
    Sensors sensors = {0};
    ExitStatus status = load_sensors(invocation, &sensors);

    if (flag_is(invocation, "format", "json")) {
        json_t *list = json_array();
        for (size_t i = 0; i < sensors.count; i++)
            json_array_append_new(list, sensor_json(invocation->arena, &sensors.items[i]));
        json_t *root = verdict_json(status == EXIT_GOOD, invocation->diags);
        json_object_set_new(root, "sensors", list);
        print_json(root, stdout);
    } else {
        for (size_t i = 0; i < sensors.count; i++)
            print_sensor(invocation->arena, &sensors.items[i]);
    }
    return status;
}

static const Flag flags[] = {
    FORMAT_FLAG,
    {0},
};

const Command list_command = {
    .name = "list",
    .summary = "List the sensors that come with ccdtc, and their modes.",
    .details = "Lists the sensor descriptions that come with ccdtc, each with its modes. The "
               "other commands accept any of these names in place of FILE, and your own "
               "description can include one.",
    .example = "ccdtc list",
    .flags = flags,
    .run = run_list,
};
