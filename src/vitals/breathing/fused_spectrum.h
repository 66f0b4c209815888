// The cues' spectra over 32 s, fused into one in which breathing stands out as a peak.
#pragma once

#include "vitals/breathing/cues.h"

enum { BREATHING_FFT_LENGTH = 128, BREATHING_BINS = BREATHING_FFT_LENGTH / 2 + 1 };

#define BREATHING_BIN_BRPM (60.0 * CUE_RATE_HZ / BREATHING_FFT_LENGTH)

typedef struct {
    float power[BREATHING_BINS]; // about 1 where there is only noise
    float beat_rate_bpm;         // 0, like the power, where too few beats give no spectrum
} BreathingSpectrum;

// Spectrum i is centred on the cues' sample i * step. False when memory runs out.
bool breathing_spectra(const BreathingCues *cues, size_t step, BreathingSpectrum *spectra,
                       size_t count);
