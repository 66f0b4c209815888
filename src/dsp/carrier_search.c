#include "dsp/carrier_search.h"

#include <math.h>

// Covers a DAQ that rounds its period, and keeps out 480 and 520 Hz around 500 Hz.
static const double SEARCH_SHARE = 0.025;
// A line no more than this above a lamp's neighbouring harmonics is one of them.
static const double LAMP_SPREAD = 3;
// Below this lie the pulse, movement and the mains itself.
static const double LOWEST_CARRIER_HZ = 70;
// A second carrier weaker than this share of the first is more likely a product of it.
static const double LEAST_SECOND_SHARE = 0.005;
static const double MAINS_HZ[] = {50, 60};

static SpectralLine real_line_near(const Spectrum *spectrum, double frequency_hz) {
    SpectralLine line = spectrum_peak(spectrum, frequency_hz * (1 - SEARCH_SHARE),
                                      frequency_hz * (1 + SEARCH_SHARE));
    line.amplitude = spectral_line_is_real(line) ? line.amplitude : 0;
    return line;
}

// Flicker has only the even harmonics and hum mostly the odd ones, so neighbours lie two apart.
static LampLine harmonic_between(const Spectrum *spectrum, double mains_hz, double harmonic) {
    SpectralLine below = real_line_near(spectrum, (harmonic - 2) * mains_hz);
    SpectralLine above = real_line_near(spectrum, (harmonic + 2) * mains_hz);
    double mismatch_hz = above.frequency_hz - below.frequency_hz * (harmonic + 2) / (harmonic - 2);
    if (below.amplitude == 0 || above.amplitude == 0 ||
        fabs(mismatch_hz) > spectrum_bin_hz(spectrum)) {
        return (LampLine){0};
    }
    // Aliases of a square drive can line up like this too, but have no fundamental to go with them.
    double frequency_hz = (below.frequency_hz + above.frequency_hz) / 2;
    double fundamental = fmod(harmonic, 2) == 0 ? 2 : 1;
    SpectralLine first = real_line_near(spectrum, fundamental * mains_hz);
    if (first.amplitude == 0 || fabs(first.frequency_hz - frequency_hz * fundamental / harmonic) >
                                    spectrum_bin_hz(spectrum) / 2) {
        return (LampLine){0};
    }
    return (LampLine){mains_hz, frequency_hz, sqrt(below.amplitude * above.amplitude)};
}

LampLine lamp_line_near(const Spectrum *spectrum, double frequency_hz) {
    for (size_t i = 0; i < COUNT_OF(MAINS_HZ); i++) {
        double harmonic = round(frequency_hz / MAINS_HZ[i]);
        LampLine line =
            harmonic > 2 ? harmonic_between(spectrum, MAINS_HZ[i], harmonic) : (LampLine){0};
        if (line.mains_hz > 0 && fabs(line.frequency_hz - frequency_hz) < LOCKIN_REACH_HZ) {
            return line;
        }
    }
    return (LampLine){0};
}

double mains_in(const Spectrum *spectrum) {
    double found_hz = 0;
    double strongest = 0;
    for (size_t i = 0; i < COUNT_OF(MAINS_HZ); i++) {
        double amplitude = fmax(real_line_near(spectrum, MAINS_HZ[i]).amplitude,
                                real_line_near(spectrum, 2 * MAINS_HZ[i]).amplitude);
        if (amplitude > strongest && spectrum_bin_hz(spectrum) < MAINS_HZ[i] * 0.1) {
            strongest = amplitude;
            found_hz = MAINS_HZ[i];
        }
    }
    return found_hz;
}

static bool is_lamps(const Spectrum *spectrum, SpectralLine line) {
    LampLine lamp = lamp_line_near(spectrum, line.frequency_hz);
    return lamp.mains_hz > 0 && line.amplitude < LAMP_SPREAD * lamp.amplitude &&
           fabs(line.frequency_hz - lamp.frequency_hz) < spectrum_bin_hz(spectrum);
}

