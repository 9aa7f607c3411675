/*
 * The pins cannot say what was meant, so regularity stands in for it: what all the lines have in
 * common is told as a fact, and a line that differs as a fault. Lines, rows and columns count from
 * 1, and lines in the order in which they were read.
 */
#include "sensor/account.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/text.h"

typedef struct Accountant {
    Arena *arena;
    const Books *books;
    const Structure *structure;
    const Losses *losses;
    VEC(const Line *) lines; /* those with an active sample */
    Readout *readout;
} Accountant;

static void add_fact(const Accountant *a, const char *fact) {
    PUSH(a->arena, &a->readout->facts, fact);
}

static void add_fault(const Accountant *a, const char *kind, const char *pattern, ...)
    PRINTF_LIKE(3, 4);

static void add_fault(const Accountant *a, const char *kind, const char *pattern, ...) {
    va_list args;
    va_start(args, pattern);
    const char *message = vformat(a->arena, pattern, args);
    va_end(args);
    PUSH(a->arena, &a->readout->faults, (Fault){kind, message});
}

/* "1 pixel was", "2 pixels were" */
static const char *so_many_were(const Accountant *a, int64_t count, const char *noun) {
    return format(a->arena, "%s %s", plural(a->arena, count, noun), count == 1 ? "was" : "were");
}

/* ---- What the lines have in common ---- */

static size_t length_of(const Line *line) {
    return line->runs[END_NEAR].active + line->runs[END_FAR].active;
}

static size_t empties_of(const Line *line) {
    return line->runs[END_NEAR].empty + line->runs[END_FAR].empty;
}

static bool is_empty(const Line *line) {
    return empties_of(line) == length_of(line);
}

static size_t rows_of(const Line *line) {
    return is_empty(line) ? 0 : line->load.rows;
}

static size_t cells_of(const Line *line) {
    const Run *near = &line->runs[END_NEAR];
    return near->fewest_cells ? near->fewest_cells : line->runs[END_FAR].fewest_cells;
}

static size_t advance_of(const Line *line) {
    return line->advance;
}

static int compare_sizes(const void *a, const void *b) {
    return (*(const size_t *)a > *(const size_t *)b) - (*(const size_t *)a < *(const size_t *)b);
}

/* The commonest value other than 0, the least in a tie; 1 if there is none. */
static size_t usual(const Accountant *a, size_t (*value_of)(const Line *)) {
    size_t *values = NEW_ARRAY(a->arena, size_t, a->lines.count);
    for (size_t i = 0; i < a->lines.count; i++)
        values[i] = value_of(a->lines.items[i]);
    qsort(values, a->lines.count, sizeof *values, compare_sizes);
    size_t best = 1;
    size_t best_count = 0;
    for (size_t i = 0, count = 0; i < a->lines.count; i++) {
        count = i && values[i] == values[i - 1] ? count + 1 : 1;
        if (values[i] && count > best_count) {
            best = values[i];
            best_count = count;
        }
    }
    return best;
}

static void tell_outputs(const Accountant *a) {
    const Structure *structure = a->structure;
    const size_t *widths = a->books->grabber->widths;
    if (widths[END_NEAR] && widths[END_FAR])
        add_fact(a,
                 format(a->arena, "outputs: %s on the left and %s on the right",
                        structure->amplifiers[END_NEAR].name, structure->amplifiers[END_FAR].name));
    else if (structure->amplifier_count > 1)
        add_fact(a, format(a->arena, "outputs: only %s",
                           structure->amplifiers[widths[END_NEAR] ? END_NEAR : END_FAR].name));
}

static void tell_fields(const Accountant *a) {
    size_t second = 0;
    for (size_t i = 0; i < a->lines.count; i++)
        second += a->lines.items[i]->is_second_field;
    if (second && second < a->lines.count)
        add_fact(a, format(a->arena, "fields: two, of %zu and %zu lines", a->lines.count - second,
                           second));
}

static void tell_binning(const Accountant *a) {
    Readout *readout = a->readout;
    readout->column_binning = (unsigned)usual(a, cells_of);
    readout->row_binning = (unsigned)usual(a, rows_of);
    if (readout->column_binning > 1 || readout->row_binning > 1)
        add_fact(a, format(a->arena, "binning: each pixel is the sum of %s and %s",
                           plural(a->arena, readout->column_binning, "column"),
                           plural(a->arena, readout->row_binning, "row")));
}

