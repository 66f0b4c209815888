#include "vitals/beats/rhythm.h"

#include "dsp/fft.h"
#include "dsp/simd.h"
#include "dsp/stats.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

// A third of the slope's rate still carries the second harmonic of the fastest pulse. The window
// is 7.7 s long, and a bin 1.95 bpm wide.
enum { THINNING = 3, WINDOW = 128, TRANSFORM = 512, BINS = TRANSFORM / 2 };
// The states of the path are the bins from 27 to 229 bpm.
enum { FIRST_BIN = 14, STATES = 104, WIDEST_STEP = 4 };

static const double SECOND_HARMONIC = 0.65;
static const double TILT_BPM = 500;
static const double STEP_COST = 0.05;
static const double JUMP_COST = 15;
static const double TALL = 0.35;
static const double COUNT_WEIGHT = 0.8;
static const double COUNT_WIDTH = 0.25;
static const double PROM2 = 0.5;
static const double TALLER = 0.7;
static const double VOTE_POWER = 0.5;
static const double VOTE_SKEW = 0.1;
static const double VOTE_FROM = 0.75;
static const double VOTE_TO = 0.97;
static const double KNEE = 2;
static const double OVER_MOST = 0.42;
static const double SLIDE_COST = 0.1;
static const double LEVEL_FLOOR = 0.02;

typedef struct {
    Fft *fft;
    float *thinned; // with half a window of zeros at either end
    float window[WINDOW];
    float tilt[BINS];
    float (*salience)[STATES];
    uint8_t (*came_from)[STATES];
    uint8_t *path;
} Tracker;

static double bin_period(double bin) {
    return TRANSFORM * THINNING / bin;
}

static inline float mean_of(const float *values, size_t first, size_t end) {
    float sum = 0;
    for (size_t k = first; k < end; k++) {
        sum += values[k];
    }
    return sum / (float)(end - first);
}

// Thins the slope and evens out its power, so that a burst does not take over a whole window.
static void thin(const Slope *slope, float *thinned) {
    enum { REACH = 12 };
    size_t count = slope->count / THINNING;
    const float *x = slope->value;
    float *power = thinned + count + WINDOW;
    for (size_t i = 0; i < count; i++, x += THINNING) {
        thinned[i] = x[0] + x[1] + x[2];
        power[i] = thinned[i] * thinned[i];
    }
    double sum = 0;
    for (size_t i = 0; i < count + REACH; i++) {
        sum += (i < count ? power[i] : 0) - (i > 2 * REACH ? power[i - 2 * REACH - 1] : 0);
        if (i >= REACH) {
            thinned[i - REACH] /= sqrtf((float)(sum / (2 * REACH + 1) / 9 + LEVEL_FLOOR));
        }
    }
}

VECTORISED static void take_magnitudes(const float *restrict bins, const float *restrict tilt,
                                       float *restrict magnitude) {
    float power[8] = {0};
    for (size_t k = 0; k < BINS; k++) {
        magnitude[k] =
            tilt[k] * sqrtf(bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1]);
    }
    for (size_t k = 0; k < BINS; k += 8) {
        for (size_t lane = 0; lane < 8; lane++) {
            power[lane] += magnitude[k + lane] * magnitude[k + lane];
        }
    }
    float total = 1e-9F;
    for (size_t lane = 0; lane < 8; lane++) {
        total += power[lane];
    }
    float unit = sqrtf(6 / total); // a lone sine becomes 1 high
    for (size_t k = 0; k < BINS; k++) {
        magnitude[k] *= unit;
    }
}

static void take_spectrum(Tracker *tracker, size_t second, float *magnitude) {
    const float *from = tracker->thinned + (second * SLOPE_RATE_HZ + SLOPE_RATE_HZ / 2) / THINNING;
    float *input = fft_input(tracker->fft);
    for (size_t i = 0; i < WINDOW; i++) {
        input[i] = from[i] * tracker->window[i];
    }
    take_magnitudes((const float *)fft_transform(tracker->fft), tracker->tilt, magnitude);
}

