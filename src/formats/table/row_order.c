// Puts rows that arrived out of order back in the order of their times.
#include "formats/table/sample_store.h"

#include "formats/table/bounds.h"

#include <math.h>
#include <stdlib.h>

// A packet out of place makes three odd steps for the one that goes back, or two at an end of the
// file. Sorting noisy stamps mends far fewer, and shuffling two runs together may mend far more.
static const double LEAST_MENDED = 1.5;
static const double MOST_MENDED = 6;

typedef struct {
    double time;
    int64_t row;
} Place;

static int compare_places(const void *first, const void *second) {
    const Place *a = first;
    const Place *b = second;
    return a->time != b->time ? (a->time > b->time) - (a->time < b->time)
                              : (a->row > b->row) - (a->row < b->row);
}

static bool is_odd(double step, double usual) {
    return fabs(step - usual) > 0.6 * usual;
}

static bool rewrite(SampleStore *store, const Place *places, size_t count, Error *error) {
    DiskBuffer *old = malloc(sizeof *old);
    if (old == NULL) {
        return fail_memory(error);
    }
    *old = store->values;
    store->values = (DiskBuffer){0};
    times_free(&store->times);
    store->times = (Times){0};
    size_t size = store->width * sizeof(float);
    // Rows that were bridged may have no values stored, and then the values' order is of no use.
    bool has_all = old->written + old->count == count * size;
    bool is_done = true;
    for (size_t i = 0; i < count && is_done; i++) {
        uint64_t offset = (has_all ? (uint64_t)places[i].row : i) * size;
        is_done =
            times_append(&store->times, &places[i].time, 1, error) &&
            (offset >= old->written + old->count ||
             disk_buffer_append(&store->values, disk_buffer_view(old, offset, size), size, error));
    }
    is_done = is_done && disk_buffer_check(old, error);
    disk_buffer_free(old);
    free(old);
    return is_done;
}

bool store_put_in_order(SampleStore *store, Error *error) {
    Times *times = &store->times;
    if (times->even_count == times->count || times->count > TABLE_MOST_SORTED_ROWS) {
        return true;
    }
    Steps steps = steps_survey(times, false);
    if (steps.backward_count == 0 || steps.median == 0) {
        return true;
    }
    size_t count = (size_t)times->count;
    Place *places = malloc(count * sizeof *places);
    if (places == NULL) {
        return fail_memory(error);
    }
    for (int64_t row = 0; row < times->count; row++) {
        places[row] = (Place){times_at(times, row), row};
    }
    qsort(places, count, sizeof *places, compare_places);
    size_t ticks = 0;
    for (size_t i = 1; i < count; i++) {
        ticks += places[i].time > places[i - 1].time;
    }
    // Where most packets are out of place, their median step is too long.
    double usual = fmin(steps.median, (places[count - 1].time - places[0].time) / (double)ticks);
    double mended = 0;
    for (int64_t row = 1; row < times->count; row++) {
        mended += is_odd(times_at(times, row) - times_at(times, row - 1), usual) -
                  is_odd(places[row].time - places[row - 1].time, usual);
    }
    mended /= (double)steps.backward_count;
    if (mended >= LEAST_MENDED && mended <= MOST_MENDED) {
        store->late_count = steps.backward_count;
    }
    bool is_done = disk_buffer_check(&times->others, error) &&
                   (store->late_count == 0 || rewrite(store, places, count, error));
    free(places);
    return is_done;
}
