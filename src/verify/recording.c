#include "verify/recording.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/minmax.h"
#include "base/output.h"

enum { MAX_SEARCHED = 20000 }; /* changes on either side of a time */

/* The file holds Change structs as they are. Their pointers stay valid, as states never move. */
struct Recording {
    FILE *file;
    int first_errno; /* 0 while nothing has failed */
    int64_t count;
    Change first;
    int64_t end;
};

Recording *recording_new(Diagnostics *diags) {
    Scratch scratch = scratch_new(diags);
    if (!scratch.path)
        return NULL;
    Recording *recording = NEW(diags->arena, Recording);
    recording->file = fopen(format(diags->arena, "%s/changes", scratch.path), "w+b");
    recording->first_errno = recording->file ? 0 : errno;
    scratch_remove(&scratch);
    if (recording->file)
        return recording;
    recording_close(recording, diags);
    return NULL;
}

bool recording_close(Recording *recording, Diagnostics *diags) {
    if (recording->file)
        fclose(recording->file);
    if (recording->first_errno)
        diag_error(diags, NOWHERE, "cannot keep the capture in a temporary file for --svg: %s",
                   strerror(recording->first_errno));
    return !recording->first_errno;
}

static bool record_changes(void *context, const Change *changes, size_t count) {
    Recording *recording = context;
    if (!recording->count)
        recording->first = changes[0];
    recording->count += (int64_t)count;
    if (!recording->first_errno &&
        fwrite(changes, sizeof *changes, count, recording->file) != count)
        recording->first_errno = errno;
    return true;
}

static void record_begin(void *context, int64_t time, const State *state, StreamOrigin origin) {
    (void)origin;
    record_changes(context, &(Change){time, state}, 1);
}

static void record_end(void *context, int64_t time) {
    Recording *recording = context;
    recording->end = time;
    if (!recording->first_errno && fflush(recording->file) != 0)
        recording->first_errno = errno;
}

Sink recording_sink(Recording *recording) {
    return (Sink){recording, record_begin, record_changes, record_end};
}

Window recording_extent(const Recording *recording) {
    return (Window){recording->first.time, recording->end};
}

/* False after a failure. */
static bool read_changes(Recording *recording, int64_t index, Change *changes, size_t count) {
    size_t size = count * sizeof *changes;
    errno = EIO;
    if (recording->first_errno)
        return false;
    if (pread(fileno(recording->file), changes, size, (off_t)index * (off_t)sizeof *changes) ==
        (ssize_t)size)
        return true;
    recording->first_errno = errno;
    return false;
}

static Change change_at(Recording *recording, int64_t index) {
    Change change;
    return read_changes(recording, index, &change, 1) ? change : recording->first;
}

/* The last change before `time`, or else the first of all. */
static int64_t index_before(Recording *recording, int64_t time) {
    int64_t low = 0;
    int64_t high = recording->count;
    while (high - low > 1) {
        int64_t middle = low + (high - low) / 2;
        if (change_at(recording, middle).time < time)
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

Window recording_neighbours(Recording *recording, int64_t time, PinSet pins, size_t pin_count,
                            int count) {
    int64_t middle = index_before(recording, time);
    int64_t reached[] = {time, time};
    for (int is_after = 0; is_after <= 1; is_after++) {
        int found = 0;
        for (int64_t step = 0; step < MAX_SEARCHED && found < count; step++) {
            int64_t index = is_after ? middle + 1 + step : middle - step;
            if (index < 1 || index >= recording->count)
                break;
            Change change = change_at(recording, index);
            if (change.time != time &&
                differ(change_at(recording, index - 1).state, change.state, pins, pin_count)) {
                reached[is_after] = change.time;
                found++;
            }
        }
    }
    return (Window){reached[0], reached[1]};
}

void recording_play(Recording *recording, Window window, Sink sink) {
    int64_t index = index_before(recording, window.from);
    int64_t stop = index_before(recording, window.to + 1) + 1;
    Change first = change_at(recording, index++);
    sink.begin(sink.context, first.time, first.state, ORIGIN_MID_RUN);
    Change batch[BATCH_SIZE];
    for (; index < stop; index += BATCH_SIZE) {
        size_t count = (size_t)MIN_OF(stop - index, BATCH_SIZE);
        if (!read_changes(recording, index, batch, count))
            break;
        sink.changes(sink.context, batch, count);
    }
    sink.end(sink.context, MIN_OF(window.to + 1, recording->end));
}
