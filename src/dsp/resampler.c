// A polyphase Kaiser filter. Each output takes the set of taps made for the nearest of a number of
// positions between two inputs; sets are made when first needed, as common rates use only a few.
#include "dsp/resampler.h"

#include "base/constants.h"
#include "dsp/kernel.h"
#include "dsp/linear_prediction.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// Positions per cycle of the stop frequency. Their rounding adds noise 80 dB under a pulse.
static const double POSITIONS_PER_CYCLE = 1500;
// Inputs that are taken in between two moves of the history.
enum { INTAKE = 1024 };

struct Resampler {
    ResamplerDesign design;
    Kernel kernel;
    size_t length, position_count;
    size_t margin; // values made up before the first input and after the last
    float *taps;   // a set for each position
    bool *is_made;
    float *history; // `capacity` values for each signal
    size_t capacity, held;
    int64_t first_held; // the input number of the oldest value, negative in the margin
    int64_t output_count;
    bool has_started;
};

ResamplerDesign resampler_plain(double in_rate_hz, double out_rate_hz, size_t signal_count) {
    // A cut-off at half the input's rate makes an interpolator that passes through its samples.
    bool is_slower = out_rate_hz < 0.99 * in_rate_hz;
    return (ResamplerDesign){
        .in_rate_hz = in_rate_hz,
        .out_rate_hz = out_rate_hz,
        .pass_hz = is_slower ? 0.2 * out_rate_hz : 0.35 * in_rate_hz,
        .stop_hz = is_slower ? 0.5 * out_rate_hz : 0.65 * in_rate_hz,
        .attenuation_db = 70,
        .signal_count = signal_count,
    };
}

Resampler *resampler_create(const ResamplerDesign *design) {
    Resampler *resampler = calloc(1, sizeof *resampler);
    if (resampler == NULL) {
        return NULL;
    }
    double transition = 2 * PI * (design->stop_hz - design->pass_hz) / design->in_rate_hz;
    size_t length = kernel_padded((size_t)((design->attenuation_db - 7.95) / 2.285 / transition));
    size_t margin = length / 2 + 3 + (size_t)(2 * design->in_rate_hz / design->out_rate_hz);
    *resampler = (Resampler){
        .design = *design,
        .kernel = kernel_fastest(KERNEL_WIDEST),
        .length = length,
        .position_count = (size_t)ceil(POSITIONS_PER_CYCLE * design->stop_hz / design->in_rate_hz),
        .margin = margin,
        .capacity = 2 * margin + length + size_max(length, INTAKE),
        .held = margin,
        .first_held = -(int64_t)margin,
    };
    resampler->taps = kernel_allocate(resampler->position_count * length);
    resampler->is_made = calloc(resampler->position_count, sizeof(bool));
    resampler->history = calloc(design->signal_count * resampler->capacity, sizeof(float));
    if (resampler->taps == NULL || resampler->is_made == NULL || resampler->history == NULL) {
        resampler_destroy(resampler);
        return NULL;
    }
    return resampler;
}

// The Bessel function I0 of the square root, by its series. Terms past these are under 10^-12 of
// the sum, for any attenuation that floats can hold.
static double bessel_i0_of_root(double square) {
    enum { TERMS = 28 };
    double sum = 1;
#pragma GCC unroll 28
    for (int k = TERMS; k > 0; k--) {
        sum = 1 + sum * (square * (0.25 / (k * k)));
    }
    return sum;
}

static void make_taps(const Resampler *resampler, double fraction, float *taps) {
    const ResamplerDesign *design = &resampler->design;
    double beta = 0.1102 * (design->attenuation_db - 8.7);
    double cutoff = PI * (design->pass_hz + design->stop_hz) / design->in_rate_hz;
    double half = (double)resampler->length / 2;
    double sum = 0;
    for (size_t i = 0; i < resampler->length; i++) {
        double distance = (double)i + 1 - half - fraction;
        double sinc = distance == 0 ? cutoff : sin(cutoff * distance) / distance;
        taps[i] = (float)(sinc * bessel_i0_of_root(beta * beta *
                                                   (1 - distance * distance / (half * half))));
        sum += taps[i];
    }
    for (size_t i = 0; i < resampler->length; i++) {
        taps[i] = (float)(taps[i] / sum);
    }
}

static float *history_of(const Resampler *resampler, size_t signal) {
    return resampler->history + signal * resampler->capacity;
}

// Sums differences from the nearest input, so that a flat run stays exactly flat.
static float filter_holding(const float *taps, const float *inputs, size_t length, size_t nearest) {
    float sum = 0;
    float held = 0;
    for (size_t i = nearest; i-- > 0 && !isnan(inputs[nearest]);) {
        held = isnan(inputs[i]) ? held : inputs[i] - inputs[nearest];
        sum += taps[i] * held;
    }
    held = 0;
    for (size_t i = nearest + 1; i < length && !isnan(inputs[nearest]); i++) {
        held = isnan(inputs[i]) ? held : inputs[i] - inputs[nearest];
        sum += taps[i] * held;
    }
    return inputs[nearest] + sum;
}