SpectralLine carrier_near(const Spectrum *spectrum, double nominal_hz, double other_hz) {
    double reach_hz = fmin(SEARCH_SHARE * nominal_hz, fabs(nominal_hz - other_hz) / 2);
    double low_hz = nominal_hz - reach_hz;
    double high_hz = nominal_hz + reach_hz;
    SpectralLine line = spectrum_peak(spectrum, low_hz, high_hz);
    if (spectral_line_is_real(line) && is_lamps(spectrum, line)) {
        double width_hz = 2 * spectrum_bin_hz(spectrum);
        SpectralLine below = spectrum_peak(spectrum, low_hz, line.frequency_hz - width_hz);
        SpectralLine above = spectrum_peak(spectrum, line.frequency_hz + width_hz, high_hz);
        line = below.amplitude > above.amplitude ? below : above;
    }
    // In a short capture the nearest bin may lie well outside the range.
    bool is_near =
        fabs(line.frequency_hz - nominal_hz) <= reach_hz + 0.1 * spectrum_bin_hz(spectrum);
    return is_near && spectral_line_is_real(line) ? line : (SpectralLine){0};
}

// A side band or a harmonic of a stronger line.
static bool is_product_of(SpectralLine line, SpectralLine stronger, double bin_hz) {
    double multiple = fmax(1, round(line.frequency_hz / stronger.frequency_hz));
    return line.amplitude < LEAST_SECOND_SHARE * stronger.amplitude ||
           fabs(line.frequency_hz - multiple * stronger.frequency_hz) <
               fmax(CARRIER_CLEARANCE_HZ / 2, 2 * bin_hz);
}

// The flicker's fundamental has no neighbour below it, and its last harmonic none above.
static bool is_flicker(const Spectrum *spectrum, SpectralLine line, double mains_hz) {
    SpectralLine flicker = mains_hz > 0 ? real_line_near(spectrum, 2 * mains_hz) : line;
    double harmonic = round(2 * line.frequency_hz / flicker.frequency_hz);
    if (mains_hz == 0 ||
        fabs(line.frequency_hz - harmonic * flicker.frequency_hz / 2) > spectrum_bin_hz(spectrum)) {
        return false;
    }
    return harmonic <= 2 ||
           line.amplitude < real_line_near(spectrum, (harmonic - 2) * mains_hz).amplitude;
}

static SpectralLine strongest_carrier(const Spectrum *spectrum, const SpectralLine *stronger) {
    double bin_hz = spectrum_bin_hz(spectrum);
    double mains_hz = mains_in(spectrum);
    SpectralLine best = {0};
    for (size_t bin = size_max((size_t)(LOWEST_CARRIER_HZ / bin_hz), 3);
         bin + 1 < spectrum_bin_count(spectrum); bin++) {
        // Between bins a line reads up to 8 % low.
        if (spectrum_amplitude(spectrum, bin) < 0.9 * best.amplitude) {
            continue;
        }
        SpectralLine line = spectrum_peak(spectrum, (double)bin * bin_hz, (double)bin * bin_hz);
        if (line.amplitude > best.amplitude && spectral_line_is_real(line) &&
            (stronger == NULL || !is_product_of(line, *stronger, bin_hz)) &&
            !is_lamps(spectrum, line) && !is_flicker(spectrum, line, mains_hz)) {
            best = line;
        }
    }
    return best;
}

size_t carriers_anywhere(const Spectrum *spectrum, SpectralLine lines[LED_COUNT]) {
    SpectralLine first = strongest_carrier(spectrum, NULL);
    if (first.amplitude == 0) {
        return 0;
    }
    SpectralLine second = strongest_carrier(spectrum, &first);
    bool is_first_higher = first.frequency_hz > second.frequency_hz;
    lines[LED_RED] = is_first_higher ? first : second;
    lines[LED_IR] = is_first_higher ? second : first;
    return second.amplitude > 0 ? 2 : 1;
}
