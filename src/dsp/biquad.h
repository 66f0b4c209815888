// Second-order filter sections.
#pragma once

#include <stddef.h>

typedef struct {
    double b0, b1, b2, a1, a2;
} Biquad;

// Butterworth sections, 3 dB down at the corner, which must lie below half the rate.
Biquad biquad_low_pass(double corner_hz, double rate_hz);
Biquad biquad_high_pass(double corner_hz, double rate_hz);

// A null at centre_hz, width_hz wide at 3 dB.
Biquad biquad_notch(double centre_hz, double width_hz, double rate_hz);

enum { BIQUAD_MOST_SECTIONS = 4 };

// Filters in place through all sections, forwards and then backwards, so that nothing is delayed.
// Each run of finite samples is filtered alone, with its ends mirrored; NaN stays NaN.
void biquad_zero_phase(const Biquad *sections, size_t section_count, float *samples, size_t count);
