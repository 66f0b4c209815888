#include "dsp/spectrum.h"

#include "base/array.h"
#include "base/constants.h"
#include "dsp/fft.h"
#include "dsp/frames.h"
#include "dsp/stats.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Albrecht's five-term cosine window: side lobes 125 dB down, noise bandwidth 2.215 bins.
static const double WINDOW_TERMS[] = {0.3232153788877343, -0.4714921439576260, 0.1755341299601972,
                                      -0.02849699010614994, 0.001261357088292677};
static const double WINDOW_NOISE_BINS = 2.2153;
// Corrects the cubic bias of a parabolic fit to this window's line, worth a degree of phase.
static const double PARABOLA_BIAS = 0.041;

// Noise alone reaches six times its median in one bin out of 10^10.
static const double REAL_LINE_OVER_FLOOR = 6;
// The window's side lobes and float rounding leave false lines about this far under the largest.
static const double FLOOR_UNDER_LARGEST = 5e-7;
// Bins to each side that a floor is taken from: several times what a pulse's side bands cover.
enum { FLOOR_BINS = 64 };

struct Spectrum {
    size_t length, bin_count, window_count;
    double rate_hz, largest_power;
    float *window;
    double *power; // summed squares of peak amplitude
    Fft *fft;
};

static void fill_window(float *window, size_t length) {
    double step_cos = cos(2 * PI / (double)length);
    double step_sin = sin(2 * PI / (double)length);
    double scale = 2 / (WINDOW_TERMS[0] * (double)length);
    double cosine = 1;
    double sine = 0;
    for (size_t i = 0; i <= length / 2; i++) {
        double second = 2 * cosine * cosine - 1;
        double third = 2 * cosine * second - cosine;
        double fourth = 2 * second * second - 1;
        window[i] = window[i > 0 ? length - i : 0] =
            (float)(scale * (WINDOW_TERMS[0] + WINDOW_TERMS[1] * cosine + WINDOW_TERMS[2] * second +
                             WINDOW_TERMS[3] * third + WINDOW_TERMS[4] * fourth));
        double turned = cosine * step_cos - sine * step_sin;
        sine = sine * step_cos + cosine * step_sin;
        cosine = turned;
    }
}

Spectrum *spectrum_create(size_t length, double rate_hz) {
    Spectrum *spectrum = calloc(1, sizeof *spectrum);
    if (spectrum == NULL) {
        return NULL;
    }
    *spectrum = (Spectrum){.length = length, .bin_count = length / 2 + 1, .rate_hz = rate_hz};
    spectrum->window = malloc(length * sizeof *spectrum->window);
    spectrum->power = calloc(spectrum->bin_count, sizeof *spectrum->power);
    spectrum->fft = fft_create(length);
    if (spectrum->window == NULL || spectrum->power == NULL || spectrum->fft == NULL) {
        spectrum_destroy(spectrum);
        return NULL;
    }
    fill_window(spectrum->window, length);
    return spectrum;
}

// Weighted by the window, so that taking it out leaves nothing at 0 Hz.
static double windowed_mean(const float *samples, const float *window, size_t length) {
    double sums[4] = {0};
    size_t i = 0;
    for (; i + 4 <= length; i += 4) {
        for (size_t k = 0; k < 4; k++) {
            sums[k] += (double)samples[i + k] * window[i + k];
        }
    }
    for (; i < length; i++) {
        sums[0] += (double)samples[i] * window[i];
    }
    return (sums[0] + sums[1] + sums[2] + sums[3]) / 2;
}

static float *fill_input(Spectrum *spectrum, const float *samples, size_t stride) {
    float *input = fft_input(spectrum->fft);
    frames_take_channel(samples, stride, 0, spectrum->length, input);
    return input;
}

static bool add_input(Spectrum *spectrum, float *input) {
    float mean = (float)windowed_mean(input, spectrum->window, spectrum->length);
    // Beyond this the transform's own sums could overflow.
    if (!(fabsf(mean) < 1e30F)) {
        return false;
    }
    for (size_t i = 0; i < spectrum->length; i++) {
        input[i] = (input[i] - mean) * spectrum->window[i];
    }
    const float complex *bins = fft_transform(spectrum->fft);
    double largest = spectrum->largest_power;
    for (size_t i = 0; i < spectrum->bin_count; i++) {
        double real = crealf(bins[i]);
        double imaginary = cimagf(bins[i]);
        spectrum->power[i] += real * real + imaginary * imaginary;
        largest = spectrum->power[i] > largest ? spectrum->power[i] : largest;
    }
    spectrum->largest_power = largest;
    spectrum->window_count++;
    return true;
}

bool spectrum_add(Spectrum *spectrum, const float *samples, size_t stride) {
    return add_input(spectrum, fill_input(spectrum, samples, stride));
}

