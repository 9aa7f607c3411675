#include "report/table.h"

#include <string.h>

#include "base/minmax.h"

enum { INDENT = 2, GAP = 2, PAGE_WIDTH = 100, NARROWEST_NOTE = 40 };

void table_note(Table *table, const char *note) {
    PUSH(table->arena, &table->rows, (TableRow){.note = note});
}

static size_t character_count(const char *string) {
    size_t count = 0;
    for (; string && *string; string++)
        count += (*string & 0xc0) != 0x80;
    return count;
}

/* 0 for a column that has no text below its heading. */
static size_t column_width(const Table *table, size_t column) {
    size_t width = 0;
    for (size_t i = 0; i < table->rows.count; i++)
        width = MAX_OF(width, character_count(table->rows.items[i].cells[column]));
    return width ? MAX_OF(width, character_count(table->heads.cells[column])) : 0;
}

static void write_after_spaces(Text *out, size_t spaces, const char *bytes, size_t length) {
    text_printf(out, "%*s%s", (int)spaces, "", printable(out->arena, bytes, length));
}

static void write_cells(Text *out, const TableRow *row, const size_t *widths) {
    size_t padding = INDENT;
    for (size_t column = 0; column < MAX_TABLE_COLUMNS; column++) {
        const char *cell = row->cells[column];
        if (!widths[column])
            continue;
        if (cell && *cell) {
            write_after_spaces(out, padding, cell, strlen(cell));
            padding = 0;
        }
        padding += widths[column] - character_count(cell) + GAP;
    }
    text_add(out, "\n");
}

/* The length of the words that fit in `room` bytes, or of the first word if none does. */
static size_t line_length(const char *prose, size_t room) {
    size_t length = strcspn(prose, " ");
    while (prose[length]) {
        size_t longer = length + 1 + strcspn(prose + length + 1, " ");
        if (longer > room)
            break;
        length = longer;
    }
    return length;
}

static void write_note(Text *out, const char *note, size_t indent) {
    indent = MIN_OF(indent, (size_t)PAGE_WIDTH - NARROWEST_NOTE);
    while (*note) {
        size_t length = line_length(note, PAGE_WIDTH - indent);
        write_after_spaces(out, indent, note, length);
        text_add(out, "\n");
        note += length + strspn(note + length, " ");
    }
}

void table_write(const Table *table, Text *out) {
    if (!table->rows.count)
        return;
    size_t widths[MAX_TABLE_COLUMNS];
    for (size_t column = 0; column < MAX_TABLE_COLUMNS; column++)
        widths[column] = column_width(table, column);

    text_printf(out, "%s\n", table->title);
    write_cells(out, &table->heads, widths);
    for (size_t i = 0; i < table->rows.count; i++) {
        const TableRow *row = &table->rows.items[i];
        if (row->note)
            write_note(out, row->note, INDENT + widths[0] + GAP);
        else
            write_cells(out, row, widths);
    }
    text_add(out, "\n");
}
