#include "vitals/beats/rate_scores.h"

#include "dsp/simd.h"
#include "dsp/stats.h"

#include <math.h>

// A line's strength levels off above this many mean magnitudes. A weak pulse with its harmonics can
// then hold its own against the stronger line of a runner's steps.
static const float KNEE = 1.4F;
// The second harmonic counts for at most this share of the fundamental, or half of any rate would
// score as well as the rate.
static const float SECOND_WEIGHT = 2;
static const float SECOND_SHARE = 0.8F;
// A line at three times a rate speaks for it. One at 1.5 times says that it is itself a harmonic.
static const float THIRD_WEIGHT = 0.5F;

// Running makes strong, pure lines without a pulse's skew, and no runner's heart is slow. Slow
// rates then lose score, so that the swing of the arms does not pass for the pulse.
static const double RUNNING_SKEW = 1;
static const double RUNNING_PURITY = 1.2;
enum { RESTING_BIN = 43, RUNNING_BIN = 56 }; // 84 and 109 bpm

// A line is alone if this share of the power lies within this many bins of its top.
static const double LONE_SHARE = 0.9;
enum { LINE_BINS = 6 };

// From 0, for a wave with a pulse's skew, to 1, in the block that starts at this second.
static double symmetry_from(const Slope *slope, size_t second) {
    size_t end = size_min((second + SKEW_BLOCK_S) * SLOPE_RATE_HZ, slope->count);
    size_t first = end - size_min(end, (size_t)SKEW_BLOCK_S * SLOPE_RATE_HZ);
    double skew = fabs(slope_skewness(slope, first, end));
    if (skew < RUNNING_SKEW) {
        skew = fmax(skew, 1.5 * slope_peak_skewness(slope, first, end));
    }
    return clamp(1 - skew / RUNNING_SKEW, 0, 1);
}

static bool is_lone_line(const uint16_t *magnitude) {
    size_t top = 0;
    for (size_t bin = 1; bin < SPECTROGRAM_BINS; bin++) {
        top = magnitude[bin] > magnitude[top] ? bin : top;
    }
    double power = 0;
    size_t end = size_min(top + LINE_BINS + 1, SPECTROGRAM_BINS);
    for (size_t bin = top - size_min(top, LINE_BINS); bin < end; bin++) {
        power += (double)magnitude[bin] * magnitude[bin];
    }
    return power > LONE_SHARE * SPECTROGRAM_BINS * SPECTROGRAM_RMS * SPECTROGRAM_RMS;
}

static inline float least(float a, float b) {
    return a < b ? a : b;
}

// Gives the mean magnitude.
VECTORISED static float measure_lines(const uint16_t *restrict magnitude, float *restrict line) {
    int sum = 0;
    for (int bin = 0; bin < SPECTROGRAM_BINS; bin++) {
        sum += magnitude[bin];
    }
    float mean = 1 + (float)sum / SPECTROGRAM_BINS;
    for (int bin = 0; bin < SPECTROGRAM_BINS; bin++) {
        line[bin] = (float)magnitude[bin] / ((float)magnitude[bin] + KNEE * mean);
    }
    return mean;
}

VECTORISED static void score_rates(const float *restrict line, float running,
                                   float *restrict scores) {
    for (int bin = SLOWEST_BIN; bin < SLOWEST_BIN + RATE_COUNT; bin++) {
        float own = line[bin];
        float between = (line[3 * bin / 2] + line[(3 * bin + 1) / 2]) / 2;
        float fast = (float)(bin - RESTING_BIN) / (RUNNING_BIN - RESTING_BIN);
        scores[bin - SLOWEST_BIN] =
            own + SECOND_WEIGHT * least(line[2 * bin], SECOND_SHARE * own) +
            THIRD_WEIGHT * (least(own, line[3 * bin]) - least(own, between)) +
            running * least(fast > 0 ? fast : 0, 1);
    }
}

void rate_scores_take(const Slope *slope, const Spectrogram *spectrogram, RateColumn *columns) {
    float line[3 * (SLOWEST_BIN + RATE_COUNT)] = {0}; // reaches past the top of the spectrum
    double symmetry = 0;
    for (size_t second = 0; second < slope->seconds; second++) {
        symmetry = second % SKEW_BLOCK_S == 0 ? symmetry_from(slope, second) : symmetry;
        // 1 for a flat spectrum, and more as its power gathers in lines.
        double purity =
            SPECTROGRAM_RMS / (double)measure_lines(spectrogram->magnitude[second], line);
        RateColumn *column = &columns[second];
        column->is_lone_line = symmetry > 0 && is_lone_line(spectrogram->magnitude[second]);
        double running = column->is_lone_line ? 0 : symmetry * clamp(purity - RUNNING_PURITY, 0, 1);
        score_rates(line, (float)running, column->score);
    }
}
