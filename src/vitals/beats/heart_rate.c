#include "vitals/beats/heart_rate.h"

#include "dsp/stats.h"
#include "vitals/beats/interval_outliers.h"
#include "vitals/beats/irregularity.h"
#include "vitals/beats/pauses.h"

#include <math.h>
#include <stdlib.h>

static const double HALF_WINDOW_S = 4;
// Intervals fade in and out of the window over this long, so that the rate does not jitter.
static const double FADE_S = 1;
// Of the part of the window that the capture holds, intervals must cover this much.
static const double LEAST_COVER = 0.35;

// Where beats are uneven, blurred or hidden by movement, the rate read is typically off by this
// share. That error does not average out, so it is added for the share of such time.
static const double DOUBTFUL_ERROR = 0.03;

// Breathing speeds and slows the heart. In a few beats that has not averaged out, however alike
// they happen to be, and leaves about this share of one interval in their sum.
static const double SWAY_ERROR = 0.12;

static double rate_bpm(double intervals, double total_s) {
    double bpm = 60 * intervals / total_s;
    return bpm >= SLOWEST_BPM && bpm <= FASTEST_BPM ? bpm : NAN;
}

static double rate_around(const Pulse *pulse, const bool *counted, Span capture, double at_s) {
    const BeatList *beats = &pulse->beats;
    if (spans_overlap(&pulse->bad[QUALITY_GAP], at_s, at_s) ||
        spans_overlap(&pulse->bad[QUALITY_NO_PULSE], at_s, at_s) ||
        spans_overlap(&pulse->bad[QUALITY_MOTION], at_s, at_s)) {
        return NAN;
    }
    double intervals = 0;
    double total_s = 0;
    double reach_s = HALF_WINDOW_S + FADE_S / 2;
    size_t end = beats_before(beats, at_s + reach_s);
    for (size_t i = beats_before(beats, at_s - reach_s); i < end; i++) {
        if (counted[i]) {
            double ibi_s = beats->items[i].ibi_ms / 1000;
            double farthest_s = fabs(beats->items[i].time_s - ibi_s / 2 - at_s) + ibi_s / 2;
            double weight = clamp((reach_s - farthest_s) / FADE_S, 0, 1);
            intervals += weight;
            total_s += weight * ibi_s;
        }
    }
    double window_s =
        fmin(at_s + HALF_WINDOW_S, capture.end_s) - fmax(at_s - HALF_WINDOW_S, capture.start_s);
    return total_s >= LEAST_COVER * window_s ? rate_bpm(intervals, total_s) : NAN;
}

// Neighbouring intervals are not independent, so the standard error comes from the means of as many
// batches as there are intervals in each.
static void measure_whole(Pulse *pulse, const bool *counted) {
    const BeatList *beats = &pulse->beats;
    size_t count = 0;
    double total_ms = 0;
    for (size_t i = 0; i < beats->count; i++) {
        count += counted[i];
        total_ms += counted[i] ? beats->items[i].ibi_ms : 0;
    }
    pulse->heart_rate_bpm = count >= 2 ? rate_bpm((double)count, total_ms / 1000) : NAN;
    pulse->heart_rate_uncertainty_bpm = NAN;
    if (isnan(pulse->heart_rate_bpm)) {
        return;
    }
    double mean_ms = total_ms / (double)count;
    size_t batch_size = (size_t)sqrt((double)count);
    size_t batches = count / batch_size;
    double squares = 0;
    double off_ms = 0;
    for (size_t i = 0, taken = 0; i < beats->count; i++) {
        if (counted[i]) {
            off_ms += (beats->items[i].ibi_ms - mean_ms) / (double)batch_size;
            if (++taken % batch_size == 0) {
                squares += off_ms * off_ms;
                off_ms = 0;
            }
        }
    }
    double error_ms = fmax(sqrt(squares / (double)(batches - 1) / (double)batches),
                           SWAY_ERROR * mean_ms / (double)count);
    double hidden_s = spans_total_s(&pulse->bad[QUALITY_MOTION]);
    double doubtful_s =
        hidden_s + spans_total_s(&pulse->blurred) + spans_total_s(&pulse->irregular);
    double doubtful = fmin(1, doubtful_s / (hidden_s + total_ms / 1000));
    pulse->heart_rate_uncertainty_bpm =
        pulse->heart_rate_bpm * hypot(error_ms / mean_ms, DOUBTFUL_ERROR * doubtful);
}

bool heart_rate_measure(Pulse *pulse, Span capture) {
    bool *counted = calloc(pulse->beats.count + 1, sizeof *counted);
    bool has_memory = counted != NULL;
    if (has_memory) {
        for (size_t i = 0; i < pulse->beats.count; i++) {
            counted[i] = !isnan(pulse->beats.items[i].ibi_ms);
        }
        pauses_mark(&pulse->beats, counted);
        has_memory = irregularity_find(pulse, counted);
        interval_outliers_mark(&pulse->beats, counted);
        measure_whole(pulse, counted);
    }
    pulse->first_second_s = ceil(capture.start_s);
    double seconds = floor(capture.end_s) - pulse->first_second_s + 1;
    bool has_rate = false;
    for (size_t i = 0; has_memory && (double)i < seconds; i++) {
        double bpm = rate_around(pulse, counted, capture, pulse->first_second_s + (double)i);
        has_memory = array_push(&pulse->hr_bpm, isnan(pulse->heart_rate_bpm) ? NAN : (float)bpm);
        has_rate |= !isnan(bpm);
    }
    // Intervals too few or scattered to give any second a rate are chance.
    if (!has_rate) {
        pulse->heart_rate_bpm = pulse->heart_rate_uncertainty_bpm = NAN;
    }
    free(counted);
    return has_memory;
}
