#include "frontend/delivery.h"

#include "dsp/simd.h"

#include <math.h>
#include <stdlib.h>

// In double, whose squares neither overflow nor vanish.
VECTORISED static void take_magnitudes(const float *x, const float *y, size_t count,
                                       float *restrict amplitude) {
    for (size_t i = 0; i < count; i++) {
        amplitude[i] = (float)sqrt((double)x[i] * x[i] + (double)y[i] * y[i]);
    }
}

// Time slots on several channels come out at slightly different moments.
static size_t common_count(const FloatArray *signals, size_t signal_count) {
    size_t count = SIZE_MAX;
    for (size_t i = 0; i < signal_count; i++) {
        count = size_min(count, signals[i].count);
    }
    return count;
}

static void consume(FloatArray *signals, size_t signal_count, size_t count) {
    for (size_t i = 0; i < signal_count; i++) {
        signal_drop(&signals[i], count);
    }
}

static bool resample(Delivery *delivery, size_t signal_count, double rate_hz, double last_s) {
    if (delivery->resampler == NULL) {
        ResamplerDesign design = resampler_plain(LIGHT_RATE_HZ, rate_hz, signal_count);
        delivery->resampler = resampler_create(&design);
    }
    const float *signals[2 * MOST_LANES] = {0};
    for (size_t i = 0; i < signal_count; i++) {
        signals[i] = delivery->inputs[i].items;
    }
    size_t count = common_count(delivery->inputs, signal_count);
    if (delivery->resampler == NULL ||
        !resampler_process(delivery->resampler, signals, count, delivery->resampled)) {
        return false;
    }
    consume(delivery->inputs, signal_count, count);
    return isnan(last_s) || resampler_finish(delivery->resampler, last_s, delivery->resampled);
}

bool delivery_flush(Delivery *delivery, const FrontEnd *front, double last_s, Error *error) {
    size_t signal_count = delivery->signals_per_lane * front->lane_count;
    bool is_resampled = front->out_rate_hz != LIGHT_RATE_HZ;
    if (is_resampled && !resample(delivery, signal_count, front->out_rate_hz, last_s)) {
        return fail_memory(error);
    }
    FloatArray *signals = is_resampled ? delivery->resampled : delivery->inputs;
    LightBlock block = {.start_s =
                            delivery->start_s + (double)delivery->delivered / front->out_rate_hz,
                        .count = common_count(signals, signal_count)};
    if (block.count == 0) {
        return true;
    }
    if (!array_reserve(&delivery->amplitudes, front->lane_count * block.count)) {
        return fail_memory(error);
    }
    for (size_t lane = 0; lane < front->lane_count; lane++) {
        const FloatArray *own = &signals[delivery->signals_per_lane * lane];
        block.amplitude[lane] = own[0].items;
        if (delivery->signals_per_lane == 2) {
            float *amplitude = delivery->amplitudes.items + lane * block.count;
            take_magnitudes(own[0].items, own[1].items, block.count, amplitude);
            block.amplitude[lane] = amplitude;
            block.x[lane] = delivery->with_phase ? own[0].items : NULL;
            block.y[lane] = delivery->with_phase ? own[1].items : NULL;
        }
    }
    bool is_taken = delivery->sink.take(delivery->sink.context, front, &block, error);
    delivery->delivered += (int64_t)block.count;
    consume(signals, signal_count, block.count);
    return is_taken;
}

void delivery_free(Delivery *delivery) {
    for (size_t i = 0; i < COUNT_OF(delivery->inputs); i++) {
        free(delivery->inputs[i].items);
        free(delivery->resampled[i].items);
    }
    free(delivery->amplitudes.items);
    resampler_destroy(delivery->resampler);
}
