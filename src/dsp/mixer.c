#include "dsp/mixer.h"

#include "base/array.h"
#include "base/constants.h"
#include "dsp/simd.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

// Only what lands within 20 Hz of a multiple of the output rate can alias onto the carrier. Five
// moving averages have their nulls just there, 120 dB deep at this rate, for 5 taps a sample.
static const double LEAST_OUT_RATE_HZ = 229;
enum { AVERAGES = 5 };
// Taps this far off the carrier lose less than a millionth of it.
static const double RETUNE_HZ = 0.1;
// A step in the reference's frequency would splash a strong neighbour into the pass band, so it
// glides. Past this the carrier has been found anew, and the reference jumps.
static const double WIDEST_GLIDE_HZ = 0.2;

static void fill_shape(double *shape, size_t step, size_t span) {
    shape[0] = 1;
    for (size_t pass = 0; pass < AVERAGES; pass++) {
        for (size_t i = 1; i < span; i++) {
            shape[i] += shape[i - 1];
        }
        for (size_t i = span; i-- > 0;) {
            shape[i] = (shape[i] - (i >= step ? shape[i - step] : 0)) / (double)step;
        }
    }
}

bool mixer_init(Mixer *mixer, double rate_hz, double frequency_hz) {
    size_t step = size_max(1, (size_t)(rate_hz / LEAST_OUT_RATE_HZ));
    // With a whole number of vectors in a step, every load is aligned.
    step -= step >= 5 * KERNEL_WIDTH ? step % KERNEL_WIDTH : 0;
    size_t span = AVERAGES * (step - 1) + 1;
    *mixer = (Mixer){kernel_fastest(KERNEL_WIDEST), rate_hz,      step, span,
                     kernel_padded(span),           .taps_hz = -1};
    mixer->frequency_hz = frequency_hz;
    mixer->cycles = frequency_hz * (double)(span - 1) / 2 / rate_hz;
    mixer->shape = calloc(mixer->length, sizeof *mixer->shape);
    mixer->x_taps = kernel_allocate((span + 1) / 2);
    mixer->y_taps = kernel_allocate((span + 1) / 2);
    if (mixer->shape == NULL || mixer->x_taps == NULL || mixer->y_taps == NULL) {
        return false;
    }
    fill_shape(mixer->shape, step, span);
    return true;
}

double mixer_variance_s2(const Mixer *mixer) {
    double step = (double)mixer->step;
    return AVERAGES * (step * step - 1) / 12 / (mixer->rate_hz * mixer->rate_hz);
}

// The angle counts from the middle of the span, so new taps bring no step in phase.
static void make_taps(Mixer *mixer, double frequency_hz) {
    for (size_t i = 0; 2 * i < mixer->span; i++) {
        double from_middle = (double)i - (double)(mixer->span - 1) / 2;
        double angle = 2 * PI * frequency_hz / mixer->rate_hz * from_middle;
        mixer->x_taps[i] = (float)(2 * mixer->shape[i] * sin(angle));
        mixer->y_taps[i] = (float)((from_middle == 0 ? 1 : 2) * mixer->shape[i] * cos(angle));
    }
    mixer->taps_hz = frequency_hz;
}

static double complex phasor(double cycles) {
    double angle = 2 * PI * (cycles - round(cycles));
    return cos(angle) + I * sin(angle);
}

// Fills the phasors by repeated doubling, so that the products of a round are independent.
VECTORISED static void fill_reference(Mixer *mixer, double complex first, double complex turn,
                                      float bend_rad) {
    double cosine[MIXER_CHUNK];
    double sine[MIXER_CHUNK];
    cosine[0] = creal(first);
    sine[0] = cimag(first);
#pragma GCC unroll 5
    for (int known = 1; known < MIXER_CHUNK; known *= 2) {
        double turn_cos = creal(turn);
        double turn_sin = cimag(turn);
        for (int j = 0; j < known; j++) {
            cosine[known + j] = cosine[j] * turn_cos - sine[j] * turn_sin;
            sine[known + j] = sine[j] * turn_cos + cosine[j] * turn_sin;
        }
        turn = turn_cos * turn_cos - turn_sin * turn_sin + I * 2 * turn_cos * turn_sin;
    }
    for (int j = 0; j < MIXER_CHUNK; j++) {
        // The glide's angle is small enough for two terms of each series.
        float angle = bend_rad * (float)(j * j);
        float glide_cos = 1 - angle * angle / 2;
        float glide_sin = angle - angle * angle * angle * (1.0F / 6);
        mixer->cosine[j] = (float)cosine[j] * glide_cos - (float)sine[j] * glide_sin;
        mixer->sine[j] = (float)sine[j] * glide_cos + (float)cosine[j] * glide_sin;
    }
}

void mixer_advance(Mixer *mixer, double frequency_hz) {
    if (fabs(frequency_hz - mixer->taps_hz) > RETUNE_HZ) {
        make_taps(mixer, frequency_hz);
    }
    double start_hz = fabs(frequency_hz - mixer->frequency_hz) > WIDEST_GLIDE_HZ
                          ? frequency_hz
                          : mixer->frequency_hz;
    double output_s = (double)mixer->step / mixer->rate_hz;
    fill_reference(mixer, phasor(mixer->cycles), phasor(start_hz * output_s),
                   (float)(PI * (frequency_hz - start_hz) * output_s / MIXER_CHUNK));
    mixer->cycles += (start_hz + frequency_hz) / 2 * output_s * MIXER_CHUNK;
    mixer->cycles -= floor(mixer->cycles);
    mixer->frequency_hz = frequency_hz;
}

VECTORISED static void rotate_to_baseband(const Mixer *mixer, float *restrict x,
                                          float *restrict y) {
    for (size_t j = 0; j < MIXER_CHUNK; j++) {
        float turned = x[j] * mixer->cosine[j] + y[j] * mixer->sine[j];
        y[j] = y[j] * mixer->cosine[j] - x[j] * mixer->sine[j];
        x[j] = turned;
    }
}

void mixer_process(const float *samples, const MixerJob *jobs, size_t count) {
    for (size_t first = 0; first < count; first += 2) {
        KernelCarrier carriers[2];
        size_t together = size_min(count - first, COUNT_OF(carriers));
        for (size_t i = 0; i < together; i++) {
            const MixerJob *job = &jobs[first + i];
            carriers[i] = (KernelCarrier){job->mixer->x_taps, job->mixer->y_taps, job->x, job->y};
        }
        const Mixer *mixer = jobs[first].mixer;
        mixer->kernel.mix_down(samples, mixer->step, MIXER_CHUNK, mixer->span, carriers, together);
    }
    for (size_t i = 0; i < count; i++) {
        rotate_to_baseband(jobs[i].mixer, jobs[i].x, jobs[i].y);
    }
}

void mixer_free(Mixer *mixer) {
    free(mixer->shape);
    free(mixer->x_taps);
    free(mixer->y_taps);
}
