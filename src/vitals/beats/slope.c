#include "vitals/beats/slope.h"

#include "dsp/biquad.h"
#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Keeps the upstroke's shape; above this a slope is mostly noise.
static const double SMOOTHING_HZ = 6.3;
// In typical upstrokes. No beat is steeper, and a knock must not drown its neighbours.
static const double STEEPEST = 3;
// The weight of the wave's skewness beside the slope's in finding the polarity. It decides when the
// pulse is fast, and when a sensor's high-pass has made the fall the steeper side.
static const double PEAK_SKEW_WEIGHT = 0.9;
// The pole of a leaky integrator, with its corner at 0.4 Hz.
static const float LEVEL_MEMORY = 0.95F;
// Two positive waves are taken for light, which a beat dims, unless upward evidence exceeds this.
static const double CLEARLY_UP = 0.4;

// The scale is a median over this many seconds either side, and so follows a step in the gain.
enum { SCALE_REACH_S = 4 };
// The baseline's own slope is the mean over this many samples either side.
enum { DRIFT_REACH = SLOPE_RATE_HZ };
// Samples of the light that make one of the slope.
enum { KERNEL = 8 };
enum { SKEW_BLOCK = SKEW_BLOCK_S * SLOPE_RATE_HZ };

_Static_assert(LIGHT_RATE_HZ == 2 * SLOPE_RATE_HZ, "differentiate halves the rate");

// The kernel has a sixfold null at 50 Hz, or halving the rate would alias mains hum to the pulse.
static void differentiate(const FloatArray *light, Slope *slope) {
    for (size_t i = 0; i < slope->count; i++) {
        const float *x = light->items + 2 * i;
        slope->value[i] =
            ((x[7] - x[0]) + 5 * (x[6] - x[1]) + 9 * (x[5] - x[2]) + 5 * (x[4] - x[3])) / 64;
    }
}

static void blank(const SpanList *breaks, Slope *slope) {
    for (size_t s = 0; s < breaks->count; s++) {
        double from = (breaks->items[s].start_s - slope->start_s) * SLOPE_RATE_HZ;
        double to = (breaks->items[s].end_s - slope->start_s) * SLOPE_RATE_HZ;
        size_t end = (size_t)clamp(to + 1, 0, (double)slope->count);
        for (size_t i = (size_t)clamp(from, 0, (double)end); i < end; i++) {
            slope->value[i] = NAN;
        }
    }
}

// Subtracts the mean around each sample, weighted by a triangle. `spare` is as long as the slope.
static void remove_drift(Slope *slope, float *spare) {
    for (size_t pass = 0; pass < 2; pass++) {
        const float *from = pass == 0 ? slope->value : spare;
        double sum = 0;
        for (size_t i = 0; i < size_min(DRIFT_REACH, slope->count); i++) {
            sum += from[i];
        }
        for (size_t i = 0; i < slope->count; i++) {
            sum += (i + DRIFT_REACH < slope->count ? from[i + DRIFT_REACH] : 0) -
                   (i > DRIFT_REACH ? from[i - DRIFT_REACH - 1] : 0);
            size_t taken = size_min(i, DRIFT_REACH) + size_min(slope->count - i, DRIFT_REACH + 1);
            float mean = (float)sum / (float)taken;
            if (pass == 0) {
                spare[i] = mean;
            } else if (!slope->broken[i]) {
                slope->value[i] -= mean;
            }
        }
    }
}

// Two seconds hold an upstroke even at 30 bpm, so their steepest slope is the unit.
static void measure_scale(const Slope *slope, float sign, float *steepest, float *scale) {
    for (size_t s = 0; s < slope->seconds; s++) {
        size_t middle = s * SLOPE_RATE_HZ + SLOPE_RATE_HZ / 2;
        size_t end = size_min(size_max(middle, SLOPE_RATE_HZ) + SLOPE_RATE_HZ, slope->count);
        float most = 0;
        for (size_t i = end - size_min(end, 2 * (size_t)SLOPE_RATE_HZ); i < end; i++) {
            float value = sign == 0 ? fabsf(slope->value[i]) : sign * slope->value[i];
            most = value > most ? value : most;
        }
        steepest[s] = most;
    }
    for (size_t s = 0; s < slope->seconds; s++) {
        float near[2 * SCALE_REACH_S + 1];
        size_t count = 0;
        size_t end = size_min(s + SCALE_REACH_S + 1, slope->seconds);
        for (size_t k = s - size_min(s, SCALE_REACH_S); k < end; k++) {
            near[count] = steepest[k];
            count += steepest[k] > 0;
        }
        scale[s] = count > 0 ? (float)stats_quantile(near, count, 0.4) : 1;
    }
}

// Divides by the scale, which runs straight from the middle of one second to that of the next.
static void normalise(Slope *slope, float sign, const float *scale) {
    float limit = (float)STEEPEST;
    for (size_t s = 0; s <= slope->seconds; s++) {
        float before = scale[s - (s > 0)];
        float after = scale[s - (s == slope->seconds)];
        size_t end = size_min(s * SLOPE_RATE_HZ + SLOPE_RATE_HZ / 2, slope->count);
        size_t first = s > 0 ? s * SLOPE_RATE_HZ - SLOPE_RATE_HZ / 2 : 0;
        float *value = slope->value + size_min(first, end);
        for (int i = 0; i < (int)(end - size_min(first, end)); i++) {
            float share = (float)i / SLOPE_RATE_HZ;
            float scaled = sign * value[i] / (before * (1 - share) + after * share);
            scaled = scaled < limit ? scaled : limit;
            value[i] = scaled > -limit ? scaled : -limit;
        }
    }
}

