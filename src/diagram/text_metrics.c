#include "diagram/text_metrics.h"

#include <string.h>

/*
 * A character's width, in hundredths of the font size. A character beyond ASCII has its whole width
 * at its first byte, and 0 at the others.
 */
static int advance_of(char character, int size) {
    unsigned char byte = (unsigned char)character;
    int bold = size >= NAME_FONT_SIZE ? 5 : 0;
    if (byte >= 0x80)
        return byte >= 0xc0 ? 130 : 0;
    if (strchr(" .,:;!|'/ijltfI", character))
        return 30 + bold;
    if (strchr("r-()[]\"", character))
        return 38 + 2 * bold;
    if (strchr("mwMW%@", character))
        return 102;
    return byte == '&' || (byte >= 'A' && byte <= 'Z') ? 78 : 59 + bold;
}

int estimated_width(const char *text, int size) {
    int hundredths = 0;
    for (; *text; text++)
        hundredths += advance_of(*text, size);
    return (int)(((long long)hundredths * size + 99) / 100);
}

/* How many bytes of the text fit. They are whole characters, and there is at least one. */
static size_t length_within(const char *text, int size, int room) {
    size_t length = 0;
    for (int hundredths = 0; text[length]; length++) {
        int advance = advance_of(text[length], size);
        hundredths += advance;
        if (length && advance && hundredths * size > room * 100)
            break;
    }
    return length;
}

const char *truncate_to_width(Arena *arena, const char *text, int size, int room) {
    if (!text[length_within(text, size, room)])
        return text;
    size_t length = length_within(text, size, room - estimated_width("...", size));
    return format(arena, "%.*s...", (int)length, text);
}

TextLines wrap_to_width(Arena *arena, const char *text, int size, int room) {
    TextLines lines = {0};
    while (text && *text) {
        size_t length = length_within(text, size, room);
        size_t to_space = length;
        while (to_space && text[to_space] && text[to_space] != ' ')
            to_space--;
        length = to_space ? to_space : length;
        PUSH(arena, &lines, copy_string(arena, text, length));
        text += length + strspn(text + length, " ");
    }
    return lines;
}
