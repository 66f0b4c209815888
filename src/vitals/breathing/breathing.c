#include "vitals/breathing/breathing.h"

#include "dsp/stats.h"
#include "vitals/breathing/fused_spectrum.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

enum {
    STEP_S = 4,     // between spectra
    LOWEST_BIN = 5, // 4.7 breaths a minute: between 2 and 3 in a window
    END_BIN = 54,   // 50 a minute
    SAME_RIDGE = 3, // a step of more bins than this is a jump to another peak
    PEAK_REACH = 2, // bins to either side that a peak fills
};

// A breath is no sine, and its second harmonic is often the higher peak. Counting the harmonics,
// each for less than the one before, finds the true rate and never prefers half of it.
#define SECOND_HARMONIC 0.7F
#define THIRD_HARMONIC 0.2F
// Only power above this scores, so that a harmonic in an empty band makes no difference.
#define QUIET_POWER 0.5F
// The path's cost, in log power, for each bin that it moves in a step, and for a jump to any bin.
#define MOVE_COST 0.6F
#define JUMP_COST 10.0F
// A run of spectra gives a rate if its peak is this many times the RMS of the other bins, a little
// more than noise reaches, and if the logs of that excess add up to LEAST_EVIDENCE.
#define CLEAR_CONTRAST 3.0
#define LEAST_EVIDENCE 4.0
// A peak under this share of the capture's strong peaks is the noise of a held breath. It counts
// against a run FADED_WEIGHT times as much as a peak that is merely weak.
#define FADED_SHARE 0.35
#define FADED_WEIGHT 3
#define STRONG_QUANTILE 0.8
// Smoothing reaches this many spectra to either side: they share most of their beats.
#define SMOOTHING_REACH 2
// The capture's rate is given when this share of its good seconds have one.
#define LEAST_CLEAR_SHARE 0.25

typedef struct {
    uint8_t came_from[END_BIN]; // the best path to each bin, in the step before
    size_t bin;
    double rate_brpm, height, background;
    bool is_clear, run_goes_on, best_ends_here;
} Step;

static float harmonic_of(const float *values, size_t bin, size_t multiple) {
    return bin * multiple < BREATHING_BINS ? values[bin * multiple] : 0;
}

// Beats sample the breathing, so a peak above half their rate is an alias.
static size_t end_bin(const BreathingSpectrum *spectrum) {
    return size_min((size_t)(spectrum->beat_rate_bpm / 2 / BREATHING_BIN_BRPM) + 1, END_BIN);
}

static bool is_near(size_t bin, size_t other, size_t reach) {
    return bin <= other + reach && other <= bin + reach;
}

static void add_scores(const BreathingSpectrum *spectrum, float *totals) {
    float logs[BREATHING_BINS];
    for (size_t bin = 0; bin < BREATHING_BINS; bin++) {
        float power = spectrum->power[bin];
        logs[bin] = power > QUIET_POWER ? logf((1 + power) / (1 + QUIET_POWER)) : 0;
    }
    size_t beat_bin = (size_t)lround(spectrum->beat_rate_bpm / BREATHING_BIN_BRPM);
    for (size_t bin = LOWEST_BIN, end = end_bin(spectrum); bin < end; bin++) {
        // At a fifth of the heart rate, the third harmonic is only the alias of the second.
        bool is_image = is_near(3 * bin + 2 * bin, beat_bin, PEAK_REACH + 1);
        totals[bin] += logs[bin] + SECOND_HARMONIC * harmonic_of(logs, bin, 2) +
                       (is_image ? 0 : THIRD_HARMONIC * harmonic_of(logs, bin, 3));
    }
}

static size_t best_bin(const float *totals) {
    size_t best = LOWEST_BIN;
    for (size_t bin = LOWEST_BIN; bin < END_BIN; bin++) {
        best = totals[bin] > totals[best] ? bin : best;
    }
    return best;
}

static void offer_move(float *totals, uint8_t *came_from, size_t from, size_t to) {
    if (totals[from] - MOVE_COST > totals[to]) {
        totals[to] = totals[from] - MOVE_COST;
        came_from[to] = came_from[from];
    }
}

// The path through the spectra that gathers the most power for the least movement.
static void follow_ridge(const BreathingSpectrum *spectra, Step *steps, size_t count) {
    float totals[END_BIN] = {0};
    for (size_t i = 0; i < count; i++) {
        size_t best = best_bin(totals);
        float highest = totals[best];
        for (size_t bin = LOWEST_BIN; bin < END_BIN; bin++) {
            bool jumps = totals[bin] < highest - JUMP_COST;
            steps[i].came_from[bin] = (uint8_t)(jumps ? best : bin);
            totals[bin] = jumps ? -JUMP_COST : totals[bin] - highest;
        }
        for (size_t bin = LOWEST_BIN + 1; bin < END_BIN; bin++) {
            offer_move(totals, steps[i].came_from, bin - 1, bin);
        }
        for (size_t bin = END_BIN - 1; bin > LOWEST_BIN; bin--) {
            offer_move(totals, steps[i].came_from, bin, bin - 1);
        }
        add_scores(&spectra[i], totals);
    }
    for (size_t i = count, bin = best_bin(totals); i-- > 0; bin = steps[i].came_from[bin]) {
        steps[i].bin = bin;
    }
}

