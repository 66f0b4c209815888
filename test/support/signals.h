// Made-up captures for tests: samples from a formula, as a source that reads like a file.
#pragma once

#include "frontend/pipeline.h"

#include <math.h>

typedef double Formula(double time_s, size_t channel);

static inline double tone(double frequency_hz, double time_s) {
    return sin(2 * M_PI * frequency_hz * time_s);
}

// Close it with source_close.
Source *formula_source(Formula *formula, size_t channel_count, double rate_hz, double duration_s);

// All that a pipeline has delivered.
typedef struct {
    FrontEnd front;
    Warnings warnings;
    double start_s;
    size_t count;
    FloatArray amplitude[4], x[4], y[4];
} Delivered;

LightSink delivered_sink(Delivered *delivered);

// Runs the source through the pipeline, and closes it.
void deliver(Source *source, SignalOptions options, Delivered *delivered);

// The largest difference from `wanted` between two times. Any NaN there gives NaN.
double worst_error(const Delivered *delivered, const FloatArray *values, double wanted,
                   double from_s, double to_s);

void delivered_free(Delivered *delivered);
