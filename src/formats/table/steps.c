#include "formats/table/steps.h"

#include <math.h>
#include <string.h>

enum {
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