/* Says which of the active rows or columns are in the picture, unless all or none are. */
static void tell_window(const Accountant *a, const bool *is_shown, int64_t size, const char *noun) {
    int64_t count = 0;
    int64_t first = 0;
    int64_t last = 0;
    for (int64_t i = 1; i <= size; i++) {
        if (is_shown[i - 1]) {
            first = count++ ? first : i;
            last = i;
        }
    }
    if (count && count < size)
        add_fact(a, format(a->arena,
                           "window: %" PRId64 " of the %" PRId64 " active %ss, from %" PRId64
                           " to %" PRId64,
                           count, size, noun, first, last));
}

static void mark_range(bool *marks, size_t first, size_t last) {
    for (size_t i = first; i <= last; i++)
        marks[i] = true;
}

static void tell_windows(const Accountant *a) {
    const Structure *structure = a->structure;
    bool *rows = NEW_ARRAY(a->arena, bool, (size_t)structure->rows.active);
    bool *columns = NEW_ARRAY(a->arena, bool, (size_t)structure->columns.active);
    for (size_t i = 0; i < a->lines.count; i++) {
        const Line *line = a->lines.items[i];
        if (!is_empty(line) && line->load.has_scene)
            mark_range(rows, line->load.first_row, line->load.last_row);
        for (const Run *run = line->runs; run < line->runs + END_COUNT; run++)
            if (run->active > run->empty)
                mark_range(columns, run->first_column, run->last_column);
    }
    tell_window(a, rows, structure->rows.active, "row");
    tell_window(a, columns, structure->columns.active, "column");
}

static void tell_discards(const Accountant *a) {
    const Losses *losses = a->losses;
    if (losses->dumped_rows)
        add_fact(a,
                 format(a->arena, "fast dump: %s, %" PRId64 " of them active",
                        plural(a->arena, losses->dumped_rows, "row"), losses->dumped_scene_rows));
    if (losses->skipped)
        add_fact(a, format(a->arena, "skipped: %s clocked out around the picture",
                           so_many_were(a, losses->skipped, "active pixel")));
}

/* ---- Lines that differ ---- */

/* The lines that show a fault, and the first of them. */
typedef struct Culprits {
    size_t count, number;
    const Line *first;
} Culprits;

typedef bool LineTest(const Line *line, size_t norm);

static Culprits find_lines(const Accountant *a, LineTest *predicate, size_t norm) {
    Culprits culprits = {0};
    for (size_t i = 0; i < a->lines.count; i++) {
        if (predicate(a->lines.items[i], norm) && !culprits.count++) {
            culprits.number = i + 1;
            culprits.first = a->lines.items[i];
        }
    }
    return culprits;
}

/* "line 5", "line 5 (and 2 more lines)" */
static const char *lines_text(const Accountant *a, Culprits culprits) {
    if (culprits.count == 1)
        return format(a->arena, "line %zu", culprits.number);
    return format(a->arena, "line %zu (and %s)", culprits.number,
                  plural(a->arena, (long long)culprits.count - 1, "later line"));
}

static bool has_other_length(const Line *line, size_t length) {
    return length_of(line) != length;
}

static bool has_other_rows(const Line *line, size_t rows) {
    return !is_empty(line) && line->load.rows != rows;
}

static bool has_other_advance(const Line *line, size_t advance) {
    return line->advance && line->advance != advance;
}

static bool has_other_cells(const Line *line, size_t cells) {
    for (const Run *run = line->runs; run < line->runs + END_COUNT; run++)
        if (run->most_cells && (run->fewest_cells != cells || run->most_cells != cells))
            return true;
    return false;
}

static void blame_uneven_lines(const Accountant *a) {
    size_t length = usual(a, length_of);
    Culprits found = find_lines(a, has_other_length, length);
    if (found.count)
        add_fault(a, "ragged", "%s has %s, where most have %zu", lines_text(a, found),
                  plural(a->arena, (long long)length_of(found.first), "active sample"), length);

    unsigned rows = a->readout->row_binning;
    found = find_lines(a, has_other_rows, rows);
    if (found.count)
        add_fault(a, "merged", "%s merged into %s, where most lines hold %u",
                  so_many_were(a, found.first->load.rows, "row"), lines_text(a, found), rows);

    size_t advance = usual(a, advance_of);
    found = find_lines(a, has_other_advance, advance);
    if (found.count)
        add_fault(a, "gap", "%s passed over just before %s, where most lines pass over %zu",
                  so_many_were(a, (int64_t)found.first->advance - 1, "row"), lines_text(a, found),
                  advance - 1);

    found = find_lines(a, has_other_cells, a->readout->column_binning);
    if (found.count)
        add_fault(a, "uneven", "pixels of %s are the sums of different numbers of columns",
                  lines_text(a, found));
}

