// One raw channel as a scope's probe sees it: its newest samples, their outline over the last
// minute, their spectrum, and the tone that a sweep can be triggered on.
#pragma once

#include "dsp/spectrum.h"
#include "instrument/monitor/strip.h"

enum { PROBE_OUTLINE_S = 60 };

#define PROBE_LONGEST_SWEEP_S 5.0

typedef struct {
    double rate_hz;
    Strip samples;
    Strip lowest, highest; // of each step of LIGHT_RATE_HZ
    Spectrum *spectrum;    // read it through probe_spectrum
    size_t window_length;
    int64_t window_end;
    double tone_hz; // 0 if there is none
} Probe;

// `channel_count` probes share the memory. False when that runs out; call probe_free anyway.
bool probe_init(Probe *probe, double rate_hz, size_t channel_count);

// Takes up to 0.1 s of samples that lie `stride` apart.
void probe_add(Probe *probe, const float *samples, size_t count, size_t stride);

// The lowest and highest sample of the newest seconds.
Range probe_range(const Probe *probe, double length_s);

// Of the newest samples, under a second of them at a sound card's rate. It is renewed five times a
// second, and is all zeros at the start and in a gap.
const Spectrum *probe_spectrum(Probe *probe);

// The fundamental of the strongest tone, or 0. It stays with one of two tones of like strength.
double probe_tone_hz(Probe *probe);

// Where, in samples, the newest whole sweep of this length starts if it is to start as the tone
// rises through its mean. With a tone of 0 the sweep ends at the newest sample.
double probe_trigger(const Probe *probe, double tone_hz, double sweep_s);

void probe_free(Probe *probe);
