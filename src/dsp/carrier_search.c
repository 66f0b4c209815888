#include "dsp/carrier_search.h"

#include <math.h>

// A line no more than this above a lamp's neighbouring harmonics is one of them.
static const double LAMP_SPREAD = 3;
// Below this lie the pulse, movement and the mains itself.
static const double LOWEST_CARRIER_HZ = 70;
// A second carrier weaker than this share of the first is more likely a product of it.
static const double LEAST_SECOND_SHARE = 0.005;
// Harmonic n is 1/n of a square wave's fundamental, and up to this over n for a train of pulses.
static const double HARMONIC_ENVELOPE = 4;
// Two tones in one reference come from one drive, and are of much the same size.
static const double LEAST_REFERENCE_SHARE = 0.25;
// The harmonics of a frame of time slots differ by less than this from one to the next.
static const double LEAST_TOOTH_SHARE = 0.2;
enum { MOST_TEETH = 6, MOST_OVERTONE = 4 };
// A weaker second tone than this may be crosstalk in the drive, which one LED would mix.
static const double LEAST_MIXED_SHARE = 0.03;
// The second harmonic of an LED that is lit for half of each cycle is 0.42 of the first.
static const double FLASH_SECOND_SHARE = 0.6;
static const double MAINS_HZ[] = {50, 60};

