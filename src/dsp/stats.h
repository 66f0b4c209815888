// Order statistics and moments. Each gives NaN for too few values. No value may be NaN.
#pragma once

#include <math.h>
#include <stddef.h>

double stats_mean(const float *values, size_t count);

// The sample standard deviation.
double stats_deviation(const float *values, size_t count);

// Interpolates between neighbours, for a fraction from 0 to 1. Reorders the values.
double stats_quantile(float *values, size_t count, double fraction);

// Reorders the values.
double stats_median(float *values, size_t count);

// Where the parabola through three equally spaced values peaks: -0.5 to 0.5 from the middle one.
double stats_peak_offset(double before, double peak, double after);

// Puts a value after the `count` that there are, unless it is NaN. Returns how many there are then.
static inline size_t stats_append(float *values, size_t count, double value) {
    values[count] = (float)value;
    return isnan(value) ? count : count + 1;
}

static inline double clamp(double value, double low, double high) {
    return value < low ? low : value > high ? high : value;
}
