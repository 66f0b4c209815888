#include "vitals/beats/spectrogram.h"

#include "base/constants.h"
#include "dsp/fft.h"
#include "dsp/simd.h"

#include <math.h>
#include <stdlib.h>

// A third of the slope's rate still carries the second harmonic of the fastest pulse. The window
// is then 7.7 s long.
enum { DECIMATION = 3, WINDOW = 128, TRANSFORM = 2 * SPECTROGRAM_BINS, LANES = 8 };

// The power is evened out over 1.5 s, so that a burst does not take over a whole window; but a
// slope whose power is below the floor stays small.
enum { LEVEL_REACH = 12 };
static const double LEVEL_FLOOR = 0.02;

// The root of a spectrum's power, which bounds any one bin.
enum { FULL_SCALE = 16 * SPECTROGRAM_RMS };
_Static_assert(16 * 16 == SPECTROGRAM_BINS,
               "the full scale is the RMS times the root of the count");

// The spectrum beside a line: from just outside the window's main lobe to 35 bpm away.
enum { BESIDE_FROM = 6, BESIDE_TO = 18 };
// A line this many times higher than the one at half its rate is a tone of its own.
enum { STRONGEST_HARMONIC = 5 };
// Added to the flanks, so that faint leakage from a line outside the band is not prominent.
static const float FAINTEST = 0.004F * FULL_SCALE;

double spectrogram_reciprocal(double bin) {
    return TRANSFORM * DECIMATION / bin;
}

static void decimate(const Slope *slope, float *decimated, float *power) {
    size_t count = slope->count / DECIMATION;
    for (size_t i = 0; i < count; i++) {
        const float *x = slope->value + DECIMATION * i;
        decimated[i] = (x[0] + x[1] + x[2]) / DECIMATION;
        power[i] = decimated[i] * decimated[i];
    }
    size_t span = 2 * LEVEL_REACH + 1;
    double sum = 0;
    for (size_t i = 0; i < count + LEVEL_REACH; i++) {
        sum += (i < count ? power[i] : 0) - (i >= span ? power[i - span] : 0);
        if (i >= LEVEL_REACH) {
            decimated[i - LEVEL_REACH] /= sqrtf((float)(sum / (double)span + LEVEL_FLOOR));
        }
    }
}

// `bins` holds real and imaginary parts in turn.
VECTORISED static void store_magnitudes(const float *restrict bins, uint16_t *restrict magnitude) {
    float power[SPECTROGRAM_BINS];
    for (size_t k = 0; k < SPECTROGRAM_BINS; k++) {
        power[k] = bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1];
    }
    float sums[LANES] = {0};
    for (size_t k = 0; k < SPECTROGRAM_BINS; k += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            sums[lane] += power[k + lane];
        }
    }
    float total = 1e-9F;
    for (size_t lane = 0; lane < LANES; lane++) {
        total += sums[lane];
    }
    float unit = FULL_SCALE / sqrtf(total);
    for (size_t k = 0; k < SPECTROGRAM_BINS; k++) {
        magnitude[k] = (uint16_t)(int)(unit * sqrtf(power[k]));
    }
}

static void transform_each(Fft *fft, const float *padded, size_t seconds,
                           Spectrogram *spectrogram) {
    float window[WINDOW];
    for (size_t i = 0; i < WINDOW; i++) {
        window[i] = (float)(0.5 - 0.5 * cos(2 * PI * ((double)i + 0.5) / WINDOW));
    }
    float *input = fft_input(fft);
    for (size_t second = 0; second < seconds; second++) {
        const float *from = padded + (second * SLOPE_RATE_HZ + SLOPE_RATE_HZ / 2) / DECIMATION;
        for (size_t i = 0; i < WINDOW; i++) {
            input[i] = from[i] * window[i];
        }
        store_magnitudes((const float *)fft_transform(fft), spectrogram->magnitude[second]);
    }
}

bool spectrogram_take(const Slope *slope, Spectrogram *spectrogram) {
    size_t padded_count = slope->count / DECIMATION + 2 * WINDOW;
    float *padded = calloc(2 * padded_count, sizeof *padded);
    Fft *fft = fft_create(TRANSFORM);
    spectrogram->magnitude = calloc(slope->seconds, sizeof *spectrogram->magnitude);
    bool has_memory = padded != NULL && fft != NULL && spectrogram->magnitude != NULL;
    if (has_memory) {
        decimate(slope, padded + WINDOW / 2, padded + padded_count);
        transform_each(fft, padded, slope->seconds, spectrogram);
    }
    fft_destroy(fft);
    free(padded);
    return has_memory;
}

static inline float mean_of(const uint16_t *magnitude, size_t first, size_t end) {
    int sum = 0;
    for (size_t k = first; k < end; k++) {
        sum += magnitude[k];
    }
    return (float)sum / (float)(end - first);
}

// A bin over the higher of its two flanks, so that the edge of a band of noise is not a line.
static float line_height(const uint16_t *magnitude, size_t bin) {
    size_t lowest = size_max(bin, BESIDE_TO + BESIDE_FROM) - BESIDE_TO;
    float below = mean_of(magnitude, lowest, bin - BESIDE_FROM + 1);
    float above = mean_of(magnitude, bin + BESIDE_FROM, bin + BESIDE_TO + 1);
    return (float)magnitude[bin] / (fmaxf(below, above) + FAINTEST);
}

_Static_assert(2 * (SLOWEST_BIN + RATE_COUNT) + BESIDE_TO < SPECTROGRAM_BINS,
               "the spectrum reaches beyond the fastest rate's harmonic");

float spectrogram_prominence(const Spectrogram *spectrogram, size_t second, size_t bin) {
    const uint16_t *magnitude = spectrogram->magnitude[second];
    float fundamental = line_height(magnitude, bin);
    bool is_harmonic = magnitude[2 * bin] < STRONGEST_HARMONIC * magnitude[bin];
    float harmonic = is_harmonic ? line_height(magnitude, 2 * bin) : 0;
    return logf(fundamental + fminf(harmonic / 2, fundamental) + 1e-3F);
}

void spectrogram_free(Spectrogram *spectrogram) {
    free(spectrogram->magnitude);
    *spectrogram = (Spectrogram){0};
}
