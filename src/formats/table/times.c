#include "formats/table/times.h"

#include <float.h>
#include <math.h>

enum { LOOK_BACK = 256, ROWS_FOR_RESOLUTION = 64 };

// A time within this share of a step from the line is on it: no filter here could tell.
static const double ON_THE_LINE = 0.05;

static bool extend_line(Times *times, const double *values, size_t count) {
    double last_row = (double)(times->count + (int64_t)count - 1);
    if (last_row == 0) {
        return true;
    }
    double step = (values[count - 1] - times->first) / last_row;
    double slack = ON_THE_LINE * step;
    if (!(step > 0) ||
        (times->count > 1 && (step < times->least_step || step > times->most_step))) {
        return false;
    }
    double start = times->first + (double)times->count * step;
    double scatter = times->scatter;
    for (int i = 0; i < (int)count; i++) {
        double distance = fabs(values[i] - (start + i * step));
        scatter = distance > scatter ? distance : scatter;
    }
    if (scatter > slack) {
        return false;
    }
    // A later line must still pass by this row.
    times->least_step = fmax(times->least_step, step - slack / last_row);
    times->most_step =
        fmin(times->count > 1 ? times->most_step : INFINITY, step + slack / last_row);
    times->step = step;
    times->scatter = scatter;
    return true;
}

bool times_append(Times *times, const double *values, size_t count, Error *error) {
    if (count == 0) {
        return true;
    }
    times->first = times->count == 0 ? values[0] : times->first;
    bool is_even = times->even_count == times->count && extend_line(times, values, count);
    times->count += (int64_t)count;
    times->even_count += is_even ? (int64_t)count : 0;
    return is_even || spill_append(&times->others, values, count * sizeof *values, error);
}

double times_at(Times *times, int64_t row) {
    if (row < times->even_count) {
        return times->first + (double)row * times->step;
    }
    if (row < times->cache_start || row >= times->cache_end) {
        int64_t start = row - LOOK_BACK > times->even_count ? row - LOOK_BACK : times->even_count;
        int64_t end = start + TIMES_CACHED < times->count ? start + TIMES_CACHED : times->count;
        times->cache_start = start;
        times->cache_end = end;
        if (!spill_read(&times->others, (uint64_t)(start - times->even_count) * sizeof(double),
                        times->cache, (size_t)(end - start) * sizeof(double), &times->error)) {
            times->has_failed = true;
        }
    }
    return times->cache[row - times->cache_start];
}

// The largest power of ten by which some rows from this one on all differ.
static double resolution_from(Times *times, int64_t first) {
    double origin = times_at(times, first);
    double resolution = 0;
    for (int64_t row = first; row < first + ROWS_FOR_RESOLUTION && row < times->count; row++) {
        double elapsed = fabs(times_at(times, row) - origin);
        if (elapsed > 0 && (resolution == 0 || elapsed < resolution / 2)) {
            resolution = pow(10, floor(log10(1.01 * elapsed)));
        }
        while (resolution > elapsed * DBL_EPSILON &&
               fabs(remainder(elapsed / resolution, 1)) > 1e-3) {
            resolution /= 10;
        }
    }
    return resolution;
}

double times_resolution(Times *times) {
    if (times->even_count == times->count) {
        return times->scatter;
    }
    // A fixed number of significant digits is coarsest at one end; so is a 32-bit float.
    int64_t late = times->count - ROWS_FOR_RESOLUTION;
    double decimal =
        fmax(resolution_from(times, times->even_count),
             resolution_from(times, late > times->even_count ? late : times->even_count));
    double size = fmax(fabs(times->first), fabs(times_at(times, times->count - 1)));
    return fmax(decimal, size * (size < 1e4 ? FLT_EPSILON : 2 * DBL_EPSILON));
}

void times_free(Times *times) {
    spill_free(&times->others);
}
