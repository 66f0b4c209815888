// Delivers the light to its sink: resamples it to the output rate, and takes magnitudes of X and Y.
#pragma once

#include "dsp/resampler.h"
#include "frontend/front_end.h"

// Set the first four; the rest starts as zeros.
typedef struct {
    LightSink sink;
    double start_s;
    bool with_phase;
    size_t signals_per_lane;
    FloatArray inputs[2 * MOST_LANES]; // for the stage to append to, at LIGHT_RATE_HZ
    Resampler *resampler;
    FloatArray resampled[2 * MOST_LANES], amplitudes;
    int64_t delivered;
} Delivery;

// Hands the inputs to the sink. `last_s` is NaN until the end, and then the last frame's time.
bool delivery_flush(Delivery *delivery, const FrontEnd *front, double last_s, Error *error);

void delivery_free(Delivery *delivery);
