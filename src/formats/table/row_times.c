// Keeps every row's time, and measures its steps. While they are even, only their line is kept.
#include "formats/table/time_axis.h"

#include <float.h>
#include <math.h>
#include <string.h>

// A time within this share of a step from the line is on it: no filter here could tell.
static const double ON_THE_LINE = 0.05;

enum {
    ROWS_FOR_RESOLUTION = 64,
    BIN_BITS = 4, // 16 bins to an octave
    OCTAVES = 128,
    BIN_COUNT = OCTAVES << BIN_BITS,
    LEAST_BURSTS = 8,
};

static const double ORDINARY_SHARE = 0.95;
// Rows this much closer than the mean arrived together; so many of them make the times coarse.
static const double TOGETHER = 0.1;
static const double COARSE_SHARE = 0.15;
// A logger that writes a buffer at a time pauses for many steps, but not for long.
static const double LEAST_PAUSE_STEPS = 20;
static const double LONGEST_PAUSE_S = 1.5;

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
    times->others_start = times->even_count;
    return is_even || disk_buffer_append(&times->others, values, count * sizeof *values, error);
}

double times_at(Times *times, int64_t row) {
    if (row < times->even_count) {
        return times->first + (double)row * times->step;
    }
    uint64_t offset = (uint64_t)(row - times->others_start) * sizeof(double);
    return *(const double *)disk_buffer_view(&times->others, offset, sizeof(double));
}

void times_drop_start(Times *times, int64_t count) {
    times->first = times_at(times, count);
    times->count -= count;
    times->others_start -= count;
    times->even_count = 0;
}

void times_extend_start(Times *times, int64_t count, double step) {
    times->first -= (double)count * step;
    times->step = step;
    times->count += count;
    times->others_start += count;
    times->even_count = count;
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
    disk_buffer_free(&times->others);
}

// Steps forward, by the logarithm of their size.
typedef struct {
    int64_t counts[BIN_COUNT];
    double sums[BIN_COUNT], largest[BIN_COUNT];
} Histogram;

static int bin_of(double step) {
    // A double's exponent and first bits of mantissa rise with its logarithm.
    uint64_t bits = 0;
    memcpy(&bits, &step, sizeof bits);
    int bin = (int)(bits >> (52 - BIN_BITS)) - ((1023 - OCTAVES / 2) << BIN_BITS);
    return bin < 0 ? 0 : bin < BIN_COUNT ? bin : BIN_COUNT - 1;
}

typedef struct {
    double count, sum;
} Total;

static Total total_of(const Histogram *histogram, int first, int end) {
    Total total = {0};
    for (int bin = first; bin < end; bin++) {
        total.count += (double)histogram->counts[bin];
        total.sum += histogram->sums[bin];
    }
    return total;
}

// The bin that holds this quantile of the steps from bin `first` on.
static int quantile_bin(const Histogram *histogram, int first, double share) {
    double wanted = floor(share * (total_of(histogram, first, BIN_COUNT).count - 1));
    int bin = first;
    for (; bin < BIN_COUNT - 1 && wanted >= (double)histogram->counts[bin]; bin++) {
        wanted -= (double)histogram->counts[bin];
    }
    return bin;
}

Steps steps_survey(Times *times, bool in_seconds) {
    Histogram histogram = {0};
    Steps steps = {0};
    double repeats = 0;
    double last = times->first;
    for (int64_t row = 1; row < times->count; row++) {
        double time = times_at(times, row);
        double step = time - last;
        last = time;
        steps.backward_count += step < 0;
        repeats += step <= 0;
        if (step > 0) {
            int bin = bin_of(step);
            histogram.counts[bin]++;
            histogram.sums[bin] += step;
            histogram.largest[bin] = step > histogram.largest[bin] ? step : histogram.largest[bin];
        }
    }
    Total all = total_of(&histogram, 0, BIN_COUNT);
    if (all.count == 0) {
        return steps;
    }
    steps.median = histogram.largest[quantile_bin(&histogram, 0, 0.5)];
    int ordinary = quantile_bin(&histogram, 0, ORDINARY_SHARE);
    int first_pause = bin_of(LEAST_PAUSE_STEPS * steps.median);
    Total pauses = total_of(&histogram, first_pause, BIN_COUNT);
    if (in_seconds && ordinary < first_pause && pauses.count >= LEAST_BURSTS &&
        pauses.sum > 0.8 * all.sum && pauses.sum < LONGEST_PAUSE_S * pauses.count) {
        ordinary = quantile_bin(&histogram, first_pause, ORDINARY_SHARE);
        steps.burst_rows = (all.count + repeats) / pauses.count;
    }
    steps.ordinary = histogram.largest[ordinary];
    Total usual = total_of(&histogram, 0, ordinary + 1);
    steps.mean = usual.sum / (usual.count + repeats);
    double together = repeats + total_of(&histogram, 0, bin_of(TOGETHER * steps.mean)).count;
    steps.is_coarse = together > COARSE_SHARE * (double)times->count;
    return steps;
}
