#include "vitals/beats/interval_outliers.h"

#include "dsp/stats.h"

#include <math.h>

// Each group of beats is compared with the intervals this far on either side of its middle.
enum { GROUP = 8, REACH = 16 };

// An outlier is further from the median than OUTLIER_FACTOR times the 80th percentile of such
// distances, so fibrillation and bigeminy have none, and further than breathing moves an interval.
static const double USUAL_SHARE = 0.8;
static const double OUTLIER_FACTOR = 3;
static const double LEAST_OUTLIER = 0.25;

// Two intervals that add up to one median, within this share, were split by a click.
static const double SPLIT_TOLERANCE = 0.1;

static bool is_split(const BeatList *beats, size_t index, double median_ms) {
    double rest_ms = median_ms - beats->items[index].ibi_ms;
    double before_ms = index > 0 ? beats->items[index - 1].ibi_ms : NAN;
    double after_ms = index + 1 < beats->count ? beats->items[index + 1].ibi_ms : NAN;
    return fmin(fabs(before_ms - rest_ms), fabs(after_ms - rest_ms)) < SPLIT_TOLERANCE * median_ms;
}

static void mark_group(BeatList *beats, size_t first, bool *counted) {
    float near[2 * REACH];
    size_t count = 0;
    size_t middle = first + GROUP / 2;
    size_t end = size_min(middle + REACH, beats->count);
    for (size_t i = middle - size_min(middle, REACH); i < end; i++) {
        near[count] = (float)beats->items[i].ibi_ms;
        count += isnan(near[count]) ? 0 : 1;
    }
    double median_ms = stats_median(near, count);
    for (size_t i = 0; i < count; i++) {
        near[i] = fabsf(near[i] - (float)median_ms);
    }
    double farthest_ms =
        fmax(LEAST_OUTLIER * median_ms, OUTLIER_FACTOR * stats_quantile(near, count, USUAL_SHARE));
    for (size_t i = first; i < size_min(first + GROUP, beats->count); i++) {
        Beat *beat = &beats->items[i];
        bool is_outlier = fabs(beat->ibi_ms - median_ms) > farthest_ms;
        beat->good = beat->good && !is_outlier;
        counted[i] = counted[i] && !(is_outlier && is_split(beats, i, median_ms));
    }
}

void interval_outliers_mark(BeatList *beats, bool *counted) {
    for (size_t first = 0; first < beats->count; first += GROUP) {
        mark_group(beats, first, counted);
    }
}
