// Averaged power spectra and their lines, with a window whose side lobes are over 120 dB down.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// A line is this many bins wide to each side of its centre.
enum { SPECTRUM_LINE_BINS = 5 };

typedef struct Spectrum Spectrum;

typedef struct {
    double frequency_hz;
    double amplitude; // peak; 0 where there is no line
    double floor;     // the amplitude that the noise around the line shows
} SpectralLine;

// For windows of `length` samples, at least 16. NULL when memory runs out.
Spectrum *spectrum_create(size_t length, double rate_hz);

// Adds one window to the average: `length` samples, `stride` apart. Its mean is taken out.
// A window with a gap in it is left out, and gives false.
bool spectrum_add(Spectrum *spectrum, const float *samples, size_t stride);

// The same, but gaps that take under half of the window are filled with its mean. That raises the
// floor, so it serves for finding lines and not for measuring them.
bool spectrum_add_bridged(Spectrum *spectrum, const float *samples, size_t stride);

void spectrum_reset(Spectrum *spectrum);
void spectrum_destroy(Spectrum *spectrum);

size_t spectrum_bin_count(const Spectrum *spectrum);
double spectrum_rate_hz(const Spectrum *spectrum);
double spectrum_bin_hz(const Spectrum *spectrum);

// The peak amplitude of a sine at this bin's centre.
double spectrum_amplitude(const Spectrum *spectrum, size_t bin);

// The highest peak between two frequencies, placed between bins; its amplitude is good to 0.3 %.
SpectralLine spectrum_peak(const Spectrum *spectrum, double low_hz, double high_hz);

// Whether a peak stands too far above its floor to be noise.
bool spectral_line_is_real(SpectralLine line);

// Of the real line within a bin of this frequency; 0 if there is none.
double spectrum_line_amplitude(const Spectrum *spectrum, double frequency_hz);

// The RMS noise per root hertz around a frequency, lines left out.
double spectrum_noise_density(const Spectrum *spectrum, double frequency_hz);