static void read_peak(const BreathingSpectrum *spectrum, Step *step) {
    const float *power = spectrum->power;
    size_t top = step->bin;
    for (size_t bin = step->bin - 1; bin <= step->bin + 1; bin++) {
        top = power[bin] > power[top] ? bin : top;
    }
    double offset = stats_peak_offset(power[top - 1], power[top], power[top + 1]);
    step->rate_brpm = ((double)top + offset) * BREATHING_BIN_BRPM;
    step->height = power[step->bin] + SECOND_HARMONIC * harmonic_of(power, step->bin, 2);
    // A slow heart leaves few other bins, so one bin of ordinary noise is always counted in.
    double squares = 1;
    double count = 1;
    for (size_t bin = LOWEST_BIN, end = end_bin(spectrum); bin < end; bin++) {
        if (!is_near(bin, top, PEAK_REACH) && !is_near(bin, 2 * step->bin, PEAK_REACH)) {
            squares += power[bin] * power[bin];
            count++;
        }
    }
    step->background = sqrt(squares / count);
}

// `scratch` has room for a value for each step.
static double faded_height(const Step *steps, size_t count, float *scratch) {
    for (size_t i = 0; i < count; i++) {
        scratch[i] = (float)steps[i].height;
    }
    return FADED_SHARE * stats_quantile(scratch, count, STRONG_QUANTILE);
}

// A step without beats has no height, and so ends any run.
static double evidence_of(const Step *step, double faded) {
    return step->height > 0 ? fmin(log(step->height / (CLEAR_CONTRAST * step->background)),
                                   FADED_WEIGHT * log(step->height / faded))
                            : -INFINITY;
}

// Chooses the runs of steps with the most evidence, where each run costs LEAST_EVIDENCE.
static void mark_clear_runs(Step *steps, size_t count, double faded) {
    double inside = -INFINITY; // the best total with this step in a run
    double best = 0;
    for (size_t i = 0; i < count; i++) {
        steps[i].run_goes_on = inside > best - LEAST_EVIDENCE;
        inside = fmax(inside, best - LEAST_EVIDENCE) + evidence_of(&steps[i], faded);
        steps[i].best_ends_here = inside > best;
        best = fmax(best, inside);
    }
    bool is_in_run = false;
    for (size_t i = count; i-- > 0;) {
        steps[i].is_clear = is_in_run || steps[i].best_ends_here;
        is_in_run = steps[i].is_clear && steps[i].run_goes_on;
    }
}

// The rate at a position between steps, from those nearby that are on the same peak.
static double rate_at(const Step *steps, size_t count, double position) {
    size_t nearest = size_min((size_t)lround(fmax(position, 0)), count - 1);
    if (!steps[nearest].is_clear) {
        return NAN;
    }
    double sum = 0;
    double total = 0;
    size_t end = size_min(nearest + SMOOTHING_REACH + 1, count);
    for (size_t i = nearest - size_min(nearest, SMOOTHING_REACH); i < end; i++) {
        if (steps[i].is_clear && is_near(steps[i].bin, steps[nearest].bin, SAME_RIDGE)) {
            double weight = clamp(SMOOTHING_REACH + 0.5 - fabs((double)i - position), 0, 1);
            sum += weight * steps[i].rate_brpm;
            total += weight;
        }
    }
    return sum / total;
}

// `scratch` has room for a value for each second.
static bool fill_seconds(const Light *light, const Pulse *pulse, Series *series, float *scratch) {
    BreathingCues cues;
    if (!breathing_cues_create(light, pulse, &cues)) {
        return false;
    }
    size_t stride = (size_t)STEP_S * CUE_RATE_HZ;
    size_t count = (cues.count - 1) / stride + 1;
    BreathingSpectrum *spectra = calloc(count, sizeof *spectra);
    Step *steps = calloc(count, sizeof *steps);
    bool is_done =
        spectra != NULL && steps != NULL && breathing_spectra(&cues, stride, spectra, count);
    if (is_done) {
        follow_ridge(spectra, steps, count);
        for (size_t i = 0; i < count; i++) {
            read_peak(&spectra[i], &steps[i]);
        }
        mark_clear_runs(steps, count, faded_height(steps, count, scratch));
        for (Second *second = series->items; second < series->items + series->count; second++) {
            if (second->quality == QUALITY_GOOD) {
                second->resp_brpm =
                    rate_at(steps, count, (second->time_s - light->start_s) / STEP_S);
            }
        }
    }
    free(spectra);
    free(steps);
    breathing_cues_free(&cues);
    return is_done;
}

bool breathing_read(const Light *light, const Pulse *pulse, Series *series, double *rate_brpm) {
    *rate_brpm = NAN;
    size_t good_count = series_good_count(series);
    if (isnan(pulse->heart_rate_bpm) || good_count < BREATHING_SHORTEST_S) {
        return true;
    }
    float *rates = calloc(series->count, sizeof *rates);
    if (rates == NULL || !fill_seconds(light, pulse, series, rates)) {
        free(rates);
        return false;
    }
    size_t count = 0;
    for (size_t i = 0; i < series->count; i++) {
        if (!isnan(series->items[i].resp_brpm)) {
            rates[count++] = (float)series->items[i].resp_brpm;
        }
    }
    if ((double)count >= LEAST_CLEAR_SHARE * (double)good_count) {
        *rate_brpm = stats_median(rates, count);
    }
    free(rates);
    return true;
}