static float twin_likeness(const float *before, const float *here, int interval) {
    float product = 0, first = 0, second = 0;
    int lead = interval < 33 ? interval * 3 / 10 : 10;
    for (int i = -lead; i < interval - lead && i < 30; i++) {
        product += before[i] * here[i];
        first += before[i] * before[i];
        second += here[i] * here[i];
    }
    return product / sqrtf(first * second);
}

VECTORISED static void add_vote(float *salience, float bin, float weight) {
    for (int s = 0; s < STATES; s++) {
        float sum = ((float)(s + FIRST_BIN) + bin) * (float)COUNT_WIDTH / 2;
        float off = (float)(s + FIRST_BIN) - bin;
        salience[s] += weight * sum * sum / (sum * sum + off * off);
    }
}

static void vote(const Slope *slope, double tall, float (*salience)[STATES]) {
    const float *value = slope->value;
    size_t last = 0;
    for (size_t i = 10; i + 30 < slope->count; i++) {
        if (value[i] > tall && value[i] > value[i - 1] && value[i] >= value[i + 1]) {
            size_t interval = i - last;
            if (last > 0 && interval < 11 && value[i] < value[last]) {
                continue;
            }
            if (last > 0 && interval >= 11 && interval < 115) {
                double likeness = twin_likeness(value + last, value + i, (int)interval);
                likeness += VOTE_SKEW * (clamp(slope_skewness(slope, last, i), 0, 1) - 0.7);
                double weight = clamp((likeness - VOTE_FROM) / (VOTE_TO - VOTE_FROM), 0, 1);
                add_vote(salience[i / SLOPE_RATE_HZ], (float)bin_period((double)interval),
                         (float)(COUNT_WEIGHT * weight *
                                 pow((double)interval / SLOPE_RATE_HZ, VOTE_POWER)));
            }
            last = i;
        }
    }
}

VECTORISED static void score_rates(const float *restrict magnitude, float *restrict salience) {
    float knee = (float)KNEE * mean_of(magnitude, 0, BINS) + 1e-9F;
    for (size_t s = 0; s < STATES; s++) {
        float first = magnitude[s + FIRST_BIN];
        float second = magnitude[2 * (s + FIRST_BIN)];
        first = first / (first + knee);
        second = (float)SECOND_HARMONIC * second / (second + knee);
        float most = (float)OVER_MOST * first;
        salience[s] = 1.5F * (first + (second < most ? second : most));
    }
}

static size_t best_state(const float *total) {
    size_t best = 0;
    for (size_t s = 1; s < STATES; s++) {
        best = total[s] > total[best] ? s : best;
    }
    return best;
}

// One step of Viterbi's algorithm: the rate glides by a few bins, or jumps at a price.
VECTORISED static void advance_path(float *restrict total, const float *restrict salience,
                                    uint8_t *restrict came_from) {
    int leader = (int)best_state(total);
    float before[STATES + 2 * WIDEST_STEP];
    int from[STATES];
    for (int s = 0; s < STATES + 2 * WIDEST_STEP; s++) {
        before[s] = -INFINITY;
    }
    for (int s = 0; s < STATES; s++) {
        before[s + WIDEST_STEP] = total[s] - total[leader];
    }
    for (int s = 0; s < STATES; s++) {
        total[s] = (float)-JUMP_COST;
        from[s] = leader;
    }
    for (int step = -WIDEST_STEP; step <= WIDEST_STEP; step++) {
        float cost = (float)STEP_COST * (float)(step * step) + (float)SLIDE_COST * (float)abs(step);
        for (int s = 0; s < STATES; s++) {
            float reached = before[s + WIDEST_STEP + step] - cost;
            int is_better = -(reached > total[s]);
            from[s] = (is_better & (s + step)) | (~is_better & from[s]);
            total[s] = reached > total[s] ? reached : total[s];
        }
    }
    for (int s = 0; s < STATES; s++) {
        total[s] += salience[s];
        came_from[s] = (uint8_t)from[s];
    }
}

