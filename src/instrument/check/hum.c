#include "instrument/check/hum.h"

#include "dsp/carrier_search.h"

#include <math.h>

// Harmonic n of a sine with corners is at most this over n squared of its fundamental.
static const double CORNER_ENVELOPE = 8;
// Beyond this, a harmonic's frequency is too uncertain to tell where it folds to.
enum { HIGHEST_HARMONIC = 400 };
// Mains keeps within 1 % of its frequency, and a sample rate within 1.5 % of its label.
static const double MAINS_REACH = 0.025;

static bool is_alias(const Spectrum *spectrum, SpectralLine line, SpectralLine carrier) {
    for (int n = 2;
         n <= HIGHEST_HARMONIC && n * n * line.amplitude < CORNER_ENVELOPE * carrier.amplitude;
         n++) {
        double alias_hz = fabs(remainder(n * carrier.frequency_hz, spectrum_rate_hz(spectrum)));
        if (fabs(line.frequency_hz - alias_hz) < 2 * spectrum_bin_hz(spectrum)) {
            return true;
        }
    }
    return false;
}

double hum_mains_hz(const Spectrum *spectrum) {
    double mains_hz = mains_in(spectrum);
    SpectralLine carriers[LED_COUNT] = {0};
    if (mains_hz > 0) {
        carriers_anywhere(spectrum, false, carriers);
    }
    for (int multiple = 1; mains_hz > 0 && multiple <= 2; multiple++) {
        SpectralLine line = spectrum_peak(spectrum, multiple * mains_hz * (1 - MAINS_REACH),
                                          multiple * mains_hz * (1 + MAINS_REACH));
        if (spectral_line_is_real(line) && !is_alias(spectrum, line, carriers[LED_RED]) &&
            !is_alias(spectrum, line, carriers[LED_IR])) {
            return mains_hz;
        }
    }
    return 0;
}
