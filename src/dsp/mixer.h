// The lock-in's first stage: mixes a carrier down to 0 Hz and decimates to about 230 Hz. The mixing
// is folded into the filter's taps, so only the kernel runs at the full rate.
#pragma once

#include "dsp/kernel.h"

#include <stdbool.h>

// Outputs made at a time.
enum { MIXER_CHUNK = 32 };

typedef struct {
    Kernel kernel;
    double rate_hz;
    size_t step;   // inputs per output
    size_t span;   // inputs under one output, whose middle is its time
    size_t length; // the span with the kernel's padding
    double *shape;
    float *x_taps, *y_taps;
    double taps_hz;
    double frequency_hz, cycles; // of the reference, at the start of the next chunk
    float cosine[MIXER_CHUNK], sine[MIXER_CHUNK]; // the reference at each output of the chunk
} Mixer;

// The reference starts as sin(2 pi frequency_hz t). False without memory; call mixer_free anyway.
bool mixer_init(Mixer *mixer, double rate_hz, double frequency_hz);

// The variance of its impulse response, which sets how it droops in the pass band.
double mixer_variance_s2(const Mixer *mixer);

// Moves the reference on by one chunk, over which it glides to this frequency.
void mixer_advance(Mixer *mixer, double frequency_hz);

typedef struct {
    const Mixer *mixer;
    float *x, *y; // MIXER_CHUNK outputs each
} MixerJob;

// Reads MIXER_CHUNK * step + length samples of one channel, for mixers of the same rate, which
// share part of the work. A sin(reference + phase) comes out as x = A cos(phase), y = A sin(phase).
void mixer_process(const float *samples, const MixerJob *jobs, size_t count);

void mixer_free(Mixer *mixer);
