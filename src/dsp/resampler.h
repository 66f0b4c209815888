// A low-pass filter and a change of rate in one, for several signals in step.
#pragma once

#include "base/array.h"

typedef struct {
    double in_rate_hz, out_rate_hz;
    double pass_hz, stop_hz, attenuation_db;
    double first_input_s; // when the first input lies, with the first output at 0; under 2 outputs
    size_t signal_count;
    // For signals with strong tones outside the pass band, which would splash if cut off: the ends
    // are continued by prediction, and any output that a gap touches is NaN. Otherwise the nearest
    // value is held at ends and gaps, and a gap stays as wide as it was.
    bool has_interference;
} ResamplerDesign;

typedef struct Resampler Resampler;

// A plain change of rate, which leaves the samples as they are where the rates are equal.
ResamplerDesign resampler_plain(double in_rate_hz, double out_rate_hz, size_t signal_count);

// NULL when memory runs out.
Resampler *resampler_create(const ResamplerDesign *design);

// Takes `count` values of each signal, and appends to each of `outputs` what is ready.
// False when memory runs out.
bool resampler_process(Resampler *resampler, const float *const *inputs, size_t count,
                       FloatArray *outputs);

// Appends the rest, up to the output at last_s. That must be within an input and output of the end.
bool resampler_finish(Resampler *resampler, double last_s, FloatArray *outputs);

void resampler_destroy(Resampler *resampler);
