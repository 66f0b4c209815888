// A stretch of the carriers as they leave the mixer, where a break is still only milliseconds wide.
#pragma once

#include "dsp/light.h"

#include <complex.h>

typedef struct {
    const float *x, *y;
    // By how much the reference turned more than a steady one of `carrier_hz`, up to each sample
    // from the one before, in radians.
    const float *steering;
    double carrier_hz;
} Trace;

typedef struct {
    Trace traces[LED_COUNT];
    size_t led_count;
    size_t block; // samples in 50 ms, whose mean has a null on the nearest line that is allowed
    size_t step;  // frames of the capture for each sample
    double frame_rate_hz;
} Traces;

// Samples from `first` up to, but without, `end`.
typedef struct {
    size_t first, end;
} Stretch;

static inline double complex trace_at(const Trace *trace, size_t index) {
    return trace->x[index] + I * trace->y[index];
}

static inline double complex trace_mean(const Trace *trace, size_t first, size_t count) {
    float x = 0;
    float y = 0;
    for (size_t i = first; i < first + count; i++) {
        x += trace->x[i];
        y += trace->y[i];
    }
    return (x + I * y) / (double)count;
}

// From one sample to another, which may be earlier.
static inline double trace_steering(const Trace *trace, size_t from, size_t to) {
    double sum = 0;
    for (size_t i = size_min(from, to) + 1; i <= size_max(from, to); i++) {
        sum += trace->steering[i];
    }
    return to > from ? sum : -sum;
}

static inline double power_of(double complex value) {
    return creal(value) * creal(value) + cimag(value) * cimag(value);
}
