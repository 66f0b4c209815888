#include "formats/table/sample_store.h"

#include "base/array.h"
#include "formats/table/bounds.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

// Whether every value is there and no row was lost: nearly always so.
static bool is_complete(const SampleStore *store, const Rows *rows) {
    unsigned flaws = 0;
    for (size_t i = 0; i < rows->count * rows->width; i++) {
        flaws |= !(fabsf(rows->values[i]) <= FLT_MAX);
    }
    for (size_t i = 0; i < rows->count; i++) {
        flaws |= rows->lengths[i] == 0;
    }
    for (size_t i = 0; store->is_timed && i < rows->count; i++) {
        flaws |= !(fabs(rows->times[i]) < TIMES_LARGEST);
    }
    return flaws == 0;
}

// Empty rows are stored only once a sample follows them.
static bool close_empty_run(SampleStore *store, Error *error) {
    store->empty_until = NAN;
    if (store->empty_count == 0 || store->row_count == 0) {
        store->empty_count = 0;
        return true;
    }
    store->empty_total += store->empty_count;
    if (store->empty_total * (int64_t)store->width > TABLE_MOST_EMPTY_CELLS) {
        return fail(error,
                    "its empty rows have more than the limit of %d million cells: split the file "
                    "at the gap",
                    TABLE_MOST_EMPTY_CELLS / 1000000);
    }
    Span run = {(double)store->row_count, (double)(store->row_count + store->empty_count)};
    if (store->empty_runs.count >= TABLE_MOST_GAPS) {
        store->empty_runs.items[store->empty_runs.count - 1].end_s = run.end_s;
    } else if (!spans_add(&store->empty_runs, run, 0)) {
        return fail_memory(error);
    }
    float nothing[SOURCE_MOST_CHANNELS];
    row_clear(nothing, store->width);
    for (; store->empty_count > 0; store->empty_count--, store->row_count++) {
        if (!store->as_written &&
            !disk_buffer_append(&store->values, nothing, store->width * sizeof(float), error)) {
            return false;
        }
    }
    return true;
}

static bool take_row(SampleStore *store, const float *values, bool is_written, Error *error) {
    float kept[SOURCE_MOST_CHANNELS];
    for (size_t i = 0; i < store->width; i++) {
        store->has_values[i] = store->has_values[i] || !isnan(values[i]);
        store->over_range_count += isinf(values[i]) != 0;
        kept[i] = isinf(values[i]) ? NAN : values[i];
    }
    if (!close_empty_run(store, error)) {
        return false;
    }
    store->row_count++;
    return (store->as_written && !is_written) ||
           disk_buffer_append(&store->values, kept, store->width * sizeof(float), error);
}

bool store_take(void *context, const Rows *rows, Error *error) {
    SampleStore *store = context;
    size_t kept = 0;
    if (rows->count > 0 && is_complete(store, rows)) {
        if (!close_empty_run(store, error) ||
            !disk_buffer_append(&store->values, rows->values,
                                rows->count * rows->width * sizeof(float), error)) {
            return false;
        }
        for (size_t i = 0; i < store->width; i++) {
            store->has_values[i] = true;
        }
        store->row_count += (int64_t)rows->count;
        return !store->is_timed || times_append(&store->times, rows->times, rows->count, error);
    }
    double times[4096];
    for (size_t row = 0; row < rows->count; row++) {
        const float *values = rows->values + row * rows->width;
        double time = rows->times[row];
        bool has_time = fabs(time) < TIMES_LARGEST;
        if (!row_has_sample(values, rows->width)) {
            store->empty_count += !store->is_timed;
            if (has_time && store->row_count > 0) {
                store->empty_until = time;
            } else if (has_time && isnan(store->empty_since)) {
                store->empty_since = time;
            }
        } else if (store->is_timed && !has_time) {
            store->untimed_count++;
        } else if (take_row(store, values, rows->lengths[row] > 0, error)) {
            times[kept] = time;
            kept += store->is_timed;
        } else {
            return false;
        }
        if (kept == COUNT_OF(times) || row + 1 == rows->count) {
            if (!times_append(&store->times, times, kept, error)) {
                return false;
            }
            kept = 0;
        }
    }
    return true;
}
