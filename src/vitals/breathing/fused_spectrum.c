#include "vitals/breathing/fused_spectrum.h"

#include "base/constants.h"
#include "dsp/fft.h"

#include <math.h>

enum { WINDOW = 32 * CUE_RATE_HZ };
// A bin is set against those this far to either side: about 9 breaths a minute, or 4 peak widths.
#define BACKGROUND_REACH 10
// Keeps the background from magnifying rates at which a cue holds next to nothing.
#define BACKGROUND_FLOOR 0.01F
// Below this the light's level is ruled by the vessels' own slow waves, at up to 6 a minute.
#define SLOW_WAVE_BRPM 8.0
// A third of the window, which is what the last spectrum of a capture has: some 3 breaths.
#define LEAST_KNOWN (WINDOW / 3)

static void set_mean_to_one(float *power) {
    float sum = 0;
    for (size_t bin = 0; bin < BREATHING_BINS; bin++) {
        sum += power[bin];
    }
    float scale = sum > 0 ? BREATHING_BINS / sum : 0;
    for (size_t bin = 0; bin < BREATHING_BINS; bin++) {
        power[bin] *= scale;
    }
}

// A high-pass for the cues of level. Slow breathing still shows in the others, or in its harmonics.
static void damp_slow_waves(float *power) {
    const float corner = (float)(SLOW_WAVE_BRPM / BREATHING_BIN_BRPM);
    for (int bin = 0; bin < BREATHING_BINS; bin++) {
        float square = (float)(bin * bin);
        power[bin] *= square * square / (square * square + corner * corner * corner * corner);
    }
}

// Whitens a spectrum: dividing each bin by its neighbourhood leaves only narrow peaks. Fourth roots
// keep a peak from raising its own background.
static void whiten(float *power) {
    set_mean_to_one(power);
    float roots[BREATHING_BINS];
    for (size_t bin = 0; bin < BREATHING_BINS; bin++) {
        roots[bin] = sqrtf(sqrtf(power[bin] + BACKGROUND_FLOOR));
    }
    float sums[BREATHING_BINS + 1] = {0};
    for (size_t bin = 0; bin < BREATHING_BINS; bin++) {
        sums[bin + 1] = sums[bin] + roots[bin];
    }
    for (size_t bin = 0; bin < BREATHING_BINS; bin++) {
        size_t first = bin - size_min(bin, BACKGROUND_REACH);
        size_t end = size_min(bin + BACKGROUND_REACH + 1, BREATHING_BINS);
        float inverse = (float)(end - first) / (sums[end] - sums[first]);
        power[bin] *= inverse * inverse * inverse * inverse;
    }
    set_mean_to_one(power);
}

static void fuse(const BreathingCues *cues, size_t centre, const float *taper, Fft *fft,
                 BreathingSpectrum *spectrum) {
    *spectrum = (BreathingSpectrum){0};
    size_t first = centre - size_min(centre, WINDOW / 2);
    size_t end = size_min(centre + WINDOW / 2, cues->count);
    size_t known = 0;
    float rate_sum = 0;
    for (size_t i = first; i < end; i++) {
        known += cues->beat_rate_bpm[i] > 0;
        rate_sum += cues->beat_rate_bpm[i];
    }
    if (known < LEAST_KNOWN) {
        return;
    }
    spectrum->beat_rate_bpm = rate_sum / (float)known;
    taper += first + WINDOW / 2 - centre;
    float *input = fft_input(fft);
    for (Cue cue = 0; cue < CUE_COUNT; cue++) {
        for (size_t i = 0; i < WINDOW; i++) {
            input[i] = first + i < end ? taper[i] * cues->change[cue][first + i] : 0;
        }
        const float complex *bins = fft_transform(fft);
        float power[BREATHING_BINS];
        for (size_t bin = 0; bin < BREATHING_BINS; bin++) {
            power[bin] =
                crealf(bins[bin]) * crealf(bins[bin]) + cimagf(bins[bin]) * cimagf(bins[bin]);
        }
        whiten(power);
        if (cue == CUE_BASELINE || cue == CUE_FOOT || cue == CUE_PEAK) {
            damp_slow_waves(power);
        }
        // With the RMS over the cues, a peak in one clear cue is enough.
        for (size_t bin = 0; bin < BREATHING_BINS; bin++) {
            spectrum->power[bin] += power[bin] * power[bin];
        }
    }
    for (size_t bin = 0; bin < BREATHING_BINS; bin++) {
        spectrum->power[bin] = sqrtf(spectrum->power[bin] / CUE_COUNT);
    }
}

bool breathing_spectra(const BreathingCues *cues, size_t step, BreathingSpectrum *spectra,
                       size_t count) {
    Fft *fft = fft_create(BREATHING_FFT_LENGTH);
    if (fft == NULL) {
        return false;
    }
    float taper[WINDOW];
    for (size_t i = 0; i < WINDOW; i++) {
        taper[i] = (float)sin(PI * ((double)i + 0.5) / WINDOW);
    }
    for (size_t i = 0; i < count; i++) {
        fuse(cues, i * step, taper, fft, &spectra[i]);
    }
    fft_destroy(fft);
    return true;
}
