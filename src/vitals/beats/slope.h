// The smoothed derivative of one LED's light, scaled so that a typical upstroke is 1 high. Beats
// are sought in it because a step or a knock stays local there, where a high-pass would ring.
#pragma once

#include "vitals/beats/result.h"

enum { SLOPE_RATE_HZ = 50 };

typedef struct {
    double start_s; // sample i lies at start_s + i / SLOPE_RATE_HZ
    size_t count;
    float *value;   // 0 where `broken` is set
    bool *broken;   // nothing was measured here
    size_t seconds; // whole or begun
    float *scale;   // for each second, the typical upstroke that was divided out
    Polarity polarity;
} Slope;

// Needs a second of light. Leaves out breaks and what is not finite. False when memory runs out.
bool slope_take(const Light *light, Led led, const SpanList *breaks, Polarity polarity,
                Slope *slope);

// Of the samples from `first` up to `end`: positive where rises are steeper than falls, and near 0
// for noise of any colour.
double slope_skewness(const Slope *slope, size_t first, size_t end);

// The same for the wave itself, over SKEW_BLOCK_S at most: positive where peaks are narrower than
// troughs. A sensor's high-pass moves a pulse's skew from its slope to here.
enum { SKEW_BLOCK_S = 4 };
double slope_peak_skewness(const Slope *slope, size_t first, size_t end);

// Whether any sample between two positions is broken or lies outside the capture.
bool slope_is_broken(const Slope *slope, double from, double to);

static inline bool is_peak_above(const float *value, float least) {
    return value[0] > least && value[0] > value[-1] && value[0] >= value[1];
}

static inline double slope_time_s(const Slope *slope, double position) {
    return slope->start_s + position / SLOPE_RATE_HZ;
}

void slope_free(Slope *slope);
