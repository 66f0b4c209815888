#include "vitals/variability.h"

#include "base/constants.h"

#include <complex.h>
#include <math.h>

// Fewer intervals than this say little about their spread.
enum { FEWEST_INTERVALS = 5 };

// The bands of the 1996 Task Force standard, which also asks for two minutes to measure LF.
static const double LF_FROM_HZ = 0.04;
static const double HF_FROM_HZ = 0.15;
static const double HF_TO_HZ = 0.4;
static const double SEGMENT_S = 120;

// The spectrum is sampled at the middle of each step, from LF_FROM_HZ to HF_TO_HZ.
static const double STEP_HZ = 0.005;
enum { STEP_COUNT = 72 };

// Missing intervals spread power over both bands, so a segment has to be nearly whole.
static const double LEAST_SEGMENT_COVER = 0.9;

bool variability_counts(const BeatList *beats, size_t index) {
    return index > 0 && index < beats->count && beats->items[index].good &&
           beats->items[index - 1].good && isfinite(beats->items[index].ibi_ms);
}

static void measure_spread(const BeatList *beats, size_t first, size_t end, Variability *result) {
    double sum_ms = 0;
    for (size_t i = first + 1; i < end; i++) {
        if (variability_counts(beats, i)) {
            sum_ms += beats->items[i].ibi_ms;
            result->interval_count++;
        }
    }
    if (result->interval_count == 0) {
        return;
    }
    result->mean_ibi_ms = sum_ms / (double)result->interval_count;
    double squares = 0;
    for (size_t i = first + 1; i < end; i++) {
        if (variability_counts(beats, i)) {
            double off_ms = beats->items[i].ibi_ms - result->mean_ibi_ms;
            squares += off_ms * off_ms;
        }
    }
    if (result->interval_count >= FEWEST_INTERVALS) {
        result->sdnn_ms = sqrt(squares / (double)(result->interval_count - 1));
    }
}

// SD1 and SD2 are the spread across and along the diagonal of the Poincaré plot.
static void measure_steps(const BeatList *beats, size_t first, size_t end, Variability *result) {
    double pairs = 0;
    double over_50 = 0;
    double across[2] = {0}; // sum, and sum of squares
    double along[2] = {0};
    for (size_t i = first + 2; i < end; i++) {
        if (variability_counts(beats, i) && variability_counts(beats, i - 1)) {
            double step_ms = beats->items[i].ibi_ms - beats->items[i - 1].ibi_ms;
            double both_ms =
                beats->items[i].ibi_ms + beats->items[i - 1].ibi_ms - 2 * result->mean_ibi_ms;
            pairs++;
            over_50 += fabs(step_ms) > 50;
            across[0] += step_ms;
            across[1] += step_ms * step_ms;
            along[0] += both_ms;
            along[1] += both_ms * both_ms;
        }
    }
    if (pairs >= FEWEST_INTERVALS - 1) {
        result->rmssd_ms = sqrt(across[1] / pairs);
        result->pnn50_pct = 100 * over_50 / pairs;
        result->sd1_ms = sqrt(fmax(0, across[1] - across[0] * across[0] / pairs) / (pairs - 1) / 2);
        result->sd2_ms = sqrt(fmax(0, along[1] - along[0] * along[0] / pairs) / (pairs - 1) / 2);
    }
}

// Adds the Hann-windowed power spectrum of one segment, in ms² per Hz. The intervals are summed
// where they lie, so nothing is interpolated over one that is missing. False if too many are.
static bool add_spectrum(const BeatList *beats, size_t first, size_t end, double *density) {
    double start_s = beats->items[first].time_s;
    double covered_s = 0;
    double weights = 0;
    double weighted_ms = 0;
    double window_energy_s = 0;
    double complex of_intervals[STEP_COUNT] = {0};
    double complex of_window[STEP_COUNT] = {0};
    for (size_t i = first + 1; i < end && beats->items[i].time_s <= start_s + SEGMENT_S; i++) {
        if (!variability_counts(beats, i)) {
            continue;
        }
        double ibi_ms = beats->items[i].ibi_ms;
        double at_s = beats->items[i].time_s - start_s - ibi_ms / 2000;
        double window = 0.5 - 0.5 * cos(2 * PI * at_s / SEGMENT_S);
        double weight = window * ibi_ms / 1000;
        covered_s += ibi_ms / 1000;
        weights += weight;
        weighted_ms += weight * ibi_ms;
        window_energy_s += weight * window;
        double complex term = weight * cexp(2 * PI * I * (LF_FROM_HZ + STEP_HZ / 2) * at_s);
        double complex turn = cexp(2 * PI * I * STEP_HZ * at_s);
        for (size_t k = 0; k < STEP_COUNT; k++) {
            of_intervals[k] += term * ibi_ms;
            of_window[k] += term;
            term *= turn;
        }
    }
    if (covered_s < LEAST_SEGMENT_COVER * SEGMENT_S) {
        return false;
    }
    for (size_t k = 0; k < STEP_COUNT; k++) {
        double complex bin = of_intervals[k] - weighted_ms / weights * of_window[k];
        density[k] += 2 * creal(bin * conj(bin)) / window_energy_s;
    }
    return true;
}

// Welch's mean over segments that overlap by half.
static void measure_bands(const BeatList *beats, size_t first, size_t end, Variability *result) {
    double density[STEP_COUNT] = {0};
    double segments = 0;
    double next_s = -INFINITY;
    for (size_t i = first; i < end; i++) {
        if (beats->items[i].time_s >= next_s && variability_counts(beats, i + 1)) {
            segments += add_spectrum(beats, i, end, density);
            next_s = beats->items[i].time_s + SEGMENT_S / 2;
        }
    }
    // Beats sample the rhythm, so they show nothing above half their own rate.
    if (segments == 0 || 500 / result->mean_ibi_ms < HF_TO_HZ) {
        return;
    }
    result->lf_ms2 = result->hf_ms2 = 0;
    for (size_t k = 0; k < STEP_COUNT; k++) {
        bool is_low = LF_FROM_HZ + ((double)k + 0.5) * STEP_HZ < HF_FROM_HZ;
        *(is_low ? &result->lf_ms2 : &result->hf_ms2) += density[k] * STEP_HZ / segments;
    }
    result->lf_hf = result->hf_ms2 > 0 ? result->lf_ms2 / result->hf_ms2 : NAN;
}

Variability variability_measure(const BeatList *beats, double start_s, double end_s) {
    Variability result = {0, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN};
    size_t first = beats_before(beats, start_s);
    size_t end = beats_before(beats, nextafter(end_s, INFINITY));
    measure_spread(beats, first, end, &result);
    measure_steps(beats, first, end, &result);
    measure_bands(beats, first, end, &result);
    return result;
}