// In one pass, which is exact enough for values within a few units of 0.
static double skewness(const float *values, size_t count) {
    double sum = 0;
    double squares = 0;
    double cubes = 0;
    for (size_t i = 0; i < count; i++) {
        double value = values[i];
        sum += value;
        squares += value * value;
        cubes += value * value * value;
    }
    double mean = sum / (double)count;
    double variance = squares / (double)count - mean * mean;
    double third = cubes / (double)count - mean * (3 * variance + mean * mean);
    return variance > 1e-9 ? third / (variance * sqrt(variance)) : 0;
}

double slope_skewness(const Slope *slope, size_t first, size_t end) {
    return skewness(slope->value + first, end - first);
}

// Integrates the slope with a leak, forwards and backwards, so that peaks keep their shape.
static void integrate(const float *slope, size_t count, float *level) {
    float height = 0;
    for (size_t i = 0; i < count; i++) {
        level[i] = height = LEVEL_MEMORY * height + slope[i];
    }
    height = 0;
    for (size_t i = count; i-- > 0;) {
        height = LEVEL_MEMORY * height - slope[i];
        level[i] += height;
    }
}

double slope_peak_skewness(const Slope *slope, size_t first, size_t end) {
    float level[SKEW_BLOCK];
    integrate(slope->value + first, end - first, level);
    return skewness(level, end - first);
}

// Blood arrives fast and drains slowly, and its peaks are narrower than its troughs. Each block
// votes from -1 to 1, so that no knock outvotes the rest.
static double upward_evidence(const Slope *slope) {
    double sum = 0;
    double blocks = 0;
    for (size_t first = 0; first < slope->count; first += SKEW_BLOCK) {
        size_t count = size_min(SKEW_BLOCK, slope->count - first);
        double vote = slope_skewness(slope, first, first + count) +
                      PEAK_SKEW_WEIGHT * slope_peak_skewness(slope, first, first + count);
        sum += (double)count * clamp(vote, -1, 1);
        blocks += (double)count;
    }
    return sum / blocks;
}

static bool looks_like_light(const Light *light) {
    bool is_positive = light->led_count > 1;
    for (size_t led = 0; is_positive && led < light->led_count; led++) {
        size_t negative = 0;
        for (size_t i = 0; i < light->led[led].count; i++) {
            negative += light->led[led].items[i] < 0;
        }
        is_positive = negative < light->led[led].count / 20;
    }
    return is_positive;
}

static Polarity find_polarity(const Light *light, const Slope *slope) {
    if (light->is_detected) {
        return POLARITY_DOWN;
    }
    double needed = looks_like_light(light) ? CLEARLY_UP : 0;
    return upward_evidence(slope) > needed ? POLARITY_UP : POLARITY_DOWN;
}

bool slope_take(const Light *light, Led led, const SpanList *breaks, Polarity polarity,
                Slope *slope) {
    size_t count = (light->led[led].count - KERNEL) / 2 + 1;
    size_t seconds = (count + SLOPE_RATE_HZ - 1) / SLOPE_RATE_HZ;
    *slope = (Slope){.start_s = light_time_s(light, (KERNEL - 1) / 2.0),
                     .count = count,
                     .value = calloc(count, sizeof(float)),
                     .broken = calloc(count, sizeof(bool)),
                     .seconds = seconds,
                     .scale = calloc(seconds, sizeof(float))};
    float *spare = calloc(count, sizeof *spare);
    if (slope->value == NULL || slope->broken == NULL || slope->scale == NULL || spare == NULL) {
        free(spare);
        return false;
    }
    differentiate(&light->led[led], slope);
    blank(breaks, slope);
    Biquad smoothing = biquad_low_pass(SMOOTHING_HZ, SLOPE_RATE_HZ);
    biquad_zero_phase(&smoothing, 1, slope->value, count);
    for (size_t i = 0; i < count; i++) {
        slope->broken[i] = !isfinite(slope->value[i]);
        slope->value[i] = slope->broken[i] ? 0 : slope->value[i];
    }

    // Knocks are limited first, or the drift taken from them would spread into good beats.
    measure_scale(slope, 0, spare, slope->scale);
    normalise(slope, 1, slope->scale);
    remove_drift(slope, spare);
    slope->polarity = polarity == POLARITY_AUTO ? find_polarity(light, slope) : polarity;
    float sign = slope->polarity == POLARITY_UP ? 1 : -1;
    float *rest = spare + seconds;
    measure_scale(slope, sign, spare, rest);
    normalise(slope, sign, rest);
    for (size_t s = 0; s < seconds; s++) {
        slope->scale[s] *= rest[s];
    }
    free(spare);
    return true;
}

bool slope_is_broken(const Slope *slope, double from, double to) {
    return from < 0 || to >= (double)slope->count ||
           memchr(slope->broken + (size_t)from, true, (size_t)to - (size_t)from + 1) != NULL;
}

void slope_free(Slope *slope) {
    free(slope->value);
    free(slope->broken);
    free(slope->scale);
    *slope = (Slope){0};
}