static float line_ratio(const float *magnitude, size_t bin) {
    enum { NEAR = 6, FAR = 18, LOWEST_BIN = 6 };
    float below = mean_of(magnitude, size_max(bin, FAR + LOWEST_BIN) - FAR, bin - NEAR + 1);
    float above = mean_of(magnitude, bin + NEAR, size_min(bin + FAR + 1, BINS));
    return magnitude[bin] / (sqrtf((below * below + above * above) / 2) + 0.01F);
}

static float prominence(const float *magnitude, size_t bin) {
    return logf(line_ratio(magnitude, bin) +
                (float)PROM2 *
                    fminf(line_ratio(magnitude, 2 * bin), 2 * line_ratio(magnitude, bin)) +
                1e-3F);
}

static void follow(Tracker *tracker, const Slope *slope, Rhythm *rhythm) {
    float total[STATES] = {0};
    vote(slope, TALL, tracker->salience);
    vote(slope, TALLER, tracker->salience);
    float magnitude[BINS];
    for (size_t second = 0; second < slope->seconds; second++) {
        float salience[STATES];
        take_spectrum(tracker, second, magnitude);
        score_rates(magnitude, salience);
        for (size_t s = 0; s < STATES; s++) {
            salience[s] += tracker->salience[second][s];
        }
        advance_path(total, salience, tracker->came_from[second]);
    }
    size_t state = best_state(total);
    for (size_t second = slope->seconds; second-- > 0;) {
        float salience[STATES];
        take_spectrum(tracker, second, magnitude);
        score_rates(magnitude, salience);
        double bin = (double)(state + FIRST_BIN);
        if (state > 0 && state + 1 < STATES) {
            bin += stats_peak_offset(salience[state - 1], salience[state], salience[state + 1]);
        }
        rhythm->period[second] = (float)bin_period(bin);
        rhythm->prominence[second] = prominence(magnitude, state + FIRST_BIN);
        state = tracker->came_from[second][state];
    }
}

bool rhythm_track(const Slope *slope, Rhythm *rhythm) {
    *rhythm = (Rhythm){slope->seconds, calloc(slope->seconds, sizeof(float)),
                       calloc(slope->seconds, sizeof(float))};
    Tracker tracker = {.fft = fft_create(TRANSFORM),
                       .thinned = calloc(2 * (slope->count / THINNING + WINDOW), sizeof(float)),
                       .salience = calloc(slope->seconds, STATES * sizeof(float)),
                       .came_from = calloc(slope->seconds, STATES)};
    bool has_memory = rhythm->period != NULL && rhythm->prominence != NULL && tracker.fft != NULL &&
                      tracker.thinned != NULL && tracker.came_from != NULL;
    if (has_memory) {
        for (size_t i = 0; i < WINDOW; i++) {
            tracker.window[i] = (float)(0.5 - 0.5 * cos(2 * M_PI * ((double)i + 0.5) / WINDOW));
        }
        for (size_t k = 0; k < BINS; k++) {
            double bpm = 60 * SLOPE_RATE_HZ * (double)k / (TRANSFORM * THINNING);
            tracker.tilt[k] = (float)(1 / sqrt(1 + bpm * bpm / (TILT_BPM * TILT_BPM)));
        }
        thin(slope, tracker.thinned + WINDOW / 2);
        follow(&tracker, slope, rhythm);
    }
    fft_destroy(tracker.fft);
    free(tracker.thinned);
    free(tracker.salience);
    free(tracker.came_from);
    return has_memory;
}

void rhythm_free(Rhythm *rhythm) {
    free(rhythm->period);
    free(rhythm->prominence);
    *rhythm = (Rhythm){0};
}