static void append_output(Resampler *resampler, size_t start, size_t position,
                          FloatArray *outputs) {
    size_t length = resampler->length;
    float *taps = resampler->taps + position * length;
    if (!resampler->is_made[position]) {
        make_taps(resampler, (double)position / (double)resampler->position_count, taps);
        resampler->is_made[position] = true;
    }
    size_t paired = resampler->design.has_interference ? resampler->design.signal_count / 2 * 2 : 0;
    size_t signal = 0;
    while (signal < paired) {
        float sums[8];
        size_t count = size_min(paired - signal, COUNT_OF(sums));
        resampler->kernel.filter_runs(taps, length, history_of(resampler, signal) + start,
                                      resampler->capacity, count, sums);
        for (size_t i = 0; i < count; i++, signal++) {
            outputs[signal].items[outputs[signal].count++] = sums[i];
        }
    }
    size_t nearest = length / 2 - (2 * position < resampler->position_count);
    for (; signal < resampler->design.signal_count; signal++) {
        outputs[signal].items[outputs[signal].count++] =
            filter_holding(taps, history_of(resampler, signal) + start, length, nearest);
    }
}

// Appends every output, up to the one at last_s, whose inputs are all held.
static bool drain(Resampler *resampler, double last_s, FloatArray *outputs) {
    const ResamplerDesign *design = &resampler->design;
    double positions = (double)resampler->position_count;
    double step = design->in_rate_hz / design->out_rate_hz;
    size_t most = (size_t)((double)resampler->held / step) + 2;
    for (size_t signal = 0; signal < design->signal_count; signal++) {
        if (!array_reserve(&outputs[signal], outputs[signal].count + most)) {
            return false;
        }
    }
    // Counted from the start of the margin, to be positive, and half a position on, to round.
    double first =
        (double)resampler->margin - design->first_input_s * design->in_rate_hz + 0.5 / positions;
    double last_output = last_s * design->out_rate_hz + 1e-6;
    for (; (double)resampler->output_count <= last_output; resampler->output_count++) {
        double exact = first + (double)resampler->output_count * step;
        int64_t whole = (int64_t)exact;
        size_t start = (size_t)(whole - (int64_t)resampler->margin - resampler->first_held) + 1 -
                       resampler->length / 2;
        if (start + resampler->length > resampler->held) {
            break;
        }
        append_output(resampler, start, (size_t)((exact - (double)whole) * positions), outputs);
    }
    return true;
}

static void extend(Resampler *resampler, size_t edge, ptrdiff_t direction, size_t known) {
    for (size_t signal = 0; signal < resampler->design.signal_count; signal++) {
        float *last = history_of(resampler, signal) + edge;
        if (resampler->design.has_interference) {
            predict_beyond(last, direction, known, resampler->margin);
            continue;
        }
        for (size_t i = 1; i <= resampler->margin; i++) {
            last[(ptrdiff_t)i * direction] = *last;
        }
    }
}

// From a fixed number of inputs, whatever the block size.
static void start(Resampler *resampler) {
    extend(resampler, resampler->margin, -1,
           size_min(resampler->length, resampler->held - resampler->margin));
    resampler->has_started = true;
}

static void forget_old(Resampler *resampler) {
    size_t dropped = resampler->held - resampler->length;
    for (size_t signal = 0; signal < resampler->design.signal_count; signal++) {
        float *history = history_of(resampler, signal);
        memmove(history, history + dropped, resampler->length * sizeof *history);
    }
    resampler->held = resampler->length;
    resampler->first_held += (int64_t)dropped;
}

bool resampler_process(Resampler *resampler, const float *const *inputs, size_t count,
                       FloatArray *outputs) {
    size_t most_held = resampler->capacity - resampler->margin;
    for (size_t done = 0; done < count;) {
        if (resampler->held == most_held) {
            forget_old(resampler);
        }
        size_t taken = size_min(count - done, most_held - resampler->held);
        for (size_t signal = 0; signal < resampler->design.signal_count; signal++) {
            memcpy(history_of(resampler, signal) + resampler->held, inputs[signal] + done,
                   taken * sizeof(float));
        }
        resampler->held += taken;
        done += taken;
        if (!resampler->has_started && resampler->held >= resampler->margin + resampler->length) {
            start(resampler);
        }
        if (resampler->has_started && !drain(resampler, INFINITY, outputs)) {
            return false;
        }
    }
    return true;
}

bool resampler_finish(Resampler *resampler, double last_s, FloatArray *outputs) {
    int64_t input_count = resampler->first_held + (int64_t)resampler->held;
    if (input_count == 0) {
        return true;
    }
    if (!resampler->has_started) {
        start(resampler);
    }
    extend(resampler, resampler->held - 1, 1, size_min(resampler->length, (size_t)input_count));
    resampler->held += resampler->margin;
    return drain(resampler, last_s, outputs);
}

void resampler_destroy(Resampler *resampler) {
    if (resampler != NULL) {
        free(resampler->taps);
        free(resampler->is_made);
        free(resampler->history);
        free(resampler);
    }
}