static SpectralLine real_line_near(const Spectrum *spectrum, double frequency_hz) {
    SpectralLine line = spectrum_peak(spectrum, frequency_hz * (1 - CARRIER_SEARCH_SHARE),
                                      frequency_hz * (1 + CARRIER_SEARCH_SHARE));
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

static bool is_lamp_line(const Spectrum *spectrum, SpectralLine line) {
    LampLine lamp = lamp_line_near(spectrum, line.frequency_hz);
    return lamp.mains_hz > 0 && line.amplitude < LAMP_SPREAD * lamp.amplitude &&
           fabs(line.frequency_hz - lamp.frequency_hz) < spectrum_bin_hz(spectrum);
}

SpectralLine carrier_near(const Spectrum *spectrum, double nominal_hz, double other_hz) {
    double reach_hz = fmin(CARRIER_SEARCH_SHARE * nominal_hz, fabs(nominal_hz - other_hz) / 2);
    double low_hz = nominal_hz - reach_hz;
    double high_hz = nominal_hz + reach_hz;
    SpectralLine line = spectrum_peak(spectrum, low_hz, high_hz);
    if (spectral_line_is_real(line) && is_lamp_line(spectrum, line)) {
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

// A side band or a harmonic of a stronger line, or the alias of a harmonic.
static bool is_product_of(const Spectrum *spectrum, SpectralLine line, SpectralLine stronger) {
    double bin_hz = spectrum_bin_hz(spectrum);
    double multiple = fmax(1, round(line.frequency_hz / stronger.frequency_hz));
    bool is_product = line.amplitude < LEAST_SECOND_SHARE * stronger.amplitude ||
                      fabs(line.frequency_hz - multiple * stronger.frequency_hz) <
                          fmax(CARRIER_CLEARANCE_HZ / 2, 2 * bin_hz);
    for (int n = 2; !is_product && n * line.amplitude < HARMONIC_ENVELOPE * stronger.amplitude;
         n++) {
        double alias_hz = fabs(remainder(n * stronger.frequency_hz, spectrum_rate_hz(spectrum)));
        is_product = fabs(line.frequency_hz - alias_hz) < bin_hz;
    }
    return is_product;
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

static SpectralLine strongest_carrier(const Spectrum *spectrum, bool is_reference,
                                      const SpectralLine *stronger) {
    double bin_hz = spectrum_bin_hz(spectrum);
    double mains_hz = is_reference ? 0 : mains_in(spectrum);
    double lowest_hz = is_reference ? CARRIER_CLEARANCE_HZ : LOWEST_CARRIER_HZ;
    SpectralLine best = {0};
    for (size_t bin = size_max((size_t)(lowest_hz / bin_hz), 3);
         bin + 1 < spectrum_bin_count(spectrum); bin++) {
        // Between bins a line reads up to 8 % low.
        if (spectrum_amplitude(spectrum, bin) < 0.9 * best.amplitude) {
            continue;
        }
        SpectralLine line = spectrum_peak(spectrum, (double)bin * bin_hz, (double)bin * bin_hz);
        if (line.amplitude > best.amplitude && spectral_line_is_real(line) &&
            (stronger == NULL || !is_product_of(spectrum, line, *stronger)) &&
            !is_lamp_line(spectrum, line) && !is_flicker(spectrum, line, mains_hz)) {
            best = line;
        }
    }
    return best;
}

double carrier_comb_hz(const Spectrum *spectrum, SpectralLine line) {
    for (int n = 2; n <= MOST_TEETH && line.amplitude > 0; n++) {
        double apart_hz = line.frequency_hz / n;
        if (fmin(spectrum_line_amplitude(spectrum, line.frequency_hz - apart_hz),
                 spectrum_line_amplitude(spectrum, line.frequency_hz + apart_hz)) >
            LEAST_TOOTH_SHARE * line.amplitude) {
            return apart_hz;
        }
    }
    return 0;
}

double carriers_mixing_share(const Spectrum *spectrum, SpectralLine red, SpectralLine ir) {
    if (!(red.amplitude > LEAST_MIXED_SHARE * ir.amplitude &&
          ir.amplitude > LEAST_MIXED_SHARE * red.amplitude)) {
        return 0;
    }
    double sum_hz = fabs(remainder(red.frequency_hz + ir.frequency_hz, spectrum_rate_hz(spectrum)));
    // The smaller of the two, since the mains may have a line at either.
    return fmin(spectrum_line_amplitude(spectrum, fabs(red.frequency_hz - ir.frequency_hz)),
                spectrum_line_amplitude(spectrum, sum_hz)) /
           sqrt(red.amplitude * ir.amplitude);
}

bool carrier_is_flashing(const Spectrum *spectrum, SpectralLine line) {
    return spectrum_line_amplitude(spectrum, 2 * line.frequency_hz) >
           FLASH_SECOND_SHARE * line.amplitude;
}

bool carrier_is_overtone(const Spectrum *spectrum, SpectralLine line) {
    for (int n = 2; n <= MOST_OVERTONE && line.amplitude > 0; n++) {
        if (spectrum_line_amplitude(spectrum, line.frequency_hz / n) > line.amplitude) {
            return true;
        }
    }
    return false;
}

bool carriers_in_ratio(const Spectrum *spectrum, const double nominal_hz[LED_COUNT],
                       SpectralLine lines[LED_COUNT]) {
    Led high = nominal_hz[LED_RED] > nominal_hz[LED_IR] ? LED_RED : LED_IR;
    double ratio = nominal_hz[!high] / nominal_hz[high];
    double bin_hz = spectrum_bin_hz(spectrum);
    double best = 0;
    for (size_t bin = (size_t)(CARRIER_CLEARANCE_HZ / ratio / bin_hz) + 1;
         bin + 1 < spectrum_bin_count(spectrum); bin++) {
        size_t lower = (size_t)lround((double)bin * ratio);
        if (fmin(spectrum_amplitude(spectrum, bin), spectrum_amplitude(spectrum, lower)) <
                best / 2 ||
            spectrum_amplitude(spectrum, bin) < fmax(spectrum_amplitude(spectrum, bin - 1),
                                                     spectrum_amplitude(spectrum, bin + 1))) {
            continue;
        }
        SpectralLine upper = spectrum_peak(spectrum, (double)bin * bin_hz, (double)bin * bin_hz);
        double due_hz = upper.frequency_hz * ratio;
        SpectralLine partner = spectrum_peak(spectrum, due_hz - bin_hz, due_hz + bin_hz);
        if (fmin(upper.amplitude, partner.amplitude) > best && spectral_line_is_real(upper) &&
            spectral_line_is_real(partner) &&
            fabs(partner.frequency_hz / due_hz - 1) < CARRIER_SAME_CLOCK_SHARE &&
            !is_lamp_line(spectrum, upper) && !is_lamp_line(spectrum, partner)) {
            best = fmin(upper.amplitude, partner.amplitude);
            lines[high] = upper;
            lines[!high] = partner;
        }
    }
    return best > 0;
}

size_t carriers_anywhere(const Spectrum *spectrum, bool is_reference,
                         SpectralLine lines[LED_COUNT]) {
    SpectralLine first = strongest_carrier(spectrum, is_reference, NULL);
    if (first.amplitude == 0) {
        return 0;
    }
    SpectralLine second = strongest_carrier(spectrum, is_reference, &first);
    if (is_reference && second.amplitude < LEAST_REFERENCE_SHARE * first.amplitude) {
        second = (SpectralLine){0};
    }
    bool is_first_higher = first.frequency_hz > second.frequency_hz;
    lines[LED_RED] = is_first_higher ? first : second;
    lines[LED_IR] = is_first_higher ? second : first;
    return second.amplitude > 0 ? 2 : 1;
}
