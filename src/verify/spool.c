#include "verify/spool.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/minmax.h"
#include "base/output.h"

enum { MAX_SEARCHED = 20000 }; /* changes on either side of a time */

/* The file holds Change structs as they are. Their pointers stay valid, as states never move. */
struct Spool {
    FILE *file;
    int first_errno; /* 0 while nothing has failed */
    int64_t count;
    Change first;
    int64_t end;
};

Spool *spool_new(Diagnostics *diags) {
    Scratch scratch = scratch_new(diags);
    if (!scratch.path)
        return NULL;
    Spool *spool = NEW(diags->arena, Spool);
    spool->file = fopen(format(diags->arena, "%s/changes", scratch.path), "w+b");
    spool->first_errno = spool->file ? 0 : errno;
    scratch_remove(&scratch);
    if (spool->file)
        return spool;
    spool_close(spool, diags);
    return NULL;
}

bool spool_close(Spool *spool, Diagnostics *diags) {
    if (spool->file)
        fclose(spool->file);
    if (spool->first_errno)
        diag_error(diags, NOWHERE, "cannot keep the capture in a temporary file for --svg: %s",
                   strerror(spool->first_errno));
    return !spool->first_errno;
}

static bool record_changes(void *context, const Change *changes, size_t count) {
    Spool *spool = context;
    if (!spool->count)
        spool->first = changes[0];
    spool->count += (int64_t)count;
    if (!spool->first_errno && fwrite(changes, sizeof *changes, count, spool->file) != count)
        spool->first_errno = errno;
    return true;
}

static void record_begin(void *context, int64_t time, const State *state, StreamOrigin origin) {
    (void)origin;
    record_changes(context, &(Change){time, state}, 1);
}

static void record_end(void *context, int64_t time) {
    Spool *spool = context;
    spool->end = time;
    if (!spool->first_errno && fflush(spool->file) != 0)
        spool->first_errno = errno;
}

Sink spool_sink(Spool *spool) {
    return (Sink){spool, record_begin, record_changes, record_end};
}

Window spool_extent(const Spool *spool) {
    return (Window){spool->first.time, spool->end};
}

/* False after a failure. */
static bool read_changes(Spool *spool, int64_t index, Change *changes, size_t count) {
    size_t size = count * sizeof *changes;
    errno = EIO;
    if (spool->first_errno)
        return false;
    if (pread(fileno(spool->file), changes, size, (off_t)index * (off_t)sizeof *changes) ==
        (ssize_t)size)
        return true;
    spool->first_errno = errno;
    return false;
}

static Change change_at(Spool *spool, int64_t index) {
    Change change;
    return read_changes(spool, index, &change, 1) ? change : spool->first;
}

/* The last change before `time`, or else the first of all. */
static int64_t index_before(Spool *spool, int64_t time) {
    int64_t low = 0;
    int64_t high = spool->count;
    while (high - low > 1) {
        int64_t middle = low + (high - low) / 2;
        if (change_at(spool, middle).time < time)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static bool differ(const State *a, const State *b, PinSet pins, size_t pin_count) {
    for (size_t pin = 0; pin < pin_count; pin++)
        if (a->levels[pin] != b->levels[pin] && pinset_has(pins, pin))
            return true;
    return false;
}

Window spool_neighbours(Spool *spool, int64_t time, PinSet pins, size_t pin_count, int count) {
    int64_t middle = index_before(spool, time);
    int64_t reached[] = {time, time};
    for (int is_after = 0; is_after <= 1; is_after++) {
        int found = 0;
        for (int64_t step = 0; step < MAX_SEARCHED && found < count; step++) {
            int64_t index = is_after ? middle + 1 + step : middle - step;
            if (index < 1 || index >= spool->count)
                break;
            Change change = change_at(spool, index);
            if (change.time != time &&
                differ(change_at(spool, index - 1).state, change.state, pins, pin_count)) {
                reached[is_after] = change.time;
                found++;
            }
        }
    }
    return (Window){reached[0], reached[1]};
}

void spool_play(Spool *spool, Window window, Sink sink) {
    int64_t index = index_before(spool, window.from);
    int64_t stop = index_before(spool, window.to + 1) + 1;
    Change first = change_at(spool, index++);
    sink.begin(sink.context, first.time, first.state, ORIGIN_MID_RUN);
    Change batch[BATCH_SIZE];
    for (; index < stop; index += BATCH_SIZE) {
        size_t count = (size_t)MIN_OF(stop - index, BATCH_SIZE);
        if (!read_changes(spool, index, batch, count))
            break;
        sink.changes(sink.context, batch, count);
    }
    sink.end(sink.context, MIN_OF(window.to + 1, spool->end));
}