bool spectrum_add_bridged(Spectrum *spectrum, const float *samples, size_t stride) {
    float *input = fill_input(spectrum, samples, stride);
    if (add_input(spectrum, input)) {
        return true;
    }
    double sum = 0;
    size_t known = 0;
    for (size_t i = 0; i < spectrum->length; i++) {
        sum += isnan(input[i]) ? 0 : input[i];
        known += isnan(input[i]) ? 0 : 1;
    }
    for (size_t i = 0; i < spectrum->length && known > 0; i++) {
        input[i] = isnan(input[i]) ? (float)(sum / (double)known) : input[i];
    }
    return 2 * known > spectrum->length && add_input(spectrum, input);
}

void spectrum_reset(Spectrum *spectrum) {
    memset(spectrum->power, 0, spectrum->bin_count * sizeof *spectrum->power);
    spectrum->window_count = 0;
    spectrum->largest_power = 0;
}

void spectrum_destroy(Spectrum *spectrum) {
    if (spectrum != NULL) {
        fft_destroy(spectrum->fft);
        free(spectrum->window);
        free(spectrum->power);
        free(spectrum);
    }
}

size_t spectrum_bin_count(const Spectrum *spectrum) {
    return spectrum->bin_count;
}

double spectrum_rate_hz(const Spectrum *spectrum) {
    return spectrum->rate_hz;
}

double spectrum_bin_hz(const Spectrum *spectrum) {
    return spectrum->rate_hz / (double)spectrum->length;
}

static double to_amplitude(const Spectrum *spectrum, double power) {
    return spectrum->window_count > 0 ? sqrt(power / (double)spectrum->window_count) : 0;
}

double spectrum_amplitude(const Spectrum *spectrum, size_t bin) {
    return to_amplitude(spectrum, spectrum->power[bin]);
}

static size_t nearest_bin(const Spectrum *spectrum, double frequency_hz) {
    return (size_t)clamp(round(frequency_hz / spectrum_bin_hz(spectrum)), 1,
                         (double)spectrum->bin_count - 2);
}

static double median_around(const Spectrum *spectrum, size_t bin) {
    float amplitudes[2 * FLOOR_BINS + 1];
    size_t first = bin > FLOOR_BINS ? bin - FLOOR_BINS : 1;
    size_t count = size_min(COUNT_OF(amplitudes), spectrum->bin_count - first);
    for (size_t i = 0; i < count; i++) {
        amplitudes[i] = (float)spectrum_amplitude(spectrum, first + i);
    }
    return stats_median(amplitudes, count);
}

SpectralLine spectrum_peak(const Spectrum *spectrum, double low_hz, double high_hz) {
    const double *power = spectrum->power;
    size_t best = 0;
    for (size_t i = nearest_bin(spectrum, low_hz), last = nearest_bin(spectrum, high_hz); i <= last;
         i++) {
        if ((best == 0 || power[i] > power[best]) && power[i] > power[i - 1] &&
            power[i] >= power[i + 1]) {
            best = i;
        }
    }
    if (best == 0 || power[best - 1] <= 0 || power[best + 1] <= 0) {
        return (SpectralLine){(low_hz + high_hz) / 2, 0, 0};
    }
    // This window's line is very nearly a Gaussian, so its logarithm is a parabola.
    double before = log(power[best - 1]);
    double after = log(power[best + 1]);
    double offset = stats_peak_offset(before, log(power[best]), after);
    offset -= PARABOLA_BIAS * offset * (0.25 - offset * offset);
    return (SpectralLine){
        ((double)best + offset) * spectrum_bin_hz(spectrum),
        to_amplitude(spectrum, power[best] * exp(0.25 * (after - before) * offset)),
        fmax(median_around(spectrum, best),
             FLOOR_UNDER_LARGEST * to_amplitude(spectrum, spectrum->largest_power)),
    };
}

bool spectral_line_is_real(SpectralLine line) {
    return line.amplitude > REAL_LINE_OVER_FLOOR * line.floor;
}

double spectrum_line_amplitude(const Spectrum *spectrum, double frequency_hz) {
    double bin_hz = spectrum_bin_hz(spectrum);
    SpectralLine line = spectrum_peak(spectrum, frequency_hz - bin_hz, frequency_hz + bin_hz);
    return spectral_line_is_real(line) ? line.amplitude : 0;
}

double spectrum_noise_density(const Spectrum *spectrum, double frequency_hz) {
    // The median of an average of n powers lies under their mean by this factor (Wilson-Hilferty).
    double median_share = pow(1 - 1 / (9 * fmax(1, (double)spectrum->window_count)), 3);
    double median = median_around(spectrum, nearest_bin(spectrum, frequency_hz));
    return median / sqrt(2 * median_share * WINDOW_NOISE_BINS * spectrum_bin_hz(spectrum));
}
