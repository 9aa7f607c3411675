#include "cli/output_folder.h"

#include <string.h>

bool output_folder_is_given(Invocation *invocation) {
    if (flag_value(invocation, "output"))
        return true;
    diag_error(invocation->diags, NOWHERE, "%s needs a folder to write to: give -o DIR",
               invocation->command_name);
    return false;
}

OutputFolder output_folder_open(Invocation *invocation) {
    OutputFolder folder = {.arena = invocation->arena,
                           .path = flag_value(invocation, "output"),
                           .outputs = outputs_new(invocation->diags)};
    outputs_folder(folder.outputs, folder.path);
    return folder;
}

const char *output_folder_add(OutputFolder *folder, const char *name, const void *bytes,
                              size_t length) {
    const char *path = format(folder->arena, "%s/%s", folder->path, name);
    outputs_add(folder->outputs, path, bytes, length);
    PUSH(folder->arena, &folder->files, path);
    return path;
}

const char *output_folder_add_text(OutputFolder *folder, const char *name, const char *text) {
    return output_folder_add(folder, name, text, strlen(text));
}

void output_folder_add_sources(OutputFolder *folder, Sources sources) {
    for (size_t i = 0; i < sources.count; i++)
        output_folder_add_text(folder, sources.items[i]->name, sources.items[i]->text);
}