static bool is_mixed(const Line *line, size_t unused) {
    (void)unused;
    return line->runs[END_NEAR].is_mixed || line->runs[END_FAR].is_mixed;
}

static bool is_stale(const Line *line, size_t unused) {
    (void)unused;
    return line->load.is_stale && !is_empty(line);
}

static bool has_repeats(const Line *line, size_t unused) {
    (void)unused;
    return line->runs[END_NEAR].repeated || line->runs[END_FAR].repeated;
}

static void blame_foreign_charge(const Accountant *a) {
    Culprits found = find_lines(a, is_mixed, 0);
    if (found.count)
        add_fault(a, "mixed", "%s merged with other charge in the horizontal register",
                  lines_text(a, found));
    found = find_lines(a, is_stale, 0);
    if (found.count)
        add_fault(a, "stale", "%s merged with a row that an earlier exposure left in the array",
                  lines_text(a, found));
    found = find_lines(a, has_repeats, 0);
    if (found.count)
        add_fault(a, "repeated", "%s has a pixel that was sampled more than once",
                  lines_text(a, found));
}

static bool is_wholly_empty(const Line *line, size_t unused) {
    (void)unused;
    return is_empty(line);
}

static bool is_partly_empty(const Line *line, size_t output) {
    return line->runs[output].empty && !is_empty(line);
}

static void blame_empty_pixels(const Accountant *a) {
    Culprits found = find_lines(a, is_wholly_empty, 0);
    if (found.count)
        add_fault(a, "empty", "%s is empty: no charge from the active area reached it",
                  lines_text(a, found));
    for (size_t i = 0; i < a->structure->amplifier_count; i++) {
        found = find_lines(a, is_partly_empty, i);
        if (!found.count)
            continue;
        const Run *run = &found.first->runs[i];
        add_fault(a, "empty",
                  "%s gave no charge from the active area for %s of %s, first at its pixel %zu",
                  amplifier_text(a->arena, &a->structure->amplifiers[i]),
                  plural(a->arena, (long long)run->empty, "pixel"), lines_text(a, found),
                  run->first_empty + 1);
    }
}

/* ---- Charge that did not reach the picture ---- */

static void blame_loss(const Accountant *a, const char *kind, int64_t count, const char *noun,
                       const char *fate) {
    if (count)
        add_fault(a, kind, "%s %s", so_many_were(a, count, noun), fate);
}

static void blame_losses(const Accountant *a) {
    const Losses *losses = a->losses;
    blame_loss(a, "unread", losses->unread_rows, "active row", "left unread in the array");
    blame_loss(a, "unread", losses->unread, "active pixel",
               "left unread in the horizontal register");
    blame_loss(a, "unsampled", losses->unsampled, "active pixel",
               "clocked out during a line but never sampled");
    blame_loss(a, "unmarked", losses->unmarked, "active pixel", "sampled but not marked as active");
    blame_loss(a, "spilled", losses->spilled_rows, "active row",
               "clocked the wrong way, off the far edge of the array");
    blame_loss(a, "spilled", losses->spilled, "active pixel",
               "clocked the wrong way, off the end of the register that has no output");
}

static void blame_phases(const Accountant *a, const Phases *phases, const char *whose) {
    if (phases->confusions)
        add_fault(a, "phases", "the %s phases left the charge no single way to go, %s", whose,
                  plural(a->arena, phases->confusions, "time"));
}

void account_for(Arena *arena, const Books *books, Readout *readout) {
    const Serial *serial = books->serial;
    Accountant a = {arena, books, serial->structure, serial->losses, .readout = readout};
    for (size_t i = 0; i < books->grabber->lines.count; i++)
        if (length_of(&books->grabber->lines.items[i]))
            PUSH(arena, &a.lines, &books->grabber->lines.items[i]);

    tell_binning(&a);
    if (a.lines.count)
        tell_outputs(&a);
    tell_fields(&a);
    tell_windows(&a);
    tell_discards(&a);
    if (!books->was_exposed)
        add_fact(&a, "dark frame: the sensor was never exposed");

    blame_phases(&a, books->vertical, "vertical");
    for (size_t i = 0; i < serial->half_count; i++)
        blame_phases(&a, &serial->halves[i].phases, "horizontal");
    if (books->was_exposed)
        blame_empty_pixels(&a);
    blame_uneven_lines(&a);
    blame_foreign_charge(&a);
    blame_losses(&a);
}
